//! The alignment methods with their scores, as Python describes them.

use epmtools_core::pairwise::{
    self, EditCosts, Flavour, Mulora, ProfileScoring, Ranking, SankoffScoring, Substitution,
};
use pyo3::prelude::*;

use crate::fitting::Weights;
use crate::run::exception;

/// Substitution scores for bases and for base pairs.
#[pyclass(frozen, module = "epmtools._core")]
pub struct Ribosum(pairwise::Ribosum);

#[pymethods]
impl Ribosum {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        pairwise::Ribosum::parse(text).map(Self).map_err(exception)
    }

    /// Whether the scores come from the file's frequencies.
    fn is_derived(&self) -> bool {
        self.0.is_derived()
    }
}

/// The scores of `sankoff` and `mulora`, in the whole numbers that the engine works with.
#[derive(FromPyObject)]
struct EngineScores {
    identity: Option<(i32, i32)>,
    table: Option<Py<Ribosum>>,
    gap_open: i32,
    gap_extend: i32,
    structure_weight: i32,
    tau: i32,
    min_probability: f64,
    lonely_pairs: bool,
    exclusion: Option<i32>,
    min_exclusion: usize,
    best: usize,
    reuse_penalty: Option<i32>,
    rules: Rules,
}

/// [`pairwise::Rules`] describes the fields.
#[derive(FromPyObject)]
struct Rules {
    free_ends: Option<[bool; 4]>,
    max_span_difference: Option<usize>,
    max_end_shift: Option<usize>,
    expected_probability: Option<f64>,
    code_scores: Option<(i32, i32)>,
}

impl EngineScores {
    fn scoring(&self, log_odds: bool) -> SankoffScoring<'_> {
        let substitution = match (self.identity, &self.table) {
            (Some((matched, mismatched)), _) => Substitution::Identity { matched, mismatched },
            (None, Some(table)) => Substitution::Ribosum(&table.get().0),
            (None, None) => Substitution::Ribosum(pairwise::Ribosum::built_in()),
        };
        SankoffScoring {
            substitution,
            gap_open: self.gap_open,
            gap_extend: self.gap_extend,
            structure_weight: self.structure_weight,
            log_odds,
            tau: self.tau,
            min_probability: self.min_probability,
            lonely_pairs: self.lonely_pairs,
            exclusion: self.exclusion,
            least_exclusion: self.min_exclusion,
            rules: pairwise::Rules {
                free_ends: self.rules.free_ends,
                max_span_difference: self.rules.max_span_difference,
                max_end_shift: self.rules.max_end_shift,
                expected_probability: self.rules.expected_probability,
                code_scores: self.rules.code_scores,
            },
        }
    }

    fn ranking(&self) -> Ranking {
        Ranking { count: self.best, reuse_penalty: self.reuse_penalty }
    }
}

/// A way to align RNAs, with its scores. It serves pairs, score matrices and families.
#[pyclass(frozen, module = "epmtools._core")]
pub struct Method(Owned);

/// The core's method borrows its weights and tables, so this keeps their Python objects alive.
enum Owned {
    Posterior(Option<Py<Weights>>),
    Sankoff(EngineScores),
    Mulora {
        scores: EngineScores,
        narrowed: bool,
        min_conservation: f64,
        min_frequency: f64,
    },
    /// A method that borrows nothing.
    Plain(pairwise::Method<'static>),
}

#[pymethods]
impl Method {
    /// Without `weights`, the built-in ones are used.
    #[staticmethod]
    fn posterior(weights: Option<Py<Weights>>) -> Self {
        Self(Owned::Posterior(weights))
    }

    #[staticmethod]
    fn sankoff(scores: EngineScores) -> Self {
        Self(Owned::Sankoff(scores))
    }

    #[staticmethod]
    fn mulora(
        scores: EngineScores,
        narrowed: bool,
        min_conservation: f64,
        min_frequency: f64,
    ) -> Self {
        Self(Owned::Mulora { scores, narrowed, min_conservation, min_frequency })
    }

    #[staticmethod]
    fn gassp(r#match: f64, mismatch: f64, gap: f64, ratio: f64) -> Self {
        Self::profile(r#match, mismatch, gap, Flavour::Gassp { ratio })
    }

    #[staticmethod]
    fn lassp(r#match: f64, mismatch: f64, gap: f64, length_penalty: f64) -> Self {
        Self::profile(r#match, mismatch, gap, Flavour::Lassp { length_penalty })
    }

    #[staticmethod]
    fn edit(
        base_mismatch: f64,
        base_deletion: f64,
        arc_mismatch: f64,
        arc_breaking: f64,
        arc_removing: f64,
    ) -> Self {
        let costs =
            EditCosts { base_mismatch, base_deletion, arc_mismatch, arc_breaking, arc_removing };
        Self(Owned::Plain(pairwise::Method::Edit(costs)))
    }
}

impl Method {
    fn profile(matched: f64, mismatched: f64, gap: f64, flavour: Flavour) -> Self {
        let scoring = ProfileScoring { matched, mismatched, gap, flavour };
        Self(Owned::Plain(pairwise::Method::Profile(scoring)))
    }

    /// This method as the core takes it.
    pub fn core(&self) -> pairwise::Method<'_> {
        match &self.0 {
            Owned::Posterior(weights) => {
                pairwise::Method::Posterior(weights.as_ref().map(|given| &given.get().0))
            }
            Owned::Sankoff(scores) => {
                pairwise::Method::Sankoff(scores.scoring(false), scores.ranking())
            }
            Owned::Mulora { scores, narrowed, min_conservation, min_frequency } => {
                pairwise::Method::Mulora(Mulora {
                    scoring: scores.scoring(true),
                    ranking: scores.ranking(),
                    narrowed: *narrowed,
                    min_conservation: *min_conservation,
                    min_frequency: *min_frequency,
                })
            }
            Owned::Plain(method) => *method,
        }
    }
}
