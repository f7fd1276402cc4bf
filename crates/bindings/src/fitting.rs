//! What `scripts/fit_posterior.py` needs to fit the weights of the `posterior` method.

use epmtools_core::dp::{Mode, Path};
use epmtools_core::pairwise::posterior::{
    self, BASE_FEATURES, CELL_FEATURES, Example, FIRST_ROUND_OUTPUTS, HELIX_FEATURES,
};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::job;
use crate::rna::Rna;
use crate::run::{Resources, exception};

/// The weights of the `posterior` method, read from their text format.
#[pyclass(frozen, module = "epmtools._core")]
pub struct Weights(pub posterior::Weights);

#[pymethods]
impl Weights {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        posterior::Weights::parse(text).map(Self).map_err(exception)
    }

    /// The features of bases, those of cells, and the number of outputs of the first round.
    /// The features of cells from `helix` on are only for the round for distant RNAs.
    #[staticmethod]
    fn layout() -> (Vec<&'static str>, Vec<&'static str>, usize) {
        (BASE_FEATURES.into(), [&CELL_FEATURES[..], &HELIX_FEATURES].concat(), FIRST_ROUND_OUTPUTS)
    }

    /// A copy whose last round has these weights, given in the order of the text format.
    fn with_last_round(&self, values: Vec<f32>) -> PyResult<Self> {
        let mut weights = self.0.clone();
        weights.set_last_round(&values).map_err(exception)?;
        Ok(Self(weights))
    }
}

/// Reference alignments, prepared for fitting the round that follows those already fitted.
#[pyclass(frozen, module = "epmtools._core")]
pub struct Examples(Vec<Example>);

#[pymethods]
impl Examples {
    #[new]
    fn new(
        py: Python,
        references: Vec<([Py<Rna>; 2], [String; 2])>,
        #[pyo3(from_py_with = job::mode)] mode: Mode,
        fitted: &Weights,
        resources: Resources,
    ) -> PyResult<Self> {
        resources.run(py, |control| {
            let examples = control.map(&references, true, |([a, b], rows)| {
                let reference = Path::from_rows(&rows[0], &rows[1], (0, 0))?;
                Example::new(
                    [a.get().folded()?, b.get().folded()?],
                    &reference,
                    mode,
                    &fitted.0,
                    control,
                )
            });
            examples.map(Self)
        })
    }

    /// The mean loss of the chosen examples, and its gradient.
    fn loss(
        &self,
        py: Python,
        weights: &Weights,
        chosen: Vec<usize>,
        resources: Resources,
    ) -> PyResult<(f64, Vec<f32>)> {
        if chosen.is_empty() || chosen.iter().any(|&index| index >= self.0.len()) {
            return Err(PyIndexError::new_err("no such example"));
        }
        let chosen = Vec::from_iter(chosen.iter().map(|&index| &self.0[index]));
        resources.run(py, |control| Example::mean_loss(&chosen, &weights.0, control))
    }
}
