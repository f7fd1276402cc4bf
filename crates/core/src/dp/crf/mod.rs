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
//! Rows are vectorised, `Y` by a scan within the register, and each row has its own scale. Time
//! and memory are linear in the band.

mod passes;
mod row_gaps;

use super::{Band, Mode};
use crate::{Control, Result};
use passes::Passes;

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
#[derive(Debug, Clone)]
pub struct Field<'a> {
    /// The cells allowed.
    pub band: &'a Band,
    /// Where alignments may begin and end.
    pub mode: Mode,
    /// The weight of each match, not its log, from [`Band::tabulate`].
    pub matches: Vec<f32>,
    /// The `n + 1` boundaries of A and the `m + 1` of B.
    pub boundaries: [Vec<Boundary>; 2],
}

/// What forward-backward finds.
#[derive(Debug, Clone)]
pub struct Marginals {
    /// `ln Z`.
    pub log_partition: f64,
    /// The probability of each match, as a table over the band.
    pub matches: Vec<f32>,
    /// If asked for, how often each weight of each boundary is used, on average. These and
    /// `matches` are the derivatives of `ln Z` by the log weights.
    pub boundaries: [Vec<Boundary>; 2],
}

impl Field<'_> {
    /// The probabilities of matches.
    pub fn marginals(&self, control: &Control) -> Result<Marginals> {
        self.run::<false>(control)
    }

    /// The probabilities of matches, and the use of boundaries.
    pub fn expectations(&self, control: &Control) -> Result<Marginals> {
        self.run::<true>(control)
    }

    fn run<const COUNTS: bool>(&self, control: &Control) -> Result<Marginals> {
        self.band.require(8, control)?;
        if let Some(marginals) = control.level.run(Passes::<f32, COUNTS>::new(self, control))? {
            return Ok(marginals);
        }
        self.band.require(16, control)?;
        if let Some(marginals) = control.level.run(Passes::<f64, COUNTS>::new(self, control))? {
            return Ok(marginals);
        }
        // Even `f64` cannot hold the weights: rival alignments differ by a factor of over e^700
        // within a row, as when long identical blocks are swapped. Halving all log weights keeps
        // their order, and probabilities that were so extreme stay close to 0 or 1.
        let mut flatter = self.clone();
        flatter.matches.iter_mut().for_each(|weight| *weight = weight.sqrt());
        for boundary in flatter.boundaries.iter_mut().flatten() {
            *boundary = Boundary::from_array(boundary.to_array().map(|weight| weight / 2.0));
        }
        if flatter.boundaries == self.boundaries {
            crate::error::refuse!("no alignment within the band has any weight");
        }
        flatter.run::<COUNTS>(control)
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
