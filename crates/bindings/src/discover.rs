//! The discovery of motifs in many RNAs.

use epmtools_core::batch::discover::{self, Discovery, Found, Wanted};
use epmtools_core::rna::{Base, Sequence};
use epmtools_core::{Control, Result};
use pyo3::prelude::*;

use crate::fold::Options;
use crate::run::{Resources, exception};

/// The evidence and the E-value of a motif, and the index, start and end of each member.
type Motif = (f64, f64, Vec<(usize, usize, usize)>);

/// The RNAs and the controls, each as their sequences with a line break between them.
#[derive(FromPyObject)]
pub struct Sets(String, String);

impl Sets {
    fn with<T>(&self, control: &Control, work: impl FnOnce(Discovery) -> Result<T>) -> Result<T> {
        let (rnas, controls) = (parsed(&self.0)?, parsed(&self.1)?);
        work(Discovery::new(&slices(&rnas), &slices(&controls), control)?)
    }
}

fn parsed(lines: &str) -> Result<Vec<Sequence>> {
    lines.lines().map(Sequence::parse).collect()
}

fn slices(rnas: &[Sequence]) -> Vec<&[Base]> {
    rnas.iter().map(|rna| &rna[..]).collect()
}

/// For each RNA, how many of its first bases are a copy of another RNA's.
#[pyfunction]
pub fn copied_starts(rnas: &str) -> PyResult<Vec<usize>> {
    Ok(discover::copied_starts(&slices(&parsed(rnas).map_err(exception)?)))
}

/// The evidence of the best few motifs in the shuffled set of a `number`.
#[pyfunction]
pub fn chance_evidence(
    py: Python,
    sets: Sets,
    number: usize,
    resources: Resources,
) -> PyResult<Vec<f64>> {
    resources.run(py, |control| sets.with(control, |x| x.chance_evidence(number, control)))
}

/// The motifs, best first. `by_chance` has the evidence that some shuffled sets gave.
#[pyfunction]
pub fn discover_motifs(
    py: Python,
    sets: Sets,
    by_chance: Vec<Vec<f64>>,
    count: usize,
    max_evalue: f64,
    folding: Options,
    resources: Resources,
) -> PyResult<Vec<Motif>> {
    let wanted = Wanted { count, max_evalue };
    let found = resources.run(py, |control| {
        sets.with(control, |x| x.motifs(&by_chance, wanted, folding.core(), control))
    })?;
    let motif = |Found { evidence, evalue, members }| {
        (evidence, evalue, members.into_iter().map(|(rna, x)| (rna, x.start, x.end)).collect())
    };
    Ok(found.into_iter().map(motif).collect())
}
