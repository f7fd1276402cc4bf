//! The inside pass, which sums the weights of all structures of ever longer stretches. With `u(i)`
//! the weight of an unpaired base and `m(i)` that in a multiloop:
//!
//! ```text
//! P(i,j)  = hairpin + interior loops + closing * M2(i+1,j-1)       i pairs with j
//! T(i,j)  = sum over k of branch(i,k) * M(k+1,j)                   branch = P * its dangles
//! M2(i,j) = m(i) * M2(i+1,j) + T(i,j)                              two or more branches
//! M(i,j)  = m(i) * M(i+1,j) + T(i,j) + sum over k of branch(i,k) * m(k+1) ... m(j)
//! Z(i)    = u(i) * Z(i+1) + sum over k of P(i,k) * dangles * Z(k+1)
//! ```
//!
//! A row depends only on later rows, and `T` is a sparse vector times a table.
//!
//! Each base has its own scale, chosen when its row is done so that `Z(i)` becomes 1. A scaled
//! `P(i,j)` is then a probability in the ensemble of the suffix from `i`, so single precision
//! holds it at any length and for any composition.

use super::candidates::Candidates;
use super::interior::{InteriorLoops, Row, extended};
use super::model::{EnergyModel, MAX_LOOP, MIN_HAIRPIN, side_5};
use super::multiloop::{BLOCK, Segments};
use crate::rna::Demand;
use crate::simd::{Aligned, Real, Simd};
use crate::{Control, Result};

/// The scaled tables.
pub(super) struct Inside<T> {
    /// `P`, for each candidate.
    pub paired: Vec<T>,
    /// `M`.
    pub segments: Segments<T>,
    /// `Z`.
    pub suffixes: Vec<T>,
    pub scales: Vec<T>,
    /// `u`: the scale, or zero for a base that must pair.
    pub unpaired: Vec<T>,
    /// `m`.
    pub multi_unpaired: Vec<T>,
}

#[inline(always)]
pub(super) fn inside<T: Real, S: Simd>(
    simd: S,
    model: &EnergyModel,
    rna: &Candidates,
    control: &Control,
) -> Result<Inside<T>> {
    let n = rna.bases.len();
    let mut paired = vec![T::ZERO; rna.count()];
    let mut segments = Segments::new(n, rna.span);
    let mut suffixes = vec![T::ONE; n + 1];
    let [mut scales, mut unpaired, mut multi_unpaired] = [(); 3].map(|()| vec![T::ONE; n]);

    let codes = (0..n).map(|j| rna.strands_3(j, false)).collect();
    // A stack within `(i, j)` has the strands `i, i + 1` and `j - 1, j`.
    let stacking = [rna.stacking((1..=n).rev()), rna.stacking(0..n)];
    let mut loops = InteriorLoops::new(model, codes, stacking);
    let hairpins: Vec<f32> = (0..rna.span).map(|length| model.hairpin_of_length(length)).collect();
    let mut runs = [T::ONE; MAX_LOOP + 1];
    // By `j`, the weight of leaving all between `i` and `j` unpaired.
    let mut open_loop = vec![T::ONE; n];
    // The latest rows of `M`, `M2` and `T`, and the term of `M` with one branch.
    let [mut some, mut several, mut product, mut single] =
        [(); 4].map(|()| Aligned::filled(T::ZERO, n.next_multiple_of(BLOCK)));
    let (some, several) = (&mut *some, &mut *several);
    let (product, single) = (&mut *product, &mut *single);
    let mut branches = Vec::new();

    for i in (0..n).rev() {
        control.check_row(i)?;
        let (columns, (indices, right_ends)) = (rna.columns(i), rna.row(i));
        let values = &mut paired[indices];
        let inner_sides = &model.inner_side[side_5(rna.code(i), rna.after(i))];
        let outer_sides = &model.outer_side[side_5(rna.code(i), rna.before(i))];
        let sides = &rna.sides[..n];
        let inner = |j: usize| &inner_sides[usize::from(sides[j][0] & 15)];
        let outer = |j: usize| &outer_sides[usize::from(sides[j][1] & 15)];
        let ends = || right_ends.iter().map(|&j| j as usize);

        let slack = -((i + MIN_HAIRPIN + 3) as isize);
        let row =
            Row { columns: columns.clone(), slack, runs: &runs, codes: rna.strands_5(i, true) };
        loops.start_row(simd, &row, ends().map(|j| (j, inner(j))));
        let (mut opening, mut opening_suffix) = (T::ZERO, T::ZERO);
        for ((value, j), &interior) in values.iter_mut().zip(ends()).zip(&loops.totals) {
            let hairpin = match j - i - 1 {
                ..=6 => model.short_hairpin(&rna.bases[i..=j], inner(j)),
                length => hairpins[length] * inner(j).terminal,
            };
            let multiloop = T::from(inner(j).multi) * several[j - 1];
            *value = scales[j] * (T::from(hairpin) * open_loop[j] + multiloop + interior);
            let exterior = *value * T::from(outer(j).terminal);
            opening += exterior;
            opening_suffix += exterior * suffixes[j + 1];
        }

        // Under a constraint `Z(i)` may be zero, so the scale counts the base as free to be
        // unpaired unless it opens a forced pair.
        let forced = rna.constraint.is_some_and(|c| matches!(c.demand(i), Demand::PairedWith(_)));
        let growth = if forced && opening > T::ZERO { opening } else { opening + T::ONE };
        let scale = T::ONE / growth;
        scales[i] = scale;
        unpaired[i] = if rna.may_be_unpaired(i) { scale } else { T::ZERO };
        multi_unpaired[i] = unpaired[i] * T::from(model.multi_unpaired);
        suffixes[i] = unpaired[i] * suffixes[i + 1] + scale * opening_suffix;
        runs = extended(&runs, unpaired[i]);
        loops.set_column_runs(i, &runs);
        let (base_weight, multi_weight) = (unpaired[i], multi_unpaired[i]);
        open_loop[i + 1..columns.end.max(i + 1)]
            .iter_mut()
            .for_each(|weight| *weight *= base_weight);
        values.iter_mut().for_each(|value| *value *= scale);
        loops.push_row(
            columns.clone(),
            ends().zip(&*values).map(|(j, &value)| (j, value, outer(j))),
        );

        let stored = segments.columns(i);
        single[stored.clone()].fill(T::ZERO);
        branches.resize(values.len(), (0, T::ZERO));
        for ((branch, j), &value) in branches.iter_mut().zip(ends()).zip(&*values) {
            *branch = (j + 1, value * T::from(outer(j).multi));
            single[j] = branch.1;
        }
        segments.combine(simd, i, &branches, product);
        let mut carried = T::ZERO;
        for (weight, &tail) in single[columns.clone()].iter_mut().zip(&multi_unpaired[columns]) {
            carried = carried * tail + *weight;
            *weight = carried;
        }
        let (some, several) = (&mut some[stored.clone()], &mut several[stored.clone()]);
        let (product, single) = (&product[stored.clone()], &single[stored]);
        for j in 0..some.len() {
            several[j] = multi_weight * several[j] + product[j];
            some[j] = multi_weight * some[j] + (product[j] + single[j]);
        }
        segments.row_mut(i).copy_from_slice(some);
    }
    Ok(Inside { paired, segments, suffixes, scales, unpaired, multi_unpaired })
}
