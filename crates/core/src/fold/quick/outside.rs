//! The outside pass: the derivative of `ln Z` by every entry of the inside pass, from the first row
//! to the last. A pair's probability is its inside weight times that derivative.

use super::inside::Inside;
use super::loops::{Loops, extended};
use super::profiles::{Profiles, factor, has_room};
use super::weights::{LONGEST, MULTI};
use super::{BLOCK, Fold};
use crate::Result;
use crate::rna::Pair;
use crate::simd::{Aligned, Real, Simd, Vector};

/// A branch that is less probable in a multiloop passes nothing on to its siblings.
const NEGLIGIBLE: f32 = 1e-5;

/// A branch that waits for the row after its right end.
struct Waiting {
    row: usize,
    weight: f32,
    /// The index of another that waits for the same row.
    next: Option<usize>,
}

/// The sorted pairs, or `None` if single precision was not enough.
///
/// An inside weight that underflowed mattered only if its derivative is huge, so watching the
/// derivatives catches every loss.
#[inline(always)]
pub(super) fn outside<S: Simd>(
    simd: S,
    fold: &Fold,
    profiles: &Profiles,
    mut inside: Inside,
) -> Result<Option<Vec<Pair>>> {
    let (n, weights, lanes) = (fold.bases.len(), fold.weights, Vector::<f32, S>::LANES);
    let (origins, paired, table) = (&inside.origins, &*inside.paired, &mut *inside.segments);
    // Names are those of the inside pass, and stand for their derivatives. `closed` is what the
    // multiloops of the last row add to `segments`.
    let mut rows = [(); 4].map(|()| Aligned::filled(0.0, n.next_multiple_of(BLOCK) + BLOCK));
    let [scales, segments, closed, branches] = rows.each_mut().map(|row| &mut **row);
    let mut suffixes = vec![0.0; n + 1];
    suffixes[0] = 1.0 / inside.suffixes[0];
    let (mut loops, mut runs) = (Loops::<true>::new(n), [1.0; LONGEST + 1]);
    for j in (0..n).rev() {
        scales[j] = 1.0 / inside.suffixes[j + 1];
        runs = extended(&runs, scales[j]);
        loops.set_column_runs(j, &runs);
    }
    let (mut waiting, mut first_waiting) = (Vec::<Waiting>::with_capacity(n), vec![None; n + 1]);
    let (zero, least) = (Vector::splat(simd, 0.0), Vector::splat(simd, fold.least_reported));
    let (mut pairs, mut total, mut work) = (Vec::with_capacity(4 * n), zero, 0);

    for i in 0..n {
        let (end, here, scale) = (fold.stored(i).end, origins[i], scales[i]);
        fold.control.check_after(end - i, &mut work)?;
        let vectors = |first: usize, end: usize| (first / lanes..end / lanes).map(|x| x * lanes);
        let unpaired = Vector::splat(simd, runs[0] * fold.model.multi_unpaired);
        let mut next = first_waiting[i];
        // SAFETY: the working rows are longer than any row of the tables. A row of those stores
        // all columns from two before its own, and ends no sooner than an earlier row.
        unsafe {
            for at in vectors(i, end) {
                let closed = Vector::load_unchecked(simd, closed, at + 1);
                let sum = Vector::load_unchecked(simd, segments, at).mul_add(unpaired, closed);
                sum.store_unchecked(segments, at);
                total = total + sum;
            }
            while let Some(branch) = next.map(|index: usize| &waiting[index]) {
                let (weight, from) = (Vector::splat(simd, branch.weight), origins[branch.row]);
                for at in vectors(i, fold.stored(branch.row).end) {
                    Vector::load_unchecked(simd, table, from.wrapping_add(at))
                        .mul_add(weight, Vector::load_unchecked(simd, segments, at))
                        .store_unchecked(segments, at);
                }
                next = branch.next;
            }
        }

        let (prefix, already_waiting) = (suffixes[i] * weights.exterior, waiting.len());
        suffixes[i + 1] += suffixes[i] * scale;
        let own = &inside.branches[inside.branches_from[i + 1]..inside.branches_from[i]];
        for &(k, weight) in own {
            let (k, mut sum) = (k as usize, zero);
            for at in vectors(k, end) {
                // SAFETY: as above.
                sum = unsafe {
                    Vector::load_unchecked(simd, table, origins[k + 1].wrapping_add(at))
                        .mul_add(Vector::load_unchecked(simd, segments, at), sum)
                };
            }
            let followed = sum.sum();
            branches[k] = followed + prefix * inside.suffixes[k + 1];
            suffixes[k + 1] += prefix * weight;
            if followed * weight > NEGLIGIBLE {
                let next = first_waiting[k + 1].replace(waiting.len());
                waiting.push(Waiting { row: i, weight, next });
            }
        }
        if waiting.len() > already_waiting {
            // Only earlier rows needed this row of `N`, so its derivatives can take its place.
            table[here.wrapping_add(i)..here.wrapping_add(end)].copy_from_slice(&segments[i..end]);
        }

        let [inner, outer] = profiles.sides(i);
        let stacks =
            [(1, 0), (2, 0), (1, 1)].map(|(a, b)| profiles.stacks(i.wrapping_sub(a), i, b));
        let mut row = loops.row(weights, &runs, stacks);
        for at in vectors(i, end) {
            // SAFETY: as above.
            unsafe {
                let branch = Vector::load_unchecked(simd, branches, at);
                let value = branch
                    .mul_add(factor(simd, outer, at, MULTI), row.sum(simd, at, outer))
                    * has_room(simd, i, at);
                row.keep(simd, at, value, inner);
                let ends = Vector::load_unchecked(simd, scales, at) * scale;
                (value * ends * factor(simd, inner, at, MULTI)).store_unchecked(closed, at);
                total = total + value;
                let p = value * Vector::load_unchecked(simd, paired, here.wrapping_add(at));
                for lane in p.lanes_above(least) {
                    pairs.push(Pair { i, j: at + lane, p: p.lane(lane).into() });
                }
            }
        }
        own.iter().for_each(|&(k, _)| branches[k as usize] = 0.0);
        runs = extended(&runs, scale);
    }
    Ok((total.sum() + suffixes.iter().sum::<f32>() < f32::LIMIT).then_some(pairs))
}
