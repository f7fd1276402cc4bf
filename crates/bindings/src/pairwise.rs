//! Bands, and the methods that align two RNAs.

use epmtools_core::pairwise::{
    self, Alignment, Anchors, Band, Flavour, Mode, Path, Profile, ProfileScoring, SankoffScoring,
    Substitution,
};
use epmtools_core::{Error, Result};
use pyo3::prelude::*;

use crate::rna::Rna;
use crate::run::{Resources, exception};

type Span = (usize, usize);

/// What every step of one alignment needs.
#[derive(FromPyObject)]
pub struct Job {
    rnas: [Py<Rna>; 2],
    #[pyo3(from_py_with = mode)]
    mode: Mode,
    anchors: Vec<(usize, usize)>,
    resources: Resources,
}

fn mode(name: &Bound<PyAny>) -> PyResult<Mode> {
    match name.extract()? {
        "global" => Ok(Mode::Global),
        "semiglobal" => Ok(Mode::Semiglobal),
        "local" => Ok(Mode::Local),
        other => Err(exception(Error::Input(format!("unknown mode {other:?}")))),
    }
}

impl Job {
    fn lengths(&self) -> (usize, usize) {
        (self.rnas[0].get().sequence.len(), self.rnas[1].get().sequence.len())
    }

    fn anchors(&self) -> Result<Anchors> {
        Anchors::new(self.anchors.clone(), self.lengths().0, self.lengths().1)
    }

    fn folded(&self) -> Result<[pairwise::Folded<'_>; 2]> {
        Ok([self.rnas[0].get().folded()?, self.rnas[1].get().folded()?])
    }

    fn with_profiles<T>(&self, work: impl FnOnce([Profile; 2]) -> Result<T>) -> Result<T> {
        let [a, b] = self.rnas.each_ref().map(Py::get);
        let unpaired = [a.unpaired_probabilities()?, b.unpaired_probabilities()?];
        work([Profile::new(&a.sequence, &unpaired[0])?, Profile::new(&b.sequence, &unpaired[1])?])
    }

    fn guide(&self, band: impl FnOnce(usize, usize, &Anchors) -> Result<Band>) -> PyResult<Guide> {
        let (n, m) = self.lengths();
        let anchored =
            self.anchors().and_then(|anchors| Ok(band(n, m, &anchors)?.anchored(&anchors)));
        anchored.map(|band| Guide(band.into())).map_err(exception)
    }
}

#[pyclass(frozen, module = "epmtools._core")]
pub struct Guide(pairwise::Guide);

#[pymethods]
impl Guide {
    #[staticmethod]
    fn full(job: Job) -> PyResult<Self> {
        job.guide(|n, m, _| Ok(Band::full(n, m)))
    }

    #[staticmethod]
    fn diagonal(job: Job, width: usize) -> PyResult<Self> {
        job.guide(|n, m, anchors| Ok(Band::diagonal(n, m, width, anchors)))
    }

    #[staticmethod]
    fn around(job: Job, rows: [String; 2], start: (usize, usize), width: usize) -> PyResult<Self> {
        job.guide(|n, m, _| match Path::from_rows(&rows[0], &rows[1], start)? {
            path if path.end().0 <= n && path.end().1 <= m => Ok(Band::around(&path, n, m, width)),
            _ => Err(Error::Input("the rows of the band are longer than the RNAs".into())),
        })
    }

    #[staticmethod]
    fn from_posteriors(py: Python, job: Job) -> PyResult<Self> {
        job.resources.run(py, |control| {
            pairwise::Guide::from_posteriors(job.folded()?, &job.anchors()?, job.mode, control)
                .map(Self)
        })
    }
}

/// The fields of `epmtools.Alignment` that the core fills.
#[derive(IntoPyObject)]
pub struct Aligned {
    rows: (String, String),
    structure: String,
    score: f64,
    spans: (Span, Span),
    exclusions: (Vec<Span>, Vec<Span>),
}

impl From<Alignment> for Aligned {
    fn from(Alignment { rows, structure, score, spans, exclusions }: Alignment) -> Self {
        let span = |range: std::ops::Range<usize>| (range.start, range.end);
        let exclusions = exclusions.map(|ranges| ranges.into_iter().map(span).collect());
        Self {
            rows: rows.into(),
            structure,
            score,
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
#[allow(clippy::too_many_arguments)]
pub fn sankoff(
    py: Python,
    job: Job,
    guide: &Guide,
    scores: SankoffScores,
    table: Option<&Ribosum>,
    min_probability: f64,
    lonely_pairs: bool,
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
        lonely_pairs,
        exclusion,
    };
    job.resources.run(py, |control| {
        let rnas = job.folded()?;
        let solution = scoring.align(rnas, &guide.0, job.mode, control)?;
        Ok(Alignment::of_solution(rnas.map(|rna| rna.bases), &solution, job.mode).into())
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
            job.with_profiles(|rnas| scoring.align(rnas, &guide.0.band, job.mode, control))?;
        Ok(Alignment::of_path(job.folded()?, &path, score, job.mode, control)?.into())
    })
}

#[pyfunction]
pub fn profile_score(py: Python, job: Job, guide: &Guide, scores: &Bound<PyAny>) -> PyResult<f64> {
    let scoring = profile_scoring(scores)?;
    job.resources.run(py, |control| {
        job.with_profiles(|rnas| scoring.score(rnas, &guide.0.band, job.mode, control))
    })
}
