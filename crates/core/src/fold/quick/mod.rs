//! The quick fold: pair probabilities that are good enough to align by, in a small part of the time.
//!
//! It is McCaskill's partition function with three short cuts. Interior loops have the simpler
//! weights of [`weights`], so that a whole vector of pairs is done without a look-up. A loop that
//! is too large for those counts as a multiloop, which may therefore have any number of branches.
//! And a pair is a branch only where it is a fair rival to the other ways of filling its stretch.
//!
//! ```text
//! P(i,j) = hairpin + interior loops + closing * N(i+1,j-1)              i pairs with j
//! N(i,j) = N(i+1,j) + sum over the branches (i,k) of P * dangles * N(k+1,j)
//! Z(i)   = Z(i+1) + the same sum, with Z(k+1) in place of N
//! ```
//!
//! As in the exact fold each base has a scale, here the inverse of `Z` after it. The time is about
//! linear in the cells of the table, which holds the pairs up to some span. [`far`] adds longer ones.
#![allow(unsafe_code)]

mod far;
mod inside;
mod loops;
mod outside;
#[cfg(test)]
mod plain;
mod profiles;
mod weights;

use std::ops::Range;

pub(super) use far::with_far_helices;
pub use weights::Weights;

use super::{EnergyModel, LONG_SPAN};
use crate::rna::{Base, Pair};
use crate::simd::{Aligned, Simd, WithSimd};
use crate::{Control, Result};
use profiles::Profiles;

/// Rows start and end on multiples of this, and have as many zeros on both sides.
const BLOCK: usize = 16;
/// The span of the table holds nearly all pairs of an rRNA. In a very long RNA it shrinks to
/// [`LONG_SPAN`], as far as that keeps the table within this many cells.
const WIDEST_SPAN: usize = 800;
const MOST_CELLS: usize = 4_000_000;
/// A pair is a branch if it has this share of the weight that its stretch has without it.
const LEAST_BRANCH: f32 = 0.02;
/// Less probable pairs are not reported.
pub(super) const LEAST_PAIR: f64 = 1e-3;

/// An RNA, and how to fold it.
pub(super) struct Fold<'a> {
    model: &'a EnergyModel,
    weights: &'a Weights,
    bases: &'a [Base],
    /// The table has the pairs that span this many bases, and some that span up to [`BLOCK`] more.
    pub span: usize,
    least_branch: f32,
    least_reported: f32,
    control: &'a Control<'a>,
}

impl<'a> Fold<'a> {
    pub fn new(
        model: &'a EnergyModel,
        weights: &'a Weights,
        bases: &'a [Base],
        control: &'a Control<'a>,
    ) -> Self {
        let span = (MOST_CELLS / bases.len()).clamp(LONG_SPAN, WIDEST_SPAN);
        let least_reported = LEAST_PAIR as f32;
        Self { model, weights, bases, span, least_branch: LEAST_BRANCH, least_reported, control }
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> u64 {
        let (n, span) = (self.bases.len() as u64, self.span.min(self.bases.len()) as u64);
        8 * (n * (span + 2 * BLOCK as u64) - span * span / 2) + 1600 * n
    }

    /// The columns that the tables hold for row `i`.
    #[inline(always)]
    fn stored(&self, i: usize) -> Range<usize> {
        let end = (i + self.span).min(self.bases.len()).next_multiple_of(BLOCK);
        i.saturating_sub(2) / BLOCK * BLOCK..end
    }

    /// For each row, where its column 0 would be in a table; and a table of zeros.
    fn table(&self) -> (Vec<usize>, Aligned<f32>) {
        let mut size = BLOCK;
        let origin = |i: usize| {
            size += self.stored(i).len();
            size.wrapping_sub(self.stored(i).end)
        };
        let origins = (0..=self.bases.len()).map(origin).collect();
        (origins, Aligned::filled(0.0, size))
    }
}

impl WithSimd for &Fold<'_> {
    /// The sorted pairs and the free energy, or `None` if single precision could not hold them.
    type Output = Result<Option<(Vec<Pair>, f64)>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let profiles = Profiles::new(simd, self.weights, self.bases);
        let inside = inside::inside(simd, self, &profiles)?;
        let log_total: f64 = inside.suffixes.iter().map(|&z| f64::from(z.ln())).sum();
        if !log_total.is_finite() {
            return Ok(None);
        }
        let pairs = outside::outside(simd, self, &profiles, inside)?;
        Ok(pairs.map(|pairs| (pairs, -self.model.thermal_energy * log_total)))
    }
}
