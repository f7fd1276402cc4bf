//! Exact pattern matches (EPMs): the stretches in which two RNAs agree in sequence and in
//! structure.

use epmtools_core::Result;
use epmtools_core::dp::largest_nested;
use epmtools_core::epm::{self, Distance, Nested, Strategy, Weight};
use epmtools_core::rna::Structure;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::memory::make_sure_of;
use crate::rna::Rna;
use crate::run::{Resources, exception};

/// Consecutive matches: the first position in each RNA, and how many there are.
type Run = (u32, u32, u32);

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

/// Both RNAs as the search for EPMs takes them. Refuses pairs that cross.
fn nested(rnas: &[Py<Rna>; 2]) -> Result<[Nested; 2]> {
    let [a, b] =
        rnas.each_ref().map(|rna| rna.get().folded().and_then(|x| Nested::new(x.bases, x.pairs)));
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
    rnas: [Nested; 2],
    epms: epm::Epms,
}

#[pymethods]
impl Epms {
    #[new]
    fn new(py: Python, rnas: [Py<Rna>; 2], min_size: u32, resources: Resources) -> PyResult<Self> {
        resources.run(py, |control| {
            let rnas = nested(&rnas)?;
            Ok(Self { epms: epm::Epms::find(rnas.each_ref(), min_size, control)?, rnas })
        })
    }

    fn __len__(&self) -> usize {
        self.epms.len()
    }

    /// The first positions and the length of each run of one EPM.
    fn runs(&self, index: usize) -> PyResult<Vec<Run>> {
        if index >= self.epms.len() {
            return Err(PyIndexError::new_err("EPM index out of range"));
        }
        let runs = self.epms.get(index).0;
        make_sure_of(200 * runs.len())?;
        Ok(runs.iter().map(|run| (run.i, run.k, run.length)).collect())
    }

    /// The indices of at most `count` EPMs, the largest first.
    fn largest(&self, count: usize) -> PyResult<Vec<usize>> {
        make_sure_of(16 * self.epms.len() + 48 * count.min(self.epms.len()))?;
        Ok(self.epms.largest(count))
    }

    /// How many bases of each RNA lie in any EPM.
    fn covered(&self) -> [usize; 2] {
        self.epms.covered()
    }

    /// The indices of the EPMs in a best chain. Each weighs its size, or if `squared` the square of
    /// it.
    fn chain(&self, py: Python, squared: bool, resources: Resources) -> PyResult<Vec<usize>> {
        let weight = if squared { Weight::SquaredSize } else { Weight::Size };
        resources.run(py, |control| self.epms.chain(weight, control))
    }

    /// The indices of the EPMs in each cluster, the largest cluster first.
    fn cluster(
        &self,
        py: Python,
        rule: ClusterRule,
        resources: Resources,
    ) -> PyResult<Vec<Vec<usize>>> {
        let distance = match (rule.distance.as_str(), rule.max_difference) {
            ("path", _) => Distance::ShortestPath,
            (_, Some(most)) => Distance::SequenceWithin(most),
            (_, None) => Distance::Sequence,
        };
        let strategy = if rule.strategy == "max-1" { Strategy::Max1 } else { Strategy::Max2 };
        resources.run(py, |control| {
            self.epms.cluster(
                self.rnas.each_ref(),
                distance,
                rule.max_distance,
                strategy,
                rule.clusters,
                control,
            )
        })
    }
}

/// When two EPMs count as near, how clusters grow, and how many are wanted.
#[derive(FromPyObject)]
pub struct ClusterRule {
    distance: String,
    max_distance: u32,
    max_difference: Option<u32>,
    strategy: String,
    clusters: usize,
}
