//! The scores of each method, as Python describes them.

use epmtools_core::pairwise::{
    self, EditCosts, Flavour, ProfileScoring, SankoffScoring, Substitution,
};
use pyo3::prelude::*;

use crate::run::exception;

#[pyclass(frozen, module = "epmtools._core")]
pub struct Ribosum(pairwise::Ribosum);

#[pymethods]
impl Ribosum {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        pairwise::Ribosum::parse(text).map(Self).map_err(exception)
    }
}

/// Those of `sankoff` and `mulora`.
#[derive(FromPyObject)]
pub struct EngineScores {
    identity: Option<(i32, i32)>,
    table: Option<Py<Ribosum>>,
    gap_open: i32,
    gap_extend: i32,
    structure_weight: i32,
    log_odds: bool,
    tau: i32,
    min_probability: f64,
    exclusion: Option<i32>,
    min_exclusion: usize,
    pub best: usize,
    pub reuse_penalty: Option<i32>,
}

impl EngineScores {
    pub fn scoring(&self, lonely_pairs: bool) -> SankoffScoring<'_> {
        let &Self {
            gap_open,
            gap_extend,
            structure_weight,
            log_odds,
            tau,
            min_probability,
            exclusion,
            ..
        } = self;
        let substitution = match (self.identity, &self.table) {
            (Some((matched, mismatched)), _) => Substitution::Identity { matched, mismatched },
            (None, Some(table)) => Substitution::Ribosum(&table.get().0),
            (None, None) => Substitution::Ribosum(pairwise::Ribosum::built_in()),
        };
        let least_exclusion = self.min_exclusion;
        SankoffScoring {
            substitution,
            gap_open,
            gap_extend,
            structure_weight,
            log_odds,
            tau,
            min_probability,
            lonely_pairs,
            exclusion,
            least_exclusion,
        }
    }
}

pub fn number(object: &Bound<PyAny>, name: &str) -> PyResult<f64> {
    object.getattr(name)?.extract()
}

pub fn profile_scoring(scores: &Bound<PyAny>) -> PyResult<ProfileScoring> {
    let get = |name| number(scores, name);
    let flavour = match scores.hasattr("ratio")? {
        true => Flavour::Gassp { ratio: get("ratio")? },
        false => Flavour::Lassp { length_penalty: get("length_penalty")? },
    };
    Ok(ProfileScoring {
        matched: get("match")?,
        mismatched: get("mismatch")?,
        gap: get("gap")?,
        flavour,
    })
}

pub fn edit_costs(costs: &Bound<PyAny>) -> PyResult<EditCosts> {
    Ok(EditCosts {
        base_mismatch: number(costs, "base_mismatch")?,
        base_deletion: number(costs, "base_deletion")?,
        arc_mismatch: number(costs, "arc_mismatch")?,
        arc_breaking: number(costs, "arc_breaking")?,
        arc_removing: number(costs, "arc_removing")?,
    })
}
