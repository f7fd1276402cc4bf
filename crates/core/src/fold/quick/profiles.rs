//! The factors of one RNA's pairs, spread out by column, so that a row of the table reads them as
//! whole vectors. A row depends on its 5' base and one neighbour, so there are only 16 different
//! ones, and one of zeros for a base that cannot pair.

use super::BLOCK;
use super::weights::{KINDS, Sides, Weights, partner};
use crate::fold::model::MIN_HAIRPIN;
use crate::rna::Base;
use crate::simd::{Aligned, Simd, Vector};

/// An ambiguous or missing neighbour counts as C, which does least for a loop.
const NEUTRAL: usize = 1;
const ROWS: usize = 17;

pub(super) struct Profiles<'a> {
    bases: &'a [Base],
    /// The columns of a row, with [`BLOCK`] more after them.
    stride: usize,
    /// For the inward and the outward side: by row, vector of columns, kind and lane.
    sides: [Aligned<f32>; 2],
    /// For stacks without and with an unpaired base on the 3' strand: by row and column.
    stacks: [Aligned<f32>; 2],
}

impl<'a> Profiles<'a> {
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, weights: &Weights, bases: &'a [Base]) -> Self {
        let stride = bases.len().next_multiple_of(BLOCK) + BLOCK;
        let sides = [
            spread(simd, &weights.sides[0], bases, -1, true, stride),
            spread(simd, &weights.sides[1], bases, 1, true, stride),
        ];
        let stacks = [
            spread(simd, &weights.stacks, bases, -1, false, stride),
            spread(simd, &weights.stacks, bases, -2, false, stride),
        ];
        Self { bases, stride, sides, stacks }
    }

    /// The inward and the outward factors of the pairs from `i`. Those of the vector of columns from
    /// `at` start at `KINDS * at`.
    #[inline(always)]
    pub fn sides(&self, i: usize) -> [&[f32]; 2] {
        let length = KINDS * self.stride;
        let row = |other| length * self.row(i, neighbour(self.bases, other, true));
        let starts = [row(i + 1), row(i.wrapping_sub(1))];
        [&self.sides[0][starts[0]..][..length], &self.sides[1][starts[1]..][..length]]
    }

    /// By the right end of the outer pair, the weights of stacks of a pair from `outer` on one from
    /// `inner`, with 0 or 1 `unpaired` bases on the 3' strand.
    #[inline(always)]
    pub fn stacks(&self, outer: usize, inner: usize, unpaired: usize) -> &[f32] {
        let row = self.row(outer, neighbour(self.bases, inner, false));
        &self.stacks[unpaired][row * self.stride..][..self.stride]
    }

    #[inline(always)]
    fn row(&self, i: usize, neighbour: Option<usize>) -> usize {
        let own = self::neighbour(self.bases, i, false);
        own.zip(neighbour).map_or(ROWS - 1, |(own, neighbour)| 4 * own + neighbour)
    }
}

/// The code of a base. One that is ambiguous or missing has a code only if it `may_be_unknown`.
#[inline(always)]
fn neighbour(bases: &[Base], at: usize, may_be_unknown: bool) -> Option<usize> {
    let code = bases.get(at).map(|base| base.code()).filter(|&code| code < Base::AMBIGUOUS);
    code.or(may_be_unknown.then_some(NEUTRAL))
}

/// The factors for each row and column, where the neighbour of a column lies `offset` from it.
#[inline(always)]
fn spread<S: Simd, const COUNT: usize>(
    simd: S,
    factors: &Sides<COUNT>,
    bases: &[Base],
    offset: isize,
    may_be_unknown: bool,
    stride: usize,
) -> Aligned<f32> {
    let lanes = Vector::<f32, S>::LANES;
    // For each base and neighbour, a one in the columns that have them.
    let mut marks = Aligned::filled(0.0, 16 * stride);
    for (j, base) in bases.iter().enumerate().filter(|x| x.1.code() < Base::AMBIGUOUS) {
        if let Some(other) = neighbour(bases, j.wrapping_add_signed(offset), may_be_unknown) {
            marks[16 * (j - j % lanes) + (4 * base.code() + other) * lanes + j % lanes] = 1.0;
        }
    }
    let mut all = Aligned::filled(0.0, ROWS * COUNT * stride);
    for (left, rows) in all.chunks_exact_mut(4 * COUNT * stride).enumerate() {
        let partners = [false, true].map(|is_late| partner(left, is_late));
        for at in (0..bases.len()).step_by(lanes) {
            let mut present = [Vector::splat(simd, 0.0); 8];
            for column in 0..8 {
                if let Some(right) = partners[column / 4] {
                    let mark = 4 * right + column % 4;
                    present[column] = Vector::load(simd, &marks, 16 * at + mark * lanes);
                }
            }
            for other in 0..4 {
                let block = &mut rows[COUNT * (other * stride + at)..][..COUNT * lanes];
                for (kind, factors) in factors[4 * left + other].iter().enumerate() {
                    let mut sum = present[4] * factors[4];
                    for column in 5..8 {
                        sum = present[column].mul_add(Vector::splat(simd, factors[column]), sum);
                    }
                    for column in 0..if partners[0].is_some() { 4 } else { 0 } {
                        sum = present[column].mul_add(Vector::splat(simd, factors[column]), sum);
                    }
                    sum.store(block, kind * lanes);
                }
            }
        }
    }
    all
}

/// One kind of factor in the columns from `at`.
///
/// # Safety
/// `side` must be from [`Profiles::sides`], and `at` the start of a vector of its columns.
#[inline(always)]
pub(super) unsafe fn factor<S: Simd>(
    simd: S,
    side: &[f32],
    at: usize,
    kind: usize,
) -> Vector<f32, S> {
    // SAFETY: by the caller's promise.
    unsafe { Vector::load_unchecked(simd, side, KINDS * at + kind * Vector::<f32, S>::LANES) }
}

/// One in the columns from `at` that leave a pair from `i` room for a hairpin, and zero in the others.
#[inline(always)]
pub(super) fn has_room<S: Simd>(simd: S, i: usize, at: usize) -> Vector<f32, S> {
    const STEP: [[f32; 2 * BLOCK]; 2] = [[0.0; 2 * BLOCK], [1.0; 2 * BLOCK]];
    let first = (2 * BLOCK + at - (i + MIN_HAIRPIN + 1)).min(2 * BLOCK);
    Vector::load(simd, STEP.as_flattened(), first)
}
