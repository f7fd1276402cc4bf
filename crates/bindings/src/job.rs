//! One alignment of two RNAs as Python describes it, and the guide that limits its search.

use epmtools_core::dp::{Anchors, Band, Mode, Path};
use epmtools_core::pairwise::{self, Motifs, Site};
use epmtools_core::{Control, Error, Result};
use pyo3::prelude::*;

use crate::memory::make_sure_of;
use crate::rna::Rna;
use crate::run::{Resources, exception};

/// What every step of one alignment needs.
#[derive(FromPyObject)]
pub struct Job {
    rnas: [Py<Rna>; 2],
    #[pyo3(from_py_with = mode)]
    mode: Mode,
    anchors: Vec<(usize, usize)>,
    resources: Resources,
    #[pyo3(from_py_with = sites)]
    sites: Vec<Vec<Site>>,
    motif_score: f64,
}

/// Reads the motif sites of each RNA, given as `(motif, rotation, strands, weight)`.
pub fn sites(given: &Bound<PyAny>) -> PyResult<Vec<Vec<Site>>> {
    let site =
        |(motif, rotation, strands, weight): (usize, usize, Vec<(usize, usize)>, f64)| Site {
            kind: (motif, rotation),
            strands: strands.into_iter().map(|(start, end)| start..end).collect(),
            weight,
        };
    Ok(given
        .extract::<Vec<Vec<_>>>()?
        .into_iter()
        .map(|all| all.into_iter().map(site).collect())
        .collect())
}

/// Reads the name of a mode.
pub fn mode(name: &Bound<PyAny>) -> PyResult<Mode> {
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

    /// Calls `work` with this job as the core takes it, without the GIL.
    pub fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(pairwise::Job, &Control) -> Result<T> + Send,
    ) -> PyResult<T> {
        self.resources.run(py, |control| {
            let job = pairwise::Job {
                rnas: [&self.rnas[0].get().subject()?, &self.rnas[1].get().subject()?],
                anchors: &self.anchors()?,
                mode: self.mode,
                motifs: Motifs { sites: [&self.sites[0], &self.sites[1]], score: self.motif_score },
            };
            work(job, control)
        })
    }

    /// A guide from a `band`, which is given both lengths and the anchors, cut so that every path
    /// through it matches the anchors.
    fn guide(&self, band: impl FnOnce(usize, usize, &Anchors) -> Result<Band>) -> PyResult<Guide> {
        let (n, m) = self.lengths();
        // The rows of the band, and the index of words from which it may be made.
        make_sure_of(150 * (n + m))?;
        let anchored =
            self.anchors().and_then(|anchors| Ok(band(n, m, &anchors)?.anchored(&anchors)));
        anchored.map(|band| Guide(pairwise::Guide::Band(band))).map_err(exception)
    }
}

/// The cells of the alignment table that are searched.
#[pyclass(frozen, module = "epmtools._core")]
pub struct Guide(pub pairwise::Guide);

#[pymethods]
impl Guide {
    /// Every cell.
    #[staticmethod]
    fn full(job: Job) -> PyResult<Self> {
        job.guide(|n, m, _| Ok(Band::full(n, m)))
    }

    /// Every cell, or for long RNAs a band around the words that they share.
    #[staticmethod]
    fn automatic(job: Job) -> PyResult<Self> {
        job.guide(|_, _, anchors| {
            Ok(Band::automatic(job.rnas.each_ref().map(|x| &x.get().sequence[..]), anchors))
        })
    }

    /// Whether `automatic` leaves out cells for RNAs of these lengths.
    #[staticmethod]
    fn is_seeded(n: usize, m: usize) -> bool {
        Band::is_seeded(n, m)
    }

    /// The cells within `width` of the diagonal.
    #[staticmethod]
    fn diagonal(job: Job, width: usize) -> PyResult<Self> {
        job.guide(|n, m, anchors| Ok(Band::diagonal(n, m, width, anchors)))
    }

    /// The band of LocARNA's `--max-diff`.
    #[staticmethod]
    fn proportional(job: Job, width: usize) -> PyResult<Self> {
        job.guide(|n, m, _| Ok(Band::proportional(n, m, width)))
    }

    /// The cells within `width` of an alignment, whose `rows` begin at the positions `start`.
    #[staticmethod]
    fn around(job: Job, rows: [String; 2], start: (usize, usize), width: usize) -> PyResult<Self> {
        job.guide(|n, m, _| match Path::from_rows(&rows[0], &rows[1], start)? {
            path if path.end().0 <= n && path.end().1 <= m => Ok(Band::around(&path, n, m, width)),
            _ => Err(Error::Input("the rows of the band are longer than the RNAs".into())),
        })
    }

    /// Refuses, before any folding, a band whose tables would not fit in memory.
    fn require(&self, py: Python, job: Job) -> PyResult<()> {
        job.resources.run(py, |control| self.0.band().require(8, control))
    }

    /// The part of this band in which the first round of the `posterior` method finds plausible
    /// matches. The RNAs must be folded.
    fn narrowed(&self, py: Python, job: Job) -> PyResult<Self> {
        job.run(py, |job, control| pairwise::Guide::from_posteriors(job.task(&self.0), control))
            .map(Self)
    }
}
