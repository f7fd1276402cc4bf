//! The search of a database.

use epmtools_core::batch::search::{Found, Scanner};
use pyo3::prelude::*;

use crate::fold::Options;
use crate::rna::Rna;
use crate::run::Resources;

type Span = (usize, usize);
/// The index of a window, its filter score, its score, and the spans in the query and in the window.
type Scanned = (usize, f32, f64, Span, Span);

/// Aligns the query with the windows whose filter score is `least` or more.
#[pyfunction]
pub fn scan_windows(
    py: Python,
    query: &Rna,
    windows: Vec<String>,
    least: f32,
    folding: Options,
    resources: Resources,
) -> PyResult<Vec<Scanned>> {
    let found = resources.run(py, |control| {
        Scanner::new(query.folded()?, folding.core()).scan(&windows, least, control)
    })?;
    let scanned = |Found { window, filter, score, path }| {
        let (start, end) = (path.start, path.end());
        (window, filter, score, (start.0, end.0), (start.1, end.1))
    };
    Ok(found.into_iter().map(scanned).collect())
}
