//! Folding RNAs into base-pair probabilities.

use std::sync::OnceLock;

use epmtools_core::fold::{self as folding, Folding, Parameters, QuickWeights};
use epmtools_core::{Control, Error};
use pyo3::prelude::*;

use crate::rna::Rna;
use crate::run::{Resources, exception};

/// Threads are started only for this many bases in all. Fewer fold in about the time that starting
/// them takes.
const BASES_WORTH_THREADS: usize = 400;

/// The weights of loops at one temperature, from the text of a parameter file or by default from
/// the Turner 2004 parameters.
#[pyclass(frozen, module = "epmtools._core")]
pub struct EnergyModel(folding::EnergyModel, OnceLock<Box<QuickWeights>>);

#[pymethods]
impl EnergyModel {
    #[new]
    fn new(parameters: Option<&str>, temperature: f64) -> PyResult<Self> {
        let parameters =
            parameters.map_or_else(|| Ok(Parameters::turner_2004()), Parameters::parse);
        let model =
            parameters.and_then(|parameters| folding::EnergyModel::new(&parameters, temperature));
        model.map(|model| Self(model, OnceLock::new())).map_err(exception)
    }
}

/// How to fold. [`Folding`] describes the fields.
#[derive(FromPyObject)]
pub struct Options {
    model: Py<EnergyModel>,
    max_span: Option<usize>,
    lonely_pairs: bool,
    min_probability: f64,
    bounds_long: bool,
    quick: bool,
}

impl Options {
    /// These options, with the SHAPE data of one RNA.
    pub fn for_rna<'a>(&'a self, rna: &'a Rna) -> Folding<'a> {
        Folding { reactivities: rna.reactivities.as_ref(), ..self.core() }
    }

    /// These options as the core takes them.
    pub fn core(&self) -> Folding<'_> {
        let &Self { max_span, lonely_pairs, min_probability, bounds_long, quick, .. } = self;
        let EnergyModel(model, weights) = self.model.get();
        let quick = quick.then(|| &**weights.get_or_init(|| Box::new(QuickWeights::new(model))));
        Folding {
            max_span,
            bounded_if_long: bounds_long,
            quick,
            lonely_pairs,
            min_probability,
            ..Folding::new(model)
        }
    }
}

/// Folds each RNA as a whole, or in every `window` of that many bases. The names are for error
/// messages.
#[pyfunction]
pub fn fold(
    py: Python,
    rnas: Vec<(String, Py<Rna>)>,
    options: Options,
    resources: Resources,
    window: Option<usize>,
) -> PyResult<Vec<Rna>> {
    let fold = |rna: &Rna, control: &Control| {
        let folding = options.for_rna(rna);
        match window {
            Some(window) => {
                let local = folding.fold_locally(&rna.sequence, window, control)?;
                Ok(rna.with_fold(local.pairs, Some(local.unpaired)))
            }
            None => {
                let whole = folding.fold(&rna.sequence, rna.constraint.as_ref(), control)?;
                Ok(Rna { free_energy: Some(whole.free_energy), ..rna.with_fold(whole.pairs, None) })
            }
        }
    };
    let bases: usize = rnas.iter().map(|(_, rna)| rna.get().sequence.len()).sum();
    resources.run(py, |control| {
        control.begin("folding", rnas.len());
        control.map(&rnas, bases >= BASES_WORTH_THREADS, |(name, rna)| {
            fold(rna.get(), control).map_err(|error: Error| error.in_record(name))
        })
    })
}
