//! The sum over all interior loops of a pair, in O(30) a cell where the plain sum takes O(30²).
//!
//! The inside pass sums over the pairs within `(i, j)`, the outside pass over the pairs around it.
//! With its columns mirrored the second is the first, so both use this module. A loop with `a` and
//! `b` unpaired bases leads from column `c` of the current row to column `c - 1 - b` of the row
//! pushed `a` rows before the last. Pushed values already hold the far pair's [`Factors`].
//!
//! Bulges and 1 x n loops lie on two rows and two columns. Generic loops (`a, b >= 2`) of one size
//! are summed in `G`, after Lyngsø, Zuker and Pedersen (1999): growing both strands by one base
//! keeps the asymmetry, so
//!
//! ```text
//! G(size, row, c) = G(size - 2, last row, c - 1) + asymmetry(size - 4) * (loops with a or b = 2)
//! ```
//!
//! These sums are vectorised along the row. The nine smallest shapes are looked up pair by pair.
//! With reactivities, stacks are left out of that look-up and added afterwards with their factors,
//! so that folding without them does no extra work.
#![allow(unsafe_code)]

use std::ops::Range;

use super::model::{EnergyModel, Factors, MAX_LOOP, SMALL_LOOPS, STRAND_3_CODES};
use crate::simd::{Aligned, Real, Simd, Vector};

/// Rows kept: those that a loop can reach, and the one being written.
const RING: usize = MAX_LOOP + 2;
/// Rows kept for the small loops.
const SMALL_RING: usize = 8;
/// Zeros before column 0, for loops that would reach past it.
const PAD: usize = 32;

/// The weights of runs of 0 to [`MAX_LOOP`] unpaired bases that start at one position.
pub(super) type Runs<T> = [T; MAX_LOOP + 1];

/// The runs that start one position earlier, at a base of weight `unpaired`.
#[inline(always)]
pub(super) fn extended<T: Real>(runs: &Runs<T>, unpaired: T) -> Runs<T> {
    let mut longer = [T::ONE; MAX_LOOP + 1];
    for length in 0..MAX_LOOP {
        longer[length + 1] = runs[length] * unpaired;
    }
    longer
}

pub(super) struct InteriorLoops<'a, T> {
    model: &'a EnergyModel,
    stride: usize,
    rows_pushed: usize,
    /// For each kept row, its values for bulges, 1 x n and generic loops, shifted right by 1, 2
    /// and 3 columns so that the loads along a column are aligned.
    ring: Aligned<T>,
    /// For each kept row and column, the plain value and that for 2 x 3 loops.
    small_ring: Vec<[T; 2]>,
    written: [Range<usize>; RING],
    /// By `b` and column: the weight of the `b` unpaired bases before the column.
    column_runs: Aligned<T>,
    /// `G`, by size - 2 and column.
    generic: Aligned<T>,
    /// By column, for 0, 1 and 2 unpaired bases: the code of the 3' strand.
    column_codes: Vec<[u8; 3]>,
    /// By row in the order of pushing, and by column: the factor that reactivities give to that
    /// strand of a stack. Both are empty without reactivities.
    stacking: [Vec<T>; 2],
    /// The current row's sums over bulges, 1 x n and generic loops.
    sums: Aligned<T>,
    /// The sum over all interior loops, for each pair of the current row.
    pub totals: Vec<T>,
}

/// What [`InteriorLoops::start_row`] needs to know of a row.
pub(super) struct Row<'a, T> {
    /// The columns that can hold a pair.
    pub columns: Range<usize>,
    /// No loop in column `c` has more than `c + slack` unpaired bases.
    pub slack: isize,
    /// The weights of the unpaired bases between this row and earlier ones.
    pub runs: &'a Runs<T>,
    /// For 0, 1 and 2 unpaired bases, the code of the 5' strand.
    pub codes: [usize; 3],
}

impl<'a, T: Real> InteriorLoops<'a, T> {
    #[inline(always)]
    pub fn new(model: &'a EnergyModel, column_codes: Vec<[u8; 3]>, stacking: [Vec<T>; 2]) -> Self {
        // An odd number of cache lines, so that the rows spread over all cache sets.
        let stride = ((PAD + column_codes.len() + 3).div_ceil(16) | 1) * 16;
        Self {
            model,
            stride,
            rows_pushed: 0,
            ring: Aligned::filled(T::ZERO, RING * 3 * stride),
            small_ring: vec![[T::ZERO; 2]; SMALL_RING * stride],
            written: std::array::from_fn(|_| 0..0),
            column_runs: Aligned::filled(T::ZERO, (MAX_LOOP + 1) * stride),
            generic: Aligned::filled(T::ZERO, (MAX_LOOP + 1) * stride),
            column_codes,
            stacking,
            sums: Aligned::filled(T::ZERO, 3 * stride),
            totals: Vec::new(),
        }
    }

    /// Records the runs of unpaired bases that start at `column`.
    #[inline(always)]
    pub fn set_column_runs(&mut self, column: usize, runs: &Runs<T>) {
        let (table, columns) = (&mut *self.column_runs, self.column_codes.len());
        for length in 1..(MAX_LOOP + 1).min(columns - column) {
            table[length * self.stride + PAD + column + length] = runs[length];
        }
    }

    /// Fills [`Self::totals`] for the row's `pairs`: their columns, and their side of the loop.
    #[inline(always)]
    pub fn start_row<'f, S: Simd>(
        &mut self,
        simd: S,
        row: &Row<T>,
        pairs: impl ExactSizeIterator<Item = (usize, &'f Factors)> + Clone,
    ) {
        self.sum_large_loops(simd, row);

        let (model, stride, runs) = (self.model, self.stride, row.runs);
        let width = self.column_codes.len();
        let mut tables = [&[0.0; STRAND_3_CODES]; 7];
        let mut sources = [&self.small_ring[..0]; 9];
        for (shape, (a, b)) in SMALL_LOOPS.into_iter().chain([(2, 3), (3, 2)]).enumerate() {
            let slot = self.rows_pushed.wrapping_sub(1 + a) % SMALL_RING;
            sources[shape] = &self.small_ring[slot * stride + PAD - 1 - b..][..width];
            if shape < 7 {
                tables[shape] = model.small_loops[shape].row(row.codes[a]);
            }
        }
        let (stacks, row_stacking) = (tables[0], self.stacking[0].get(self.rows_pushed));
        if row_stacking.is_some() {
            tables[0] = &[0.0; STRAND_3_CODES];
        }
        let [run_1, run_2, run_3] =
            [1, 2, 3].map(|b| &self.column_runs[b * stride + PAD..][..width]);
        let [bulges, one_by_n, generic] =
            [0, 1, 2].map(|kind| &self.sums[kind * stride..][..width]);
        let two_by_three = T::from(model.two_by_three);
        let (short_left, long_left) = (runs[2] * two_by_three, runs[3] * two_by_three);

        self.totals.resize(pairs.len(), T::ZERO);
        for (total, (c, factors)) in self.totals.iter_mut().zip(pairs.clone()) {
            let codes = self.column_codes[c];
            let small = |shape: usize| {
                let code = usize::from(codes[SMALL_LOOPS[shape].1]) % STRAND_3_CODES;
                T::from(tables[shape][code]) * sources[shape][c][0]
            };
            let tabulated = (small(0) + runs[1] * small(1))
                + run_1[c] * (small(2) + runs[1] * small(3) + runs[2] * small(4))
                + run_2[c] * (runs[1] * small(5) + runs[2] * small(6));
            let size_five =
                short_left * run_3[c] * sources[7][c][1] + long_left * run_2[c] * sources[8][c][1];
            *total = tabulated
                + (T::from(factors.two_by_three) * size_five + T::from(factors.bulge) * bulges[c])
                + (T::from(factors.one_by_n) * one_by_n[c] + T::from(factors.generic) * generic[c]);
        }
        if let Some(&row_factor) = row_stacking {
            for (total, (c, _)) in self.totals.iter_mut().zip(pairs) {
                let stack = T::from(stacks[usize::from(self.column_codes[c][0])]);
                *total += stack * row_factor * self.stacking[1][c] * sources[0][c][0];
            }
        }
    }

    /// Ends the row with its pairs: their columns, values, and their side of later loops.
    #[inline(always)]
    pub fn push_row<'f>(
        &mut self,
        columns: Range<usize>,
        pairs: impl Iterator<Item = (usize, T, &'f Factors)>,
    ) {
        let (stride, width, step) = (self.stride, self.column_codes.len(), self.rows_pushed);
        let (bulges, rest) = self.ring[step % RING * 3 * stride..].split_at_mut(stride);
        let (one_by_n, generic) = rest.split_at_mut(stride);
        let bulges = &mut bulges[PAD + 1..][..width];
        let one_by_n = &mut one_by_n[PAD + 2..][..width];
        let generic = &mut generic[PAD + 3..][..width];
        let small = &mut self.small_ring[step % SMALL_RING * stride + PAD..][..width];
        small[self.written[step.wrapping_sub(SMALL_RING) % RING].clone()].fill([T::ZERO; 2]);
        let stale = std::mem::replace(&mut self.written[step % RING], columns);
        for values in [&mut *bulges, one_by_n, generic] {
            values[stale.clone()].fill(T::ZERO);
        }
        for (c, value, factors) in pairs {
            bulges[c] = value * T::from(factors.bulge);
            one_by_n[c] = value * T::from(factors.one_by_n);
            generic[c] = value * T::from(factors.generic);
            small[c] = [value, value * T::from(factors.two_by_three)];
        }
        self.rows_pushed += 1;
    }

    #[inline(always)]
    fn sum_large_loops<S: Simd>(&mut self, simd: S, row: &Row<T>) {
        let (model, stride, runs) = (self.model, self.stride, row.runs);
        let lanes = Vector::<T, S>::LANES;
        assert!(row.columns.end <= self.column_codes.len());
        // Everything below is by `t`, the length of the loop's longer strand.
        let mut offsets = [0; MAX_LOOP + 1];
        let mut weights = [[T::ZERO; 7]; MAX_LOOP + 1];
        for t in 0..=MAX_LOOP {
            offsets[t] = self.rows_pushed.wrapping_sub(1 + t) % RING * 3 * stride;
            let [bulge, one_by_n, asymmetry, size] = model.by_longer_strand[t].map(T::from);
            weights[t] = [
                bulge,
                bulge * runs[t],
                one_by_n,
                one_by_n * runs[t],
                asymmetry * runs[2],
                asymmetry * runs[t],
                size,
            ];
        }
        let (ring, column_runs) = (&*self.ring, &*self.column_runs);
        let (by_size, sums) = (&mut *self.generic, &mut *self.sums);
        let zero = Vector::splat(simd, T::ZERO);

        // Right to left and long to short, so that `G` can be updated in place.
        for chunk in (row.columns.start / lanes..row.columns.end.div_ceil(lanes)).rev() {
            let at = PAD + chunk * lanes;
            let longest = ((chunk + 1) * lanes - 1).saturating_add_signed(row.slack).min(MAX_LOOP);
            let run_1 = Vector::load(simd, column_runs, stride + at);
            let run_2 = Vector::load(simd, column_runs, 2 * stride + at);
            let growth = run_1 * runs[1];
            let [mut bulge_3, mut bulge_5, mut one_3, mut one_5, mut generic] = [zero; 5];
            for t in (2..longest + 1).rev() {
                let w = &weights[t];
                // SAFETY: every index is the start of a row of its buffer, plus at least
                // `PAD - MAX_LOOP` and at most `at`; `at + lanes <= stride` by the assertion above.
                unsafe {
                    let run = Vector::load_unchecked(simd, column_runs, t * stride + at);
                    let far = offsets[t] + at;
                    let bulge_row = Vector::load_unchecked(simd, ring, offsets[0] + at - t);
                    let bulge_column = Vector::load_unchecked(simd, ring, far);
                    bulge_3 = (bulge_row * w[0]).mul_add(run, bulge_3);
                    bulge_5 = bulge_column.mul_add(Vector::splat(simd, w[1]), bulge_5);

                    let near = offsets[1] + stride + at + 1 - t;
                    let one_row = Vector::load_unchecked(simd, ring, near);
                    let one_column = Vector::load_unchecked(simd, ring, far + stride);
                    one_3 = (one_row * w[2]).mul_add(run, one_3);
                    one_5 = one_column.mul_add(Vector::splat(simd, w[3]), one_5);

                    let near = offsets[2] + 2 * stride + at + 2 - t;
                    let edge_row = Vector::load_unchecked(simd, ring, near);
                    let edge_column = Vector::load_unchecked(simd, ring, far + 2 * stride);
                    let smaller = Vector::load_unchecked(simd, by_size, (t - 2) * stride + at - 1);
                    let edges = (edge_row * w[4]).mul_add(run, edge_column * w[5] * run_2);
                    let sum = smaller.mul_add(growth, edges);
                    sum.store_unchecked(by_size, t * stride + at);
                    generic = sum.mul_add(Vector::splat(simd, w[6]), generic);
                }
            }
            (bulge_3 + bulge_5).store(sums, chunk * lanes);
            one_5.mul_add(run_1, one_3 * runs[1]).store(sums, stride + chunk * lanes);
            generic.store(sums, 2 * stride + chunk * lanes);
        }
    }
}
