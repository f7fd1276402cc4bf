//! Base-pair probabilities by McCaskill's partition function (1990), in O(n w²) time and O(n w)
//! memory for `n` bases and pairs that span at most `w`.
//!
//! ```
//! use epmtools_core::fold::{EnergyModel, Folding, Parameters};
//! use epmtools_core::{Control, rna::Sequence, simd::Level};
//!
//! let model = EnergyModel::new(&Parameters::turner_2004(), 37.0)?;
//! let hairpin = Sequence::parse("GGGGAAAACCCC")?;
//! let ensemble = Folding::new(&model).fold(&hairpin, None, &Control::new(Level::best()))?;
//! assert_eq!(ensemble.pairs.centroid(), "((((....))))");
//! # Ok::<(), epmtools_core::Error>(())
//! ```

mod aligned;
mod candidates;
mod inside;
mod interior;
mod local;
mod loops;
mod model;
mod multiloop;
mod outside;
mod parameters;
mod quick;

use std::ops::Range;

pub use aligned::{AlignedLoops, AlignedRow, Averaging, GAP};
pub use local::LocalFold;
pub use model::EnergyModel;
pub use parameters::Parameters;
pub use quick::Weights as QuickWeights;

use crate::error::refuse;
use crate::rna::{Base, Constraint, LONG, Pair, PairProbabilities, Reactivities};
use crate::simd::{Real, Simd, WithSimd};
use crate::{Control, Result};
use candidates::Candidates;

/// The span to which [`Folding::bounded_if_long`] limits the pairs of a [`LONG`] RNA.
pub const LONG_SPAN: usize = 300;

const CURE: &str = "limit the span of pairs `max_span`";

/// How to fold.
#[derive(Debug, Clone, Copy)]
pub struct Folding<'a> {
    /// The weights of loops.
    pub model: &'a EnergyModel,
    /// The most bases from one end of a pair to the other, both included.
    pub max_span: Option<usize>,
    /// Whether [`Self::fold`] limits the span to [`LONG_SPAN`] for a [`LONG`] RNA, if there is no
    /// `max_span`. An RNA with a constraint is exempt, since that may ask for longer pairs.
    pub bounded_if_long: bool,
    /// With these, [`Self::fold`] approximates, which is enough to align by. It then takes only the
    /// model from these options. An RNA with a constraint or with reactivities is exempt.
    pub quick: Option<&'a QuickWeights>,
    /// If false, pairs that could not stack on either side are left out, as in `RNAfold -p --noLP`.
    pub lonely_pairs: bool,
    /// Less probable pairs are not reported.
    pub min_probability: f64,
    /// The SHAPE data of the one RNA that is folded. Shuffles and other RNAs must not get them.
    pub reactivities: Option<&'a Reactivities>,
}

/// The Boltzmann ensemble of an RNA's structures.
#[derive(Debug, Clone, PartialEq)]
pub struct Ensemble {
    /// Rounded to six decimals, so that a saved fold is the fold itself.
    pub pairs: PairProbabilities,
    /// In kcal/mol, with the pseudo-energies of any reactivities.
    pub free_energy: f64,
}

impl<'a> Folding<'a> {
    /// Any span, lonely pairs allowed, and pairs reported down to 0.0001.
    pub fn new(model: &'a EnergyModel) -> Self {
        Self {
            model,
            max_span: None,
            bounded_if_long: false,
            quick: None,
            lonely_pairs: true,
            min_probability: 1e-4,
            reactivities: None,
        }
    }

    /// Folds a sequence, under a constraint that was parsed for it.
    pub fn fold(
        &self,
        sequence: &[Base],
        constraint: Option<&Constraint>,
        control: &Control,
    ) -> Result<Ensemble> {
        if let Some(weights) = self.quick
            && constraint.is_none()
            && self.reactivities.is_none()
        {
            return self.fold_quickly(weights, sequence, control);
        }
        let bounded = self.bounded_if_long && sequence.len() > LONG && constraint.is_none();
        let folding = Self { max_span: self.max_span.or(bounded.then_some(LONG_SPAN)), ..*self };
        let (pairs, free_energy) =
            folding.fold_window(sequence, 0..sequence.len(), constraint, control)?;
        Ok(Ensemble { pairs: rounded(sequence.len(), pairs), free_energy })
    }

    fn fold_quickly(
        &self,
        weights: &QuickWeights,
        sequence: &[Base],
        control: &Control,
    ) -> Result<Ensemble> {
        let (n, fold) = (sequence.len(), quick::Fold::new(self.model, weights, sequence, control));
        control.require(fold.bytes(), || format!("folding {n} bases"), CURE)?;
        let exactly =
            Self { max_span: Some(fold.span), min_probability: quick::LEAST_PAIR, ..*self };
        let (pairs, free_energy) = match control.level.run(&fold)? {
            Some(found) => found,
            None => exactly.fold_window(sequence, 0..n, None, control)?,
        };
        let pairs =
            quick::with_far_helices(pairs, sequence, self.model, fold.span, quick::LEAST_PAIR);
        Ok(Ensemble { pairs: rounded(n, pairs), free_energy })
    }

    /// The pairs, counted from the window's start, and the free energy.
    fn fold_window(
        &self,
        sequence: &[Base],
        window: Range<usize>,
        constraint: Option<&Constraint>,
        control: &Control,
    ) -> Result<(Vec<Pair>, f64)> {
        self.reactivities.map_or(Ok(()), |data| data.check_length(sequence.len()))?;
        let n = window.len() as u64;
        let span = self.max_span.map_or(n, |span| n.min(span as u64));
        let cells = n * (span + 128) - span * span / 2;
        // Two tables, and a weight and a position for at most every second cell.
        let require = |float: u64| {
            let bytes = cells * (5 * float + 4) / 2 + n * 200 * float;
            control.require(bytes, || format!("folding {n} bases"), CURE)
        };
        require(4)?;
        let rna = Candidates::new(sequence, window, constraint, self);
        if let Some(result) = control.level.run(Passes(self, &rna, control, 0_f32))? {
            return Ok(result);
        }
        require(8)?;
        match control.level.run(Passes(self, &rna, control, 0_f64))? {
            Some(result) => Ok(result),
            None if constraint.is_some() => refuse!("no structure meets the constraint"),
            None => refuse!("the weights of its structures differ by more than a float can hold"),
        }
    }
}

fn rounded(length: usize, mut pairs: Vec<Pair>) -> PairProbabilities {
    pairs.retain_mut(|pair| {
        pair.p = f64::from((pair.p.min(1.0) * 1e6 + 0.5) as u32) / 1e6;
        pair.p > 0.0
    });
    PairProbabilities::from_sorted(length, pairs)
}

/// Both passes, in the precision of the last field.
struct Passes<'a, T>(&'a Folding<'a>, &'a Candidates<'a>, &'a Control<'a>, T);

impl<T: Real> WithSimd for Passes<'_, T> {
    type Output = Result<Option<(Vec<Pair>, f64)>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self(folding, rna, control, _) = self;
        let inside = inside::inside::<T, S>(simd, folding.model, rna, control)?;
        let log_scale: f64 = inside.scales.iter().map(|&scale| scale.into().ln()).sum();
        let free_energy =
            folding.model.thermal_energy * (log_scale - inside.suffixes[0].into().ln());
        if !free_energy.is_finite() {
            return Ok(None);
        }
        let least = folding.min_probability;
        let pairs = outside::outside(simd, folding.model, rna, &inside, least, control)?;
        Ok(pairs.map(|pairs| (pairs, free_energy)))
    }
}
