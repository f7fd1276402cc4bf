//! Exact pattern matches (EPMs): the stretches in which two RNAs agree in sequence and in
//! structure.

use epmtools_core::Result;
use epmtools_core::dp::largest_nested;
use epmtools_core::epm::{self, Distance, GapCosts, Growth, Nested, POINT, Strategy, Weight};
use epmtools_core::pairwise::{Cluster, Clustering, Folded, Rule, SupportedEpms};
use epmtools_core::rna::Structure;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::fold;
use crate::memory::make_sure_of;
use crate::rna::Rna;
use crate::run::{Resources, exception};

/// Consecutive matches: the first position in each RNA, and how many there are.
type Run = (u32, u32, u32);
/// The runs of an EPM, its weight, and over ensembles the base pairs `(i, j, k, l)` that it matches.
type Described = (Vec<Run>, f64, Option<Vec<(u32, u32, u32, u32)>>);

/// The largest part of a structure in which no pairs cross, and the number of pairs left out.
#[pyfunction]
pub fn nested_part(py: Python, structure: &str, resources: Resources) -> PyResult<(String, usize)> {
    resources.run(py, |control| {
        let (length, parsed) = (structure.len(), Structure::parse(structure, structure.len())?);
        let kept = largest_nested(length, &Vec::from_iter(parsed.pairs()), control)?;
        let dropped = parsed.pairs().count() - kept.len();
        Ok((Structure::dot_bracket(length, kept), dropped))
    })
}

fn folded(rnas: &[Py<Rna>; 2]) -> Result<[Folded<'_>; 2]> {
    Ok([rnas[0].get().folded()?, rnas[1].get().folded()?])
}

/// Both RNAs as the search for EPMs takes them. Refuses pairs that cross.
fn nested(rnas: &[Py<Rna>; 2]) -> Result<[Nested; 2]> {
    let [a, b] = folded(rnas)?.map(|rna| Nested::new(rna.bases, rna.pairs));
    Ok([a?, b?])
}

/// The least size of an EPM that is safe as an anchor between predicted structures of these
/// lengths.
#[pyfunction]
pub fn reliable_epm_size(n: usize, m: usize) -> u32 {
    epm::reliable_size(n, m)
}

/// Those of the `matches` whose bases agree in letter and in structure.
#[pyfunction]
pub fn exact_matches(
    rnas: [Py<Rna>; 2],
    mut matches: Vec<(u32, u32)>,
) -> PyResult<Vec<(u32, u32)>> {
    let [a, b] = nested(&rnas).map_err(exception)?;
    matches.retain(|&(i, k)| a.agrees(i, &b, k));
    Ok(matches)
}

/// All EPMs of two RNAs. Python refers to them by index, since there can be millions.
#[pyclass(frozen, module = "epmtools._core")]
pub struct Epms {
    epms: epm::Epms,
}

#[pymethods]
impl Epms {
    #[new]
    fn new(py: Python, rnas: [Py<Rna>; 2], min_size: u32, resources: Resources) -> PyResult<Self> {
        resources.run(py, |control| {
            Ok(Self { epms: epm::Epms::find(nested(&rnas)?.each_ref(), min_size, control)? })
        })
    }

    fn __len__(&self) -> usize {
        self.epms.len()
    }

    /// The first positions and the length of each run of one EPM.
    fn runs(&self, index: usize) -> PyResult<Vec<Run>> {
        runs(self.epms.get(below(index, self.epms.len())?).0)
    }

    /// The indices of at most `count` EPMs, the largest first.
    fn largest(&self, count: usize) -> PyResult<Vec<usize>> {
        make_sure_of_listing(count, self.epms.len()).map(|()| self.epms.largest(count))
    }

    /// How many bases of each RNA lie in any EPM.
    fn covered(&self) -> [usize; 2] {
        self.epms.covered()
    }

    /// The indices of the EPMs in a best chain. Each weighs its size, or if `squared` the square of
    /// it.
    fn chain(&self, py: Python, squared: bool, resources: Resources) -> PyResult<Vec<usize>> {
        resources.run(py, |control| self.epms.chain(weight(squared), control))
    }

    /// The same, if only the `count` largest EPMs may take part.
    fn chain_of_largest(
        &self,
        py: Python,
        count: usize,
        squared: bool,
        resources: Resources,
    ) -> PyResult<Vec<usize>> {
        make_sure_of_listing(count, self.epms.len())?;
        resources.run(py, |control| self.epms.chain_of_largest(count, weight(squared), control))
    }
}

/// All EPMs of two RNAs over their ensembles, with the same methods as [`Epms`].
#[pyclass(frozen, module = "epmtools._core")]
pub struct EnsembleEpms(SupportedEpms);

#[pymethods]
impl EnsembleEpms {
    #[new]
    fn new(py: Python, rnas: [Py<Rna>; 2], min_size: u32, resources: Resources) -> PyResult<Self> {
        resources
            .run(py, |control| SupportedEpms::find(folded(&rnas)?, min_size, control).map(Self))
    }

    fn __len__(&self) -> usize {
        self.0.count()
    }

    fn described(&self, index: usize) -> PyResult<Described> {
        described(&self.0.get(below(index, self.0.count())?))
    }

    fn largest(&self, count: usize) -> PyResult<Vec<usize>> {
        make_sure_of_listing(count, self.0.count()).map(|()| self.0.largest(count))
    }

    fn covered(&self) -> [usize; 2] {
        self.0.covered()
    }

    fn chain(&self, py: Python, squared: bool, resources: Resources) -> PyResult<Vec<usize>> {
        resources.run(py, |control| self.0.chain(weight(squared), control))
    }
}

fn weight(squared: bool) -> Weight {
    if squared { Weight::SquaredSize } else { Weight::Size }
}

fn below(index: usize, count: usize) -> PyResult<usize> {
    if index < count { Ok(index) } else { Err(PyIndexError::new_err("EPM index out of range")) }
}

/// Makes sure of the memory for listing `count` of `all` EPMs.
fn make_sure_of_listing(count: usize, all: usize) -> PyResult<()> {
    make_sure_of(16 * all + 48 * count.min(all))
}

fn runs(runs: &[epm::Run]) -> PyResult<Vec<Run>> {
    make_sure_of(200 * runs.len())?;
    Ok(runs.iter().map(|run| (run.i, run.k, run.length)).collect())
}

fn described(epm: &epm::Described) -> PyResult<Described> {
    let pair = |&epm::Bridge { first: (i, k), last: (j, l), .. }| (i, j, k, l);
    Ok((runs(&epm.runs)?, epm.weight, epm.bridges.as_ref().map(|x| x.iter().map(pair).collect())))
}

/// Which EPMs take part in clusters, how those are made, and how many are wanted.
#[derive(FromPyObject)]
pub struct ClusterRule {
    ensemble: bool,
    min_size: u32,
    closure: bool,
    distance: String,
    max_distance: u32,
    max_difference: Option<u32>,
    strategy: String,
    gap_cost: f32,
    shift_cost: f32,
    clusters: usize,
}

impl ClusterRule {
    fn core(&self) -> Clustering {
        let distance = match (self.distance.as_str(), self.max_difference) {
            ("path", _) => Distance::ShortestPath,
            (_, Some(most)) => Distance::SequenceWithin(most),
            (_, None) => Distance::Sequence,
        };
        let greedy =
            |strategy| Rule::Greedy(Growth { distance, limit: self.max_distance, strategy });
        let [base, shift] = [self.gap_cost, self.shift_cost].map(|x| (x * POINT).round() as i32);
        let rule = match self.strategy.as_str() {
            "local" => Rule::Local(GapCosts { base, shift }),
            "max-1" => greedy(Strategy::Max1),
            _ => greedy(Strategy::Max2),
        };
        Clustering { rule, ensemble: self.ensemble, min_size: self.min_size, closure: self.closure }
    }
}

/// The EPMs and the score of each cluster, the best first.
#[pyfunction]
pub fn epm_clusters(
    py: Python,
    rnas: [Py<Rna>; 2],
    rule: ClusterRule,
    resources: Resources,
) -> PyResult<Vec<(Vec<Described>, f64)>> {
    let found = resources
        .run(py, |control| rule.core().clusters(folded(&rnas)?, rule.clusters, control))?;
    let epms = |cluster: &Cluster| cluster.epms.iter().map(described).collect::<PyResult<_>>();
    found.iter().map(|cluster| Ok((epms(cluster)?, cluster.score))).collect()
}

/// The E-values of the `scores` of clusters. Shuffles are folded as `folding` says.
#[pyfunction]
pub fn cluster_evalues(
    py: Python,
    rnas: [Py<Rna>; 2],
    rule: ClusterRule,
    scores: Vec<f64>,
    folding: fold::Options,
    resources: Resources,
) -> PyResult<Vec<f64>> {
    resources.run(py, |control| {
        let chance = rule.core().by_chance(folded(&rnas)?, folding.core(), control)?;
        Ok(scores.iter().map(|&score| chance.evalue(score)).collect())
    })
}
