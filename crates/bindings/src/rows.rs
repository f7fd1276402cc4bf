//! What is judged of single rows and columns: the strand of an RNA, and insertions.

use epmtools_core::multiple::{self, Strands};
use epmtools_core::{Control, Error, Result};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::rna::Rna;
use crate::run::Resources;

/// Stockholm's `RF` line for some rows and their consensus structure, which may be empty.
#[pyfunction]
pub fn reference_line(rows: Vec<String>, structure: &str) -> PyResult<String> {
    if !rows.iter().all(|row| row.is_ascii() && row.len() == rows[0].len()) {
        return Err(PyValueError::new_err("the rows are not aligned"));
    }
    Ok(multiple::reference_line(&rows, structure))
}

/// Whether each of these values is from 0 to 1, or `None`.
#[pyfunction]
pub fn are_probabilities(values: Vec<Option<f64>>) -> bool {
    values.into_iter().flatten().all(|p| (0.0..=1.0).contains(&p))
}

/// Whether the other strand of one of two RNAs is worth a look, given their probable matches.
#[pyfunction]
pub fn is_strand_doubtful(rnas: [Py<Rna>; 2], matches: Option<Vec<(u32, u32, f64)>>) -> bool {
    let sure = matches.map(|all| all.iter().map(|x| x.2 * x.2).sum());
    multiple::is_strand_doubtful(rnas.each_ref().map(|rna| &rna.get().sequence[..]), sure)
}

/// Whether a quick look finds an RNA that fits far better as its `reverse`. All must be folded.
#[pyfunction]
pub fn any_reversed(
    py: Python,
    forward: Vec<Py<Rna>>,
    reverse: Vec<Option<Py<Rna>>>,
    resources: Resources,
) -> PyResult<bool> {
    resources.run(py, |control| on_strands(&forward, &reverse, control, |x, y| x.any_reversed(y)))
}

/// The RNAs that fit better, or `far_better`, as their `reverse`. All must be folded.
#[pyfunction]
pub fn reversed_rnas(
    py: Python,
    forward: Vec<Py<Rna>>,
    reverse: Vec<Option<Py<Rna>>>,
    far_better: bool,
    resources: Resources,
) -> PyResult<Vec<usize>> {
    resources.run(py, |control| {
        on_strands(&forward, &reverse, control, |x, y| x.reversed(far_better, y))
    })
}

fn on_strands<T>(
    forward: &[Py<Rna>],
    reverse: &[Option<Py<Rna>>],
    control: &Control,
    work: impl FnOnce(Strands, &Control) -> Result<T>,
) -> Result<T> {
    if forward.len() != reverse.len() {
        return Err(Error::Input("each RNA needs its reverse complement, or None".into()));
    }
    let forward = forward.iter().map(|rna| rna.get().folded()).collect::<Result<Vec<_>>>()?;
    let reverse = reverse.iter().map(|rna| rna.as_ref().map(|x| x.get().folded()).transpose());
    work(Strands { forward: &forward, reverse: &reverse.collect::<Result<Vec<_>>>()? }, control)
}
