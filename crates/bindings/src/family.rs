//! Alignment of three or more RNAs.

use epmtools_core::Result;
use epmtools_core::epm::Nested;
use epmtools_core::multiple::{self, Block, Family, FamilyAlignment, Method, Mulora, Tree};
use epmtools_core::pairwise::{Mode, Profile, Site};
use pyo3::prelude::*;

use crate::job::{mode, sites};
use crate::rna::Rna;
use crate::run::Resources;
use crate::scoring::{EngineScores, number, profile_scoring};

type Merges = (Vec<[usize; 2]>, Vec<f32>);

#[derive(FromPyObject)]
pub struct FamilyJob {
    rnas: Vec<Py<Rna>>,
    /// The index of its first RNA, and the rows, of each given alignment.
    given: Vec<(usize, Vec<String>)>,
    anchors: Vec<Vec<Option<usize>>>,
    structures: Vec<Py<Rna>>,
    predicted: bool,
    #[pyo3(from_py_with = sites)]
    sites: Vec<Vec<Site>>,
    motif_score: f64,
    tree: Option<Merges>,
    band_width: Option<usize>,
    #[pyo3(from_py_with = mode)]
    mode: Mode,
    lonely_pairs: bool,
    resources: Resources,
}

/// The fields of `epmtools.Alignment` that the core fills, and the tree.
#[derive(IntoPyObject)]
pub struct AlignedFamily {
    rows: Vec<String>,
    structure: String,
    consensus: String,
    score: f64,
    normalized_score: f64,
    confidence: Option<Vec<f64>>,
    conservation: Option<Vec<f64>>,
    exclusions: Vec<Vec<(usize, usize)>>,
    merges: Merges,
}

impl From<FamilyAlignment> for AlignedFamily {
    fn from(found: FamilyAlignment) -> Self {
        let FamilyAlignment {
            rows,
            structure,
            consensus,
            score,
            normalized_score,
            confidence,
            conservation,
            exclusions,
            tree,
        } = found;
        let exclusions =
            exclusions.iter().map(|row| row.iter().map(|x| (x.start, x.end)).collect()).collect();
        Self {
            rows,
            structure,
            consensus,
            score,
            normalized_score,
            confidence,
            conservation,
            exclusions,
            merges: (tree.merges, tree.lengths),
        }
    }
}

#[pyfunction]
pub fn require_family(py: Python, lengths: Vec<usize>, resources: Resources) -> PyResult<()> {
    resources.run(py, |control| multiple::require_memory(&lengths, control))
}

/// `scoring` is the method's own; `engine` is there for `sankoff` and `mulora`.
#[pyfunction]
pub fn align_family(
    py: Python,
    job: FamilyJob,
    scoring: Option<&Bound<PyAny>>,
    engine: Option<EngineScores>,
) -> PyResult<AlignedFamily> {
    let gassp = scoring.filter(|_| engine.is_none()).map(profile_scoring).transpose()?;
    let limits = |x| PyResult::Ok((number(x, "min_conservation")?, number(x, "min_frequency")?));
    let engine_scoring = engine.as_ref().map(|x| x.scoring(job.lonely_pairs));
    let mulora =
        scoring.filter(|_| engine_scoring.is_some_and(|x| x.log_odds)).map(limits).transpose()?;
    job.resources.run(py, |control| {
        let rnas = job.rnas.iter().map(|rna| rna.get().folded()).collect::<Result<Vec<_>>>()?;
        let profiled = job.rnas.iter().filter(|_| gassp.is_some());
        let unpaired =
            profiled.map(|rna| rna.get().unpaired_probabilities()).collect::<Result<Vec<_>>>()?;
        let profiles = rnas
            .iter()
            .zip(&unpaired)
            .map(|(rna, u)| Profile::new(rna.bases, u))
            .collect::<Result<Vec<_>>>()?;
        let method = match (gassp, engine.as_ref().zip(engine_scoring), mulora) {
            (Some(scoring), ..) => Method::Gassp(scoring, &profiles),
            (_, Some((engine, scoring)), Some((min_conservation, min_frequency))) => {
                Method::Mulora(Mulora {
                    scoring,
                    count: engine.best,
                    reuse_penalty: engine.reuse_penalty,
                    min_conservation,
                    min_frequency,
                })
            }
            (_, Some((_, scoring)), None) => Method::Sankoff(scoring),
            _ => Method::Posterior,
        };
        let nested = |rna: &Py<Rna>| rna.get().folded().and_then(|x| Nested::new(x.bases, x.pairs));
        let tree = job
            .tree
            .clone()
            .map(|(merges, lengths)| Tree::new(rnas.len(), merges, lengths))
            .transpose()?;
        let family = Family {
            rnas: &rnas,
            given: &Vec::from_iter(
                job.given.iter().map(|(first, rows)| Block::from_rows(*first, rows)),
            ),
            anchors: &job.anchors,
            structures: &job.structures.iter().map(nested).collect::<Result<Vec<_>>>()?,
            predicted: job.predicted,
            sites: &job.sites,
            motif_score: job.motif_score,
            tree: tree.as_ref(),
            band_width: job.band_width,
            mode: job.mode,
            lonely_pairs: job.lonely_pairs,
        };
        family.align(method, control).map(Into::into)
    })
}
