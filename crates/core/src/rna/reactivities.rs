//! SHAPE reactivities, and the pseudo-energies that Deigan et al. (2009) derive from them.
//!
//! A SHAPE reagent marks flexible bases. So each of the four bases of two stacked pairs adds
//! `1.8 ln(r + 1) - 0.6` kcal/mol: a reward if it hardly reacted, and a penalty if it did.

use crate::Result;
use crate::error::refuse;

/// In kcal/mol.
const SLOPE: f64 = 1.8;
/// In kcal/mol.
const INTERCEPT: f64 = -0.6;

/// For each base of an RNA, its normalised reactivity, if it has one.
#[derive(Debug, Clone, PartialEq)]
pub struct Reactivities(Vec<Option<f64>>);

impl Reactivities {
    /// Checks the values of an RNA of `length` bases.
    pub fn new(length: usize, values: Vec<Option<f64>>) -> Result<Self> {
        if let Some(at) = values.iter().position(|value| value.is_some_and(|x| !x.is_finite())) {
            refuse!("the reactivity at position {} (counted from 1) is not finite", at + 1);
        }
        let reactivities = Self(values);
        reactivities.check_length(length)?;
        Ok(reactivities)
    }

    /// Refuses an RNA of another length.
    pub(crate) fn check_length(&self, length: usize) -> Result<()> {
        if self.0.len() != length {
            refuse!("there are {} reactivities for {length} bases; give one a base", self.0.len());
        }
        Ok(())
    }

    /// What a base adds to each stack that it is in, in kcal/mol. As in ViennaRNA, it is rounded to
    /// two decimals, and a negative reactivity counts as none.
    pub fn stacking_energy(&self, position: usize) -> f64 {
        let measured = self.0[position].filter(|&reactivity| reactivity >= 0.0);
        measured.map_or(0.0, |x| (100.0 * (SLOPE * x.ln_1p() + INTERCEPT)).round() / 100.0)
    }
}
