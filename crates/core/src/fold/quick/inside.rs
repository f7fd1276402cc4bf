//! The inside pass, from the last row to the first.

use super::loops::{Loops, extended};
use super::profiles::{Profiles, factor, has_room};
use super::weights::{HAIRPIN, LONGEST, MULTI, key};
use super::{BLOCK, Fold};
use crate::Result;
use crate::fold::model::MAX_LOOP;
use crate::simd::{Aligned, Simd, Vector};

/// The scaled tables.
pub(super) struct Inside {
    /// For each row of the two tables, where its column 0 would be.
    pub origins: Vec<usize>,
    /// `P` and `N`.
    pub paired: Aligned<f32>,
    pub segments: Aligned<f32>,
    /// `Z`. The scale of base `i` is the inverse of `Z(i + 1)`.
    pub suffixes: Vec<f32>,
    /// The right end and the weight of each branch, from the last row to the first.
    pub branches: Vec<(u32, f32)>,
    /// For each row, the number of branches in it and in later ones.
    pub branches_from: Vec<usize>,
}

#[inline(always)]
pub(super) fn inside<S: Simd>(simd: S, fold: &Fold, profiles: &Profiles) -> Result<Inside> {
    let (n, weights, lanes) = (fold.bases.len(), fold.weights, Vector::<f32, S>::LANES);
    let (origins, mut paired) = fold.table();
    let mut segments = Aligned::filled(0.0, paired.len());
    let (mut suffixes, mut branches_from) = (vec![1.0_f32; n + 1], vec![0; n + 1]);
    let mut branches = Vec::with_capacity(4 * n);
    let (mut loops, mut runs) = (Loops::<false>::new(n), [1.0; LONGEST + 1]);
    // By column: its scale, and that of all bases from the current row to it.
    let [mut scales, mut open] = [(); 2].map(|()| Aligned::filled(0.0, n.next_multiple_of(BLOCK)));
    // By the number of unpaired bases, plus twice `BLOCK`.
    let mut hairpins = [0.0; 4 * BLOCK + MAX_LOOP];
    hairpins[2 * BLOCK..][..=MAX_LOOP].copy_from_slice(&weights.hairpins);
    segments[origins[n].wrapping_add(n - 1)] = 1.0;
    let mut work = 0;

    for i in (0..n).rev() {
        fold.control.check_after(fold.stored(i).len(), &mut work)?;
        let scale = 1.0 / suffixes[i + 1];
        (scales[i], open[i], runs) = (scale, 1.0, extended(&runs, scale));
        loops.set_column_runs(i, &runs);
        let word = key(&fold.bases[i..n.min(i + 8)]);
        for unpaired in [3, 4, 6] {
            let own = word & u32::MAX >> (4 * (6 - unpaired));
            let (keys, bonuses) = &weights.special;
            let mut bonus = 1.0;
            if keys.iter().fold(false, |any, &key| any | (key == own)) {
                bonus = keys.iter().position(|&key| key == own).map_or(1.0, |x| bonuses[x]);
            }
            hairpins[2 * BLOCK + unpaired] = weights.hairpins[unpaired] * bonus;
        }

        let [inner, outer] = profiles.sides(i);
        let stacks = [(1, 0), (2, 0), (1, 1)].map(|(a, b)| profiles.stacks(i, i + a, b));
        let mut row = loops.row(weights, &runs, stacks);
        let (end, here, below) = (fold.stored(i).end, origins[i], origins[i + 1]);
        let (paired, segments, scales) = (&mut *paired, &mut *segments, &*scales);
        let unpaired = scale * fold.model.multi_unpaired;
        for at in (i.saturating_sub(1) / lanes..end / lanes).map(|vector| vector * lanes) {
            // SAFETY: rows `i` and `i + 1` both store these columns, and the tables have room before
            // their first row. The one value that is read before a row meets a zero of `has_room`.
            unsafe {
                let within = Vector::load_unchecked(simd, segments, below.wrapping_add(at) - 1);
                let mut value = within * scale * Vector::load_unchecked(simd, scales, at);
                value = value.mul_add(factor(simd, inner, at, MULTI), row.sum(simd, at, inner));
                if at <= i + MAX_LOOP + 1 {
                    let bases = Vector::load(simd, &open, at) * scale;
                    bases.store(&mut open, at);
                    let hairpin = Vector::load(simd, &hairpins, 2 * BLOCK + at - i - 1) * bases;
                    value = hairpin.mul_add(factor(simd, inner, at, HAIRPIN), value);
                    value = value * has_room(simd, i, at);
                }
                value.store_unchecked(paired, here.wrapping_add(at));
                row.keep(simd, at, value, outer);
                let rest =
                    Vector::load_unchecked(simd, segments, below.wrapping_add(at)) * unpaired;
                rest.store_unchecked(segments, here.wrapping_add(at));
                let branch = value * factor(simd, outer, at, MULTI);
                for lane in branch.lanes_above(rest * fold.least_branch) {
                    branches.push(((at + lane) as u32, branch.lane(lane)));
                }
            }
        }

        let mut opening = 0.0;
        for &(k, weight) in &branches[branches_from[i + 1]..] {
            let k = k as usize;
            opening += weight * suffixes[k + 1];
            let (weight, after) = (Vector::splat(simd, weight), origins[k + 1]);
            for at in (k / lanes..end / lanes).map(|vector| vector * lanes) {
                // SAFETY: row `k + 1` stores column `k`, and ends no sooner than row `i`.
                unsafe {
                    let sum = Vector::load_unchecked(simd, segments, here.wrapping_add(at));
                    Vector::load_unchecked(simd, segments, after.wrapping_add(at))
                        .mul_add(weight, sum)
                        .store_unchecked(segments, here.wrapping_add(at));
                }
            }
        }
        if i > 0 {
            segments[here.wrapping_add(i - 1)] = 1.0;
        }
        (suffixes[i], branches_from[i]) = (1.0 + weights.exterior * opening, branches.len());
    }
    Ok(Inside { origins, paired, segments, suffixes, branches, branches_from })
}
