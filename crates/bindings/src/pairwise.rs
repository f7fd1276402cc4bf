//! Aligning and scoring two RNAs.

use epmtools_core::pairwise::Alignment;
use epmtools_core::pairwise::anchoring;
use epmtools_core::pairwise::posterior::Weights;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::job::{Guide, Job};
use crate::method::Method;

/// A start and an exclusive end.
type Span = (usize, usize);

/// The probable matches `(i, k, p)` of two RNAs. There are several for each base and few callers
/// read them, so they become Python objects only on demand.
#[pyclass(frozen, module = "epmtools._core")]
pub struct Matches(pub Vec<(u32, u32, f64)>);

#[pymethods]
impl Matches {
    fn unpacked<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.0.iter().copied())
    }
}

/// The fields of `epmtools.Alignment` that the core fills.
#[derive(IntoPyObject)]
pub struct Aligned {
    rows: (String, String),
    structure: Option<String>,
    score: f64,
    normalized_score: f64,
    confidence: Option<Vec<f64>>,
    spans: (Span, Span),
    exclusions: (Vec<Span>, Vec<Span>),
    match_probabilities: Option<Matches>,
}

impl From<Alignment> for Aligned {
    fn from(alignment: Alignment) -> Self {
        let Alignment {
            rows,
            structure,
            score,
            normalized_score,
            confidence,
            spans,
            exclusions,
            match_probabilities,
        } = alignment;
        let span = |range: std::ops::Range<usize>| (range.start, range.end);
        let exclusions = exclusions.map(|ranges| ranges.into_iter().map(span).collect());
        Self {
            rows: rows.into(),
            structure,
            score,
            normalized_score,
            confidence,
            spans: spans.map(span).into(),
            exclusions: exclusions.into(),
            match_probabilities: match_probabilities.map(Matches),
        }
    }
}

/// The best alignment of two RNAs, or if `ranked` the best few. Scores are in the engine's unit.
#[pyfunction]
pub fn align_pair(
    py: Python,
    job: Job,
    guide: &Guide,
    method: &Method,
    ranked: bool,
) -> PyResult<Vec<Aligned>> {
    let found = job.run(py, |job, control| method.core().align(job, &guide.0, ranked, control))?;
    Ok(found.into_iter().map(Aligned::from).collect())
}

/// The score that `align_pair` gives, without the work that only the alignment needs.
#[pyfunction]
pub fn score_pair(py: Python, job: Job, guide: &Guide, method: &Method) -> PyResult<f64> {
    job.run(py, |job, control| method.core().score(job, &guide.0, control))
}

/// The sorted `(i, k, probability)` of matches under the `posterior` method, from 0.0001 up.
#[pyfunction]
pub fn match_probabilities(py: Python, job: Job, guide: &Guide) -> PyResult<Vec<(u32, u32, f32)>> {
    job.run(py, |job, control| {
        let known = Weights::built_in(job.mode).pair_probabilities(job.task(&guide.0), control)?;
        Ok(known.matches().iter().map(|found| (found.i, found.k, found.p)).collect())
    })
}

/// Those of some `matches` that are probable enough to be anchors. The RNAs must be folded.
#[pyfunction]
pub fn supported_matches(
    py: Python,
    job: Job,
    matches: Vec<(usize, usize)>,
) -> PyResult<Vec<(usize, usize)>> {
    job.run(py, |job, control| {
        anchoring::supported(job.rnas.map(|x| x.folded()), job.mode, matches, control)
    })
}

/// How many of the probable matches the job's anchors rule out, and how many there are.
#[pyfunction]
pub fn contradicted_matches(py: Python, job: Job) -> PyResult<(usize, usize)> {
    job.run(py, |job, control| {
        anchoring::contradicted(job.rnas.map(|x| x.folded()), job.mode, job.anchors, control)
    })
}
