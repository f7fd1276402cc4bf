//! The weights of gaps that run along a row of the table.
//!
//! They follow `y(k + 1) = e(k) * (y(k) + x(k))`, or its mirror image in the backward pass. Each
//! column depends on the one before, so a vector of columns is filled as a prefix sum is: by adding
//! copies of itself that are rotated by 1, 2, 4 and 8 lanes.
//!
//! `e` is the same in every row, so its products over 1, 2, 4 and 8 columns are made once. They are
//! zero in the lanes into which a rotation wraps.

use crate::simd::{Aligned, Real, Simd, Vector};

/// Products for up to four rotations, and those that reach back to the previous vector.
const PARTS: usize = 5;

/// The products of `e` for one class of gaps, in the direction of one pass.
pub(super) struct RowGaps<T, const FORWARD: bool> {
    products: Aligned<T>,
}

impl<T: Real, const FORWARD: bool> RowGaps<T, FORWARD> {
    /// `factors[k]` leads between columns `k` and `k + 1`; their number is a multiple of 16.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, factors: &[T]) -> Self {
        let lanes = Vector::<T, S>::LANES;
        let mut products = Aligned::filled(T::ZERO, PARTS * factors.len());
        for at in (0..factors.len()).step_by(lanes) {
            let parts = &mut products[PARTS * at..][..PARTS * lanes];
            let mut running = T::ONE;
            for step in 0..lanes {
                let lane = if FORWARD { step } else { lanes - 1 - step };
                let factor = factors[(at + lane).saturating_sub(usize::from(FORWARD))];
                running *= factor;
                parts[lane] = if step == 0 { T::ZERO } else { factor };
                parts[(PARTS - 1) * lanes + lane] = running;
            }
            for part in 1..lanes.ilog2() as usize {
                let half = Vector::load(simd, parts, (part - 1) * lanes);
                (half * Self::moved(half, 1 << (part - 1))).store(parts, part * lanes);
            }
        }
        Self { products }
    }

    #[inline(always)]
    fn moved<S: Simd>(values: Vector<T, S>, by: usize) -> Vector<T, S> {
        values.rotate(if FORWARD { by } else { Vector::<T, S>::LANES - by })
    }

    /// `y` in the vector that starts at column `at`. `carry` is `y + x` in the column before it.
    #[inline(always)]
    pub fn run<S: Simd>(&self, simd: S, at: usize, x: Vector<T, S>, carry: &mut T) -> Vector<T, S> {
        let lanes = Vector::<T, S>::LANES;
        let parts = &self.products[PARTS * at..][..PARTS * lanes];
        let mut y = Self::moved(x, 1) * Vector::load(simd, parts, 0);
        for part in 0..lanes.ilog2() as usize {
            y = Self::moved(y, 1 << part).mul_add(Vector::load(simd, parts, part * lanes), y);
        }
        y = Vector::load(simd, parts, (PARTS - 1) * lanes).mul_add(Vector::splat(simd, *carry), y);
        *carry = (y + x).lane(if FORWARD { lanes - 1 } else { 0 });
        y
    }
}
