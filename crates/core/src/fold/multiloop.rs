//! The cubic part of folding: a table of multiloop segments, and products of its rows.
#![allow(unsafe_code)]

use std::ops::Range;

use crate::simd::{Aligned, Real, Simd, Vector};

/// Rows start and end on multiples of this, so that products need no edge cases.
pub(super) const BLOCK: usize = 64;
/// Vectors in flight, to hide the latency of a multiply-add.
const UNROLL: usize = 4;

/// Values for the segments `i..=j` of at most `span` bases; zero until written.
pub(super) struct Segments<T> {
    values: Aligned<T>,
    /// For each row, where its column 0 would be.
    origins: Vec<usize>,
    length: usize,
    span: usize,
}

impl<T: Real> Segments<T> {
    pub fn new(length: usize, span: usize) -> Self {
        let mut table = Self { values: Aligned::filled(T::ZERO, 0), origins: vec![], length, span };
        let mut size = 0_usize;
        for i in 0..=length {
            let columns = table.columns(i);
            table.origins.push(size.wrapping_sub(columns.start));
            size += columns.len();
        }
        table.values = Aligned::filled(T::ZERO, size);
        table
    }

    /// The columns stored for row `i`.
    #[inline(always)]
    pub fn columns(&self, i: usize) -> Range<usize> {
        i / BLOCK * BLOCK..(i + self.span).min(self.length).next_multiple_of(BLOCK)
    }

    #[inline(always)]
    fn indices(&self, i: usize, columns: Range<usize>) -> Range<usize> {
        self.origins[i].wrapping_add(columns.start)..self.origins[i].wrapping_add(columns.end)
    }

    #[inline(always)]
    pub fn row_mut(&mut self, i: usize) -> &mut [T] {
        let indices = self.indices(i, self.columns(i));
        &mut self.values[indices]
    }

    /// Sets `product[j]`, in the columns of row `i`, to the sum of `weight * self(row, j)` over
    /// `terms`, which are `(row, weight)` by ascending row, all after `i`.
    #[inline(always)]
    pub fn combine<S: Simd>(&self, simd: S, i: usize, terms: &[(usize, T)], product: &mut [T]) {
        let (lanes, values) = (Vector::<T, S>::LANES, &*self.values);
        assert!(terms.is_sorted_by_key(|term| term.0) && terms.iter().all(|term| term.0 > i));
        for start in self.columns(i).step_by(UNROLL * lanes) {
            let mut sums = [Vector::splat(simd, T::ZERO); UNROLL];
            for &(row, weight) in terms.iter().take_while(|term| term.0 < start + UNROLL * lanes) {
                let (at, weight) =
                    (self.origins[row].wrapping_add(start), Vector::splat(simd, weight));
                for (index, sum) in sums.iter_mut().enumerate() {
                    // SAFETY: `row` starts in this block or before, and being after row `i`, it
                    // ends no sooner than that; so it stores the whole block.
                    let segment =
                        unsafe { Vector::load_unchecked(simd, values, at + index * lanes) };
                    *sum = segment.mul_add(weight, *sum);
                }
            }
            for (index, sum) in sums.into_iter().enumerate() {
                sum.store(product, start + index * lanes);
            }
        }
    }

    /// The sum of `self(row, j) * factors[j]` over `j < end`, a multiple of [`BLOCK`].
    #[inline(always)]
    pub fn dot<S: Simd>(&self, simd: S, row: usize, factors: &[T], end: usize) -> T {
        let lanes = Vector::<T, S>::LANES;
        let columns = row / (UNROLL * lanes) * (UNROLL * lanes)..end;
        let (segments, factors) =
            (&self.values[self.indices(row, columns.clone())], &factors[columns]);
        let mut sums = [Vector::splat(simd, T::ZERO); UNROLL];
        for block in 0..factors.len() / (UNROLL * lanes) {
            for (index, sum) in sums.iter_mut().enumerate() {
                let at = (block * UNROLL + index) * lanes;
                // SAFETY: both slices hold the same columns, and `at` is in a whole block of them.
                *sum = unsafe {
                    Vector::load_unchecked(simd, segments, at)
                        .mul_add(Vector::load_unchecked(simd, factors, at), *sum)
                };
            }
        }
        ((sums[0] + sums[1]) + (sums[2] + sums[3])).sum()
    }

    /// Adds `weight * terms[j]` to `self(row, j)` for `row <= j < end`.
    #[inline(always)]
    pub fn add(&mut self, row: usize, weight: T, terms: &[T], end: usize) {
        // Whole blocks: the extra columns are empty segments, which nothing reads.
        let columns = row / BLOCK * BLOCK..end;
        let indices = self.indices(row, columns.clone());
        let blocks = self.values[indices].as_chunks_mut::<BLOCK>().0.iter_mut();
        for (values, terms) in blocks.zip(terms[columns].as_chunks::<BLOCK>().0) {
            for j in 0..BLOCK {
                values[j] += weight * terms[j];
            }
        }
    }
}
