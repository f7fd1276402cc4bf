//! The probability of each match, summed over all alignments in a band by the forward-backward
//! algorithm. The model is a conditional random field (CRF): the probability of an alignment is the
//! product of the weights of its matches and gaps, divided by the sum `Z` over all alignments.
//!
//! There are two classes `c` of affine gaps, whose weights depend on the place. With `w` the weight
//! of a match, and `X` and `Y` the gaps that use up bases of A and of B:
//!
//! ```text
//! M(i,k)   = w(i,k) * H(i-1,k-1) + begin(i,k)                       H = M + all X + all Y
//! X_c(i,k) = extend(i) * (X_c(i-1,k) + open(i) * site(k) * (M + all Y)(i-1,k))
//! Y_c(i,k) = extend(k) * (Y_c(i,k-1) + open(k) * site(i) * (M + all X)(i,k-1))
//! Z        = sum of H(i,k) * end(i,k)
//! ```
//!
//! Vectors run across the band, along the cells with one sum `i + k`. Time and memory are linear in
//! the band, or in the part of it that [`Field::narrowed_marginals`] keeps.
#![allow(unsafe_code)]

mod backward;
mod forward;
mod layout;
mod slabs;

use std::marker::PhantomData;

pub use slabs::{Listed, MatchWeights, OVERHANG, SLAB, Slab};

use super::{Band, Match, Mode};
use crate::error::refuse;
use crate::simd::{Real, Simd, WithSimd};
use crate::{Control, Result};
use layout::Layout;

/// After halving the log weights this often, none differs from 0 by enough to matter.
const MOST_HALVINGS: i32 = 16;

/// The number of gap classes.
pub const CLASSES: usize = 2;

/// The log weights at one boundary of an RNA; boundary `i` lies before base `i`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Boundary {
    /// For a gap opposite the base after this boundary.
    pub extend: [f32; CLASSES],
    /// In addition, if that base is the first of its gap.
    pub open: [f32; CLASSES],
    /// For inserting bases of the other RNA here.
    pub site: [f32; CLASSES],
    /// For beginning the alignment here.
    pub begin: f32,
    /// For ending the alignment here.
    pub end: f32,
}

/// A distribution over alignments.
#[derive(Clone)]
pub struct Field<'a> {
    /// The cells allowed.
    pub band: &'a Band,
    /// Where alignments may begin and end.
    pub mode: Mode,
    /// The weight of each match.
    pub matches: &'a dyn MatchWeights,
    /// The `n + 1` boundaries of A and the `m + 1` of B.
    pub boundaries: [Vec<Boundary>; 2],
}

/// What forward-backward finds.
#[derive(Debug, Clone)]
pub struct Marginals {
    /// `ln Z`.
    pub log_partition: f64,
    /// The probable matches, sorted.
    pub matches: Vec<Match>,
    /// If asked for, how often each weight of each boundary is used, on average. These and
    /// `matches` are the derivatives of `ln Z` by the log weights.
    pub boundaries: [Vec<Boundary>; 2],
}

impl Field<'_> {
    /// The matches whose probability is above `least`.
    pub fn marginals(&self, least: f32, control: &Control) -> Result<Marginals> {
        self.in_any_precision(Settings { least, halvings: 0, narrows: false }, control)
    }

    /// The same, but the forward pass leaves the cells that have fallen far behind. Related RNAs then
    /// take a time linear in their length. A path that would have caught up later is lost, as when
    /// both RNAs have a long insertion, so the caller must judge the result.
    pub fn narrowed_marginals(&self, least: f32, control: &Control) -> Result<Marginals> {
        self.in_any_precision(Settings { least, halvings: 0, narrows: true }, control)
    }

    /// As [`Self::marginals`], and the use of boundaries.
    pub fn expectations(&self, least: f32, control: &Control) -> Result<Marginals> {
        self.band.require(64, control)?;
        let settings = Settings { least, halvings: 0, narrows: false };
        let found = match self.passes::<f32, true>(settings, control)? {
            None => self.passes::<f64, true>(settings, control)?,
            found => found,
        };
        found.map_or_else(|| refuse!("the weights of the alignments are out of range"), Ok)
    }

    fn in_any_precision(&self, settings: Settings, control: &Control) -> Result<Marginals> {
        self.band.require(8, control)?;
        if let Some(marginals) = self.passes::<f32, false>(settings, control)? {
            return Ok(marginals);
        }
        self.band.require(12, control)?;
        // Even `f64` may not hold the weights: rival alignments differ by a factor of over e^700
        // within a diagonal, as when long identical blocks are swapped. Halving all log weights keeps
        // their order, and probabilities that were so extreme stay close to 0 or 1.
        for halvings in 0..=MOST_HALVINGS {
            if let Some(found) =
                self.passes::<f64, false>(Settings { halvings, ..settings }, control)?
            {
                return Ok(found);
            }
        }
        refuse!("no alignment within the band has any weight")
    }

    fn passes<T: Real, const COUNTS: bool>(
        &self,
        settings: Settings,
        control: &Control,
    ) -> Result<Option<Marginals>> {
        control.level.run(Passes::<T, COUNTS>(self, settings, control, PhantomData))
    }
}

/// How the passes run.
#[derive(Debug, Clone, Copy)]
struct Settings {
    /// Only more probable matches are reported.
    least: f32,
    /// How often all log weights are halved.
    halvings: i32,
    /// Whether the forward pass leaves the cells that have fallen far behind.
    narrows: bool,
}

/// Both passes in precision `T`. They give `None` if its range was too small.
struct Passes<'a, T, const COUNTS: bool>(&'a Field<'a>, Settings, &'a Control<'a>, PhantomData<T>);

impl<T: Real, const COUNTS: bool> WithSimd for Passes<'_, T, COUNTS> {
    type Output = Result<Option<Marginals>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self(field, settings, control, _) = self;
        let layout = Layout::new(simd, field, layout::power_of_two(-settings.halvings));
        let mut sums = forward::forward::<T, S, COUNTS>(simd, field, &layout, settings, control)?;
        if !sums.log_partition.is_finite() {
            return Ok(None);
        }
        let counts = backward::backward::<T, S, COUNTS>(simd, field, &layout, &mut sums, control)?;
        let Some(boundaries) = counts else { return Ok(None) };
        let matches = backward::probable(simd, &sums, field.band.lengths().0, settings.least);
        Ok(Some(Marginals { log_partition: sums.log_partition, matches, boundaries }))
    }
}

impl Boundary {
    /// The number of weights.
    pub const WEIGHTS: usize = 3 * CLASSES + 2;

    /// The weights in the order of the fields.
    pub fn to_array(self) -> [f32; Self::WEIGHTS] {
        let Self { extend, open, site, begin, end } = self;
        [extend[0], extend[1], open[0], open[1], site[0], site[1], begin, end]
    }

    /// The inverse of [`Self::to_array`].
    pub fn from_array([a, b, c, d, e, f, begin, end]: [f32; Self::WEIGHTS]) -> Self {
        Self { extend: [a, b], open: [c, d], site: [e, f], begin, end }
    }
}
