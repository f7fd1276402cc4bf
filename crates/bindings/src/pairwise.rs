//! The methods that align two RNAs.

use epmtools_core::pairwise::{self, Alignment, Merit};
use pyo3::prelude::*;

use crate::fitting::Weights;
use crate::job::{Guide, Job};
use crate::scoring::{EngineScores, edit_costs, profile_scoring};

type Span = (usize, usize);

/// The fields of `epmtools.Alignment` that the core fills.
#[derive(IntoPyObject)]
pub struct Aligned {
    rows: (String, String),
    structure: String,
    score: f64,
    normalized_score: f64,
    confidence: Option<Vec<f64>>,
    spans: (Span, Span),
    exclusions: (Vec<Span>, Vec<Span>),
}

impl From<Alignment> for Aligned {
    fn from(alignment: Alignment) -> Self {
        let Alignment { rows, structure, score, normalized_score, confidence, spans, exclusions } =
            alignment;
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
        }
    }
}

/// The best alignment, or if `ranked` the best few.
#[pyfunction]
pub fn sankoff(
    py: Python,
    job: Job,
    guide: &Guide,
    scores: EngineScores,
    ranked: bool,
) -> PyResult<Vec<Aligned>> {
    job.resources.run(py, |control| {
        let rnas = job.folded()?;
        let problem = scores.scoring(job.lonely_pairs).problem(
            rnas,
            &guide.0,
            job.mode,
            job.motifs(),
            control,
        )?;
        let found = match ranked {
            true => problem.ranked(scores.best, scores.reuse_penalty, control)?,
            false => vec![problem.solve(control)?],
        };
        Ok(found
            .iter()
            .map(|solution| Alignment::of_solution(rnas, solution, job.mode).into())
            .collect())
    })
}

#[pyfunction]
pub fn edit(py: Python, job: Job, guide: &Guide, costs: &Bound<PyAny>) -> PyResult<Aligned> {
    let costs = edit_costs(costs)?;
    job.resources.run(py, |control| {
        let rnas = job.folded()?;
        let (score, solution) = costs.align(rnas, guide.0.band(), control)?;
        Ok(Alignment { score, ..Alignment::of_solution(rnas, &solution, job.mode) }.into())
    })
}

#[pyfunction]
pub fn profile_align(
    py: Python,
    job: Job,
    guide: &Guide,
    scores: &Bound<PyAny>,
) -> PyResult<Aligned> {
    let scoring = profile_scoring(scores)?;
    job.resources.run(py, |control| {
        let (score, path) =
            job.with_profiles(|rnas| scoring.align(rnas, guide.0.band(), job.mode, control))?;
        Ok(Alignment::of_path(
            job.folded()?,
            &path,
            Merit::Score(score),
            job.mode,
            job.lonely_pairs,
            control,
        )?
        .into())
    })
}

#[pyfunction]
pub fn profile_score(py: Python, job: Job, guide: &Guide, scores: &Bound<PyAny>) -> PyResult<f64> {
    let scoring = profile_scoring(scores)?;
    job.resources.run(py, |control| {
        job.with_profiles(|rnas| scoring.score(rnas, guide.0.band(), job.mode, control))
    })
}

/// `weights` are for fitting; by default the built-in ones.
#[pyfunction]
pub fn posterior(
    py: Python,
    job: Job,
    guide: &Guide,
    weights: Option<&Weights>,
) -> PyResult<Aligned> {
    let weights =
        weights.map_or_else(|| pairwise::posterior::Weights::built_in(job.mode), |given| &given.0);
    job.resources.run(py, |control| {
        let (path, confidence) = job.with_task(guide, |task| weights.align(task, control))?;
        let merit = Merit::Confidence(&confidence);
        Ok(Alignment::of_path(job.folded()?, &path, merit, job.mode, job.lonely_pairs, control)?
            .into())
    })
}

#[pyfunction]
pub fn match_probabilities(py: Python, job: Job, guide: &Guide) -> PyResult<Vec<(u32, u32, f32)>> {
    let weights = pairwise::posterior::Weights::built_in(job.mode);
    job.resources.run(py, |control| {
        let known = job.with_task(guide, |task| weights.match_probabilities(task, control))?;
        Ok(known.matches().iter().map(|found| (found.i, found.k, found.p)).collect())
    })
}
