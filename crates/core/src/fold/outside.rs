//! The outside pass: the derivative of `ln Z` by every entry of the inside pass, row by row in the
//! opposite order. A pair's probability is its inside weight times that derivative.

use super::candidates::Candidates;
use super::inside::Inside;
use super::interior::{InteriorLoops, Row, extended};
use super::model::{EnergyModel, MAX_LOOP, side_5};
use super::multiloop::{BLOCK, Segments};
use crate::rna::Pair;
use crate::simd::{Aligned, Real, Simd};
use crate::{Control, Result};

/// Improbable branches pass nothing on to their siblings. All of them together weigh at most this.
const NEGLECTED: f64 = 1e-5;

/// The pairs of probability `least` or more, sorted; `None` if the range of `T` was too small.
///
/// An inside weight that underflowed mattered only if its derivative is huge, so watching the
/// derivatives catches every loss.
#[inline(always)]
pub(super) fn outside<T: Real, S: Simd>(
    simd: S,
    model: &EnergyModel,
    rna: &Candidates,
    inside: &Inside<T>,
    least: f64,
    control: &Control,
) -> Result<Option<Vec<Pair>>> {
    let n = rna.bases.len();
    let mirrored = |j: usize| n - 1 - j;
    let (least, negligible) = (T::narrow(least), T::narrow(NEGLECTED / rna.count().max(1) as f64));
    let mut pairs = Vec::new();

    let codes = (0..n).rev().map(|j| rna.strands_3(j, true)).collect();
    // A stack around `(i, j)` has the strands `i - 1, i` and `j, j + 1`.
    let stacking = [rna.stacking(0..n), rna.stacking((1..=n).rev())];
    let mut loops = InteriorLoops::new(model, codes, stacking);
    let mut runs = [T::ONE; MAX_LOOP + 1];
    for j in 0..n {
        runs = extended(&runs, inside.unpaired[j]);
        loops.set_column_runs(mirrored(j), &runs);
    }
    // From here on, names are those of the inside pass, and stand for their derivatives.
    let mut suffixes = vec![T::ZERO; n + 1];
    suffixes[0] = T::ONE / inside.suffixes[0];
    let mut segments = Segments::<T>::new(n, rna.span);
    let [mut some, mut several, mut product, mut single] =
        [(); 4].map(|()| Aligned::filled(T::ZERO, n.next_multiple_of(BLOCK)));
    let (some, several) = (&mut *some, &mut *several);
    let (product, single) = (&mut *product, &mut *single);
    let mut values = Vec::new();

    for i in 0..n {
        control.check_row(i)?;
        let (columns, (indices, right_ends)) = (rna.columns(i), rna.row(i));
        let inner_sides = &model.inner_side[side_5(rna.code(i), rna.after(i))];
        let outer_sides = &model.outer_side[side_5(rna.code(i), rna.before(i))];
        let sides = &rna.sides[..n];
        let inner = |j: usize| &inner_sides[usize::from(sides[j][0] & 15)];
        let outer = |j: usize| &outer_sides[usize::from(sides[j][1] & 15)];
        let ends = || right_ends.iter().map(|&j| j as usize);

        let stored = segments.columns(i);
        some[stored.clone()]
            .iter_mut()
            .zip(segments.row_mut(i))
            .for_each(|(sum, term)| *sum += *term);
        // Segments too short for a branch are zero whatever their derivative, which must not grow.
        some[stored.start..columns.start].fill(T::ZERO);
        several[stored.start..columns.start].fill(T::ZERO);
        let mut carried = T::ZERO;
        let tails = some[columns.clone()].iter().zip(&inside.multi_unpaired[columns.clone()]);
        for (weight, (&segment, &tail)) in single[columns.clone()].iter_mut().zip(tails).rev() {
            *weight = carried + segment;
            carried = *weight * tail;
        }
        let mut in_range = true;
        {
            let (some, several) = (&mut some[stored.clone()], &mut several[stored.clone()]);
            let (product, multi_weight) = (&mut product[stored.clone()], inside.multi_unpaired[i]);
            for j in 0..product.len() {
                product[j] = some[j] + several[j];
                in_range &= product[j] < T::LIMIT;
                some[j] *= multi_weight;
                several[j] *= multi_weight;
            }
        }

        let flipped = n - columns.end..n - columns.start;
        let codes = rna.strands_5(i, false);
        let row = Row { columns: flipped.clone(), slack: i as isize - 2, runs: &runs, codes };
        loops.start_row(simd, &row, ends().map(|j| (mirrored(j), outer(j))));
        let (prefix, scale) = (suffixes[i], inside.scales[i]);
        suffixes[i + 1] += prefix * inside.unpaired[i];
        values.resize(right_ends.len(), T::ZERO);
        let weights = inside.paired[indices].iter().zip(&loops.totals);
        for ((value, j), (&weight, &interior)) in values.iter_mut().zip(ends()).zip(weights) {
            let (multi, exterior) = (T::from(outer(j).multi), prefix * T::from(outer(j).terminal));
            let followed = inside.segments.dot(simd, j + 1, product, stored.end);
            if weight * multi * followed > negligible {
                segments.add(j + 1, weight * multi, product, stored.end);
            }
            let derivative =
                interior + exterior * inside.suffixes[j + 1] + multi * (followed + single[j]);
            suffixes[j + 1] += exterior * weight;
            in_range &= derivative < T::LIMIT;
            *value = derivative * scale * inside.scales[j];
            several[j - 1] += *value * T::from(inner(j).multi);
            if derivative * weight >= least {
                pairs.push(Pair { i, j, p: (derivative * weight).into() });
            }
        }
        if !(in_range && prefix < T::LIMIT) {
            return Ok(None);
        }
        loops.push_row(
            flipped,
            ends().zip(&values).map(|(j, &value)| (mirrored(j), value, inner(j))),
        );
        runs = extended(&runs, inside.unpaired[i]);
    }
    Ok(Some(pairs))
}
