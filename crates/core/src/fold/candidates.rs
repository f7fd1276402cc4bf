//! The base pairs that may form, listed by their left end, and the codes under which the energy
//! model keeps the weights of their loops.

use std::ops::Range;

use super::Folding;
use super::model::{MIN_HAIRPIN, NO_BASE, side_3, strand_3, strand_5};
use crate::rna::{Base, Constraint, Demand};
use crate::simd::Real;

/// Codes kept beyond either end, so that no look-up needs an edge case.
const MARGIN: usize = 4;

/// A stretch of an RNA and the pairs that may form in it. Positions count from its start.
pub(super) struct Candidates<'a> {
    pub bases: &'a [Base],
    pub constraint: Option<&'a Constraint>,
    /// The most bases from one end of a pair to the other, both included.
    pub span: usize,
    codes: Vec<usize>,
    /// The neighbours of the stretch, which dangle.
    flanks: [usize; 2],
    /// By column, the [`side_3`] codes of the inner and outer sides.
    pub sides: Vec<[u8; 2]>,
    /// For `k` from 0 to the length: what the reactivities of bases `k - 1` and `k` multiply a stack
    /// by that has them as one strand. Empty without reactivities.
    stacking: Vec<f64>,
    right_ends: Vec<u32>,
    row_starts: Vec<usize>,
}

impl<'a> Candidates<'a> {
    /// A `constraint` needs `window` to be the whole sequence.
    pub fn new(
        sequence: &'a [Base],
        window: Range<usize>,
        constraint: Option<&'a Constraint>,
        folding: &Folding,
    ) -> Self {
        let flanks = [window.start.wrapping_sub(1), window.end]
            .map(|position| sequence.get(position).map_or(NO_BASE, |base| base.code()));
        let bases = &sequence[window.clone()];
        let n = bases.len();
        let margin = [Base::AMBIGUOUS; MARGIN].into_iter();
        let codes = margin.clone().chain(bases.iter().map(|base| base.code())).chain(margin);
        let mut this = Self {
            bases,
            constraint,
            span: folding.max_span.unwrap_or(n).min(n),
            codes: codes.collect(),
            flanks,
            sides: Vec::new(),
            stacking: stacking(folding, window.clone()),
            right_ends: Vec::with_capacity(n * folding.max_span.unwrap_or(n).min(n) / 4),
            row_starts: vec![0],
        };
        let side = |j, neighbour| side_3(this.code(j), neighbour) as u8;
        this.sides = (0..n).map(|j| [side(j, this.before(j)), side(j, this.after(j))]).collect();

        let mut partners: [Option<Vec<u32>>; 5] = Default::default();
        let span = folding.max_span.unwrap_or(usize::MAX);
        let can_pair = |i: usize, j: usize| {
            (i + MIN_HAIRPIN + 1..sequence.len()).contains(&j)
                && j - i < span
                && sequence[i].pairs_with(sequence[j])
        };
        let can_stack =
            |i: usize, j: usize| can_pair(i + 1, j - 1) || i > 0 && can_pair(i - 1, j + 1);
        for i in 0..n {
            let all = partners[bases[i].code()].get_or_insert_with(|| {
                (0..n as u32).filter(|&j| bases[i].pairs_with(bases[j as usize])).collect()
            });
            let columns = this.columns(i);
            let [first, last] =
                [columns.start, columns.end].map(|j| all.partition_point(|&x| (x as usize) < j));
            if constraint.is_none() && folding.lonely_pairs {
                this.right_ends.extend_from_slice(&all[first..last]);
            } else {
                this.right_ends.extend(all[first..last].iter().filter(|&&j| {
                    let (j, offset) = (j as usize, window.start);
                    let forced = constraint.is_some_and(|c| c.demand(i) == Demand::PairedWith(j));
                    constraint.is_none_or(|constraint| constraint.allows_pair(i, j))
                        && (folding.lonely_pairs || forced || can_stack(offset + i, offset + j))
                }));
            }
            this.row_starts.push(this.right_ends.len());
        }
        this
    }

    /// The number of pairs.
    pub fn count(&self) -> usize {
        self.right_ends.len()
    }

    /// The factors of the stacks with the bases `k - 1` and `k`, for each `k` in turn. There are none
    /// without reactivities.
    #[inline(always)]
    pub fn stacking<T: Real>(&self, positions: impl Iterator<Item = usize>) -> Vec<T> {
        positions.map_while(|k| self.stacking.get(k)).map(|&factor| T::narrow(factor)).collect()
    }

    /// The right ends that a pair from `i` has room for.
    #[inline(always)]
    pub fn columns(&self, i: usize) -> Range<usize> {
        let end = (i + self.span).min(self.bases.len());
        (i + MIN_HAIRPIN + 1).min(end)..end
    }

    /// Where the pairs from `i` are among all pairs, and their right ends, ascending.
    #[inline(always)]
    pub fn row(&self, i: usize) -> (Range<usize>, &[u32]) {
        let indices = self.row_starts[i]..self.row_starts[i + 1];
        (indices.clone(), &self.right_ends[indices])
    }

    #[inline(always)]
    pub fn may_be_unpaired(&self, i: usize) -> bool {
        self.constraint.is_none_or(|constraint| constraint.allows_unpaired(i))
    }

    #[inline(always)]
    pub fn code(&self, i: usize) -> usize {
        self.codes[MARGIN + i]
    }

    #[inline(always)]
    pub fn before(&self, i: usize) -> usize {
        if i == 0 { self.flanks[0] } else { self.code(i - 1) }
    }

    #[inline(always)]
    pub fn after(&self, i: usize) -> usize {
        if i + 1 == self.bases.len() { self.flanks[1] } else { self.code(i + 1) }
    }

    /// The codes of the 5' strands with 0, 1 and 2 unpaired bases that start or end at `i`.
    #[inline(always)]
    pub fn strands_5(&self, i: usize, starting: bool) -> [usize; 3] {
        self.strands(i, starting, strand_5)
    }

    /// The codes of the 3' strands with 0, 1 and 2 unpaired bases that start or end at `j`.
    #[inline(always)]
    pub fn strands_3(&self, j: usize, starting: bool) -> [u8; 3] {
        self.strands(j, starting, strand_3).map(|code| code as u8)
    }

    #[inline(always)]
    fn strands(
        &self,
        at: usize,
        starting: bool,
        code: impl Fn(usize, &[usize], usize) -> usize,
    ) -> [usize; 3] {
        [0, 1, 2].map(|unpaired| {
            let first = MARGIN + at - if starting { 0 } else { unpaired + 1 };
            let strand = &self.codes[first..][..unpaired + 2];
            code(strand[0], &strand[1..=unpaired], strand[unpaired + 1])
        })
    }
}

/// See [`Candidates::stacking`]. No stack reaches over an end of the window.
fn stacking(folding: &Folding, window: Range<usize>) -> Vec<f64> {
    let Some(data) = folding.reactivities else { return Vec::new() };
    let energy = |k: usize| data.stacking_energy(k - 1) + data.stacking_energy(k);
    let factor = |k| (-energy(k) / folding.model.thermal_energy).exp();
    [1.0].into_iter().chain(window.skip(1).map(factor)).chain([1.0]).collect()
}
