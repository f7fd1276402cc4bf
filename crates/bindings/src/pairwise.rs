//! The methods that align two RNAs.

use epmtools_core::pairwise::{
    self, Alignment, EditCosts, Flavour, Merit, ProfileScoring, SankoffScoring, Substitution,
};
use pyo3::prelude::*;

use crate::fitting::Weights;
use crate::job::{Guide, Job};
use crate::run::exception;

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

#[pyclass(frozen, module = "epmtools._core")]
pub struct Ribosum(pairwise::Ribosum);

#[pymethods]
impl Ribosum {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        pairwise::Ribosum::parse(text).map(Self).map_err(exception)
    }
}

#[derive(FromPyObject)]
pub struct SankoffScores {
    r#match: Option<i32>,
    mismatch: Option<i32>,
    gap_open: i32,
    gap_extend: i32,
    structure_weight: i32,
    tau: i32,
}

#[pyfunction]
pub fn sankoff(
    py: Python,
    job: Job,
    guide: &Guide,
    scores: SankoffScores,
    table: Option<&Ribosum>,
    min_probability: f64,
    exclusion: Option<i32>,
) -> PyResult<Aligned> {
    let SankoffScores { gap_open, gap_extend, structure_weight, tau, .. } = scores;
    let substitution = match (scores.r#match.zip(scores.mismatch), table) {
        (Some((matched, mismatched)), _) => Substitution::Identity { matched, mismatched },
        (None, Some(table)) => Substitution::Ribosum(&table.0),
        (None, None) => Substitution::Ribosum(pairwise::Ribosum::built_in()),
    };
    let scoring = SankoffScoring {
        substitution,
        gap_open,
        gap_extend,
        structure_weight,
        tau,
        min_probability,
        lonely_pairs: job.lonely_pairs,
        exclusion,
    };
    job.resources.run(py, |control| {
        let rnas = job.folded()?;
        let solution = scoring.align(rnas, &guide.0, job.mode, control)?;
        Ok(Alignment::of_solution(rnas, &solution, job.mode).into())
    })
}

#[pyfunction]
pub fn edit(py: Python, job: Job, guide: &Guide, costs: &Bound<PyAny>) -> PyResult<Aligned> {
    let get = |name: &str| costs.getattr(name)?.extract::<f64>();
    let costs = EditCosts {
        base_mismatch: get("base_mismatch")?,
        base_deletion: get("base_deletion")?,
        arc_mismatch: get("arc_mismatch")?,
        arc_breaking: get("arc_breaking")?,
        arc_removing: get("arc_removing")?,
    };
    job.resources.run(py, |control| {
        let rnas = job.folded()?;
        let (score, solution) = costs.align(rnas, guide.0.band(), control)?;
        Ok(Alignment { score, ..Alignment::of_solution(rnas, &solution, job.mode) }.into())
    })
}

fn profile_scoring(scores: &Bound<PyAny>) -> PyResult<ProfileScoring> {
    let get = |name: &str| scores.getattr(name)?.extract::<f64>();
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
        weights.map_or_else(|| pairwise::posterior::Weights::built_in(), |given| &given.0);
    job.resources.run(py, |control| {
        let (path, confidence) = job.with_task(guide, |task| weights.align(task, control))?;
        let merit = Merit::Confidence(&confidence);
        Ok(Alignment::of_path(job.folded()?, &path, merit, job.mode, job.lonely_pairs, control)?
            .into())
    })
}

#[pyfunction]
pub fn match_probabilities(py: Python, job: Job, guide: &Guide) -> PyResult<Vec<(u32, u32, f32)>> {
    let weights = pairwise::posterior::Weights::built_in();
    job.resources.run(py, |control| {
        let known = job.with_task(guide, |task| weights.match_probabilities(task, control))?;
        Ok(known.matches().iter().map(|found| (found.i, found.k, found.p)).collect())
    })
}
