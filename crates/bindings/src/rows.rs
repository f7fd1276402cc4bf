//! What is judged of single rows and columns: the strand of an RNA, insertions, and confidence.

use epmtools_core::multiple::{self, Strands};
use epmtools_core::{Control, Error, Result};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::pairwise::Matches;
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

/// The value of each column in which the row has a base, and `None` where it has a gap.
#[pyfunction]
pub fn at_bases<'py>(values: &Bound<'py, PyTuple>, row: &str) -> PyResult<Bound<'py, PyTuple>> {
    let own = values.iter().zip(row.bytes()).map(|(value, x)| (x != b'-').then_some(value));
    PyTuple::new(values.py(), own)
}

/// Probabilities as HMMER and Infernal write them: the nearest tenth, `*` from 0.95, and a dot for
/// a gap.
#[pyfunction]
pub fn confidence_marks(values: Vec<Option<f64>>) -> String {
    let mark = |p: f64| char::from_digit((10.0 * p + 0.5) as u32, 10).unwrap_or('*');
    values.into_iter().map(|p| p.map_or('.', mark)).collect()
}

/// Whether the other strand of one of two RNAs is worth a look, given their probable matches.
#[pyfunction]
pub fn is_strand_doubtful(rnas: [Py<Rna>; 2], matches: Option<&Matches>) -> bool {
    let sure = matches.map(|all| all.0.iter().map(|x| x.2 * x.2).sum());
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
