//! The consensus structure of an alignment, and what `scripts/fit_consensus.py` needs to fit it.

use std::borrow::Cow;

use epmtools_core::consensus::{
    self, Consensus, Example, MOST_ROWS, Member, Model, Rows, Stage, covarying,
};
use epmtools_core::rna::Structure;
use epmtools_core::{Control, Error, Result};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::fold::Options;
use crate::rna::Rna;
use crate::run::{Resources, exception};

/// A row, the whole RNA that it is part of, and where in that it starts.
type Row = (String, Py<Rna>, usize);
type Pairs = Vec<(usize, usize)>;
type Valued = Vec<(usize, usize, f64)>;

/// The networks of the consensus structure, read from their text format.
#[pyclass(frozen, module = "epmtools._core")]
pub struct ConsensusModel(Model);

#[pymethods]
impl ConsensusModel {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        Model::parse(text).map(Self).map_err(exception)
    }

    /// The names of the inputs of one network.
    #[staticmethod]
    fn features(stage: &str) -> PyResult<Vec<&'static str>> {
        Stage::named(stage).map(Stage::features).map_err(exception)
    }
}

/// Chooses the rows that stand for an alignment, folds those that have no pairs, and goes on.
fn with_members<T>(
    given: &[Row],
    folding: &Options,
    control: &Control,
    then: impl FnOnce(&Rows, &[Member]) -> Result<T>,
) -> Result<T> {
    let rows = Rows::parse(&Vec::from_iter(given.iter().map(|row| row.0.clone())), control)?;
    let chosen = rows.chosen(MOST_ROWS, |row| given[row].1.get().is_told());
    let unfolded = chosen.iter().filter(|&&row| given[row].1.get().pairs.is_none()).count();
    control.begin("folding", chosen.len());
    let folds = control.map(&chosen, unfolded > 2, |&row| {
        let (text, rna, start) = (&given[row].0, given[row].1.get(), given[row].2);
        if start + text.bytes().filter(|&x| x != b'-').count() > rna.sequence.len() {
            return Err(Error::Input("a row has more bases than its RNA".into()));
        }
        Ok(match &rna.pairs {
            Some(pairs) => Cow::Borrowed(pairs),
            None => {
                let folding = folding.for_rna(rna);
                Cow::Owned(folding.fold(&rna.sequence, rna.constraint.as_ref(), control)?.pairs)
            }
        })
    })?;
    let members = chosen.iter().zip(&folds).map(|(&row, pairs)| {
        let (text, rna, start) = (&given[row].0, given[row].1.get(), given[row].2);
        Member { row, text, bases: &rna.sequence, start, pairs, is_told: rna.is_told() }
    });
    then(&rows, &Vec::from_iter(members))
}

/// The nested pairs of columns, or those that are `kept`; the pairs that were added across them; and
/// the probabilities of pairs.
#[pyfunction]
#[pyo3(signature = (rows, kept, pseudoknots, folding, resources, model=None))]
pub fn consensus_structure(
    py: Python,
    rows: Vec<Row>,
    kept: Option<Pairs>,
    pseudoknots: bool,
    folding: Options,
    resources: Resources,
    model: Option<&ConsensusModel>,
) -> PyResult<(Pairs, Pairs, Valued)> {
    resources.run(py, |control| {
        let found = with_members(&rows, &folding, control, |rows, members| {
            let model = model.map_or_else(|| Model::built_in(members.len()), |model| &model.0);
            let consensus = Consensus { model, folding: folding.core(), pseudoknots };
            consensus.predict(rows, members, kept.as_deref(), control)
        })?;
        Ok((found.pairs, found.knots, found.probabilities))
    })
}

/// The same pairs of columns with their probabilities, as plain numbers, if all are in range.
#[pyfunction]
pub fn checked_pairs(py: Python, pairs: Valued, columns: usize) -> PyResult<Bound<PyTuple>> {
    match pairs.iter().all(|&(i, j, p)| i < j && j < columns && (0.0..=1.0).contains(&p)) {
        true => PyTuple::new(py, pairs),
        false => Err(PyValueError::new_err("a pair is out of range")),
    }
}

/// The E-values of the pairs of columns that are `asked` about; the other pairs that covary
/// significantly, with theirs; and whether the rows vary enough to tell.
#[pyfunction]
pub fn covariation(
    py: Python,
    rows: Vec<String>,
    asked: Pairs,
    resources: Resources,
) -> PyResult<(Vec<f64>, Valued, bool)> {
    let found =
        resources.run(py, |control| covarying(&Rows::parse(&rows, control)?, &asked, control))?;
    Ok((found.evalues, found.others, found.can_tell))
}

/// The helices that covary significantly and cross the `structure`: the outermost pair of each, and
/// its length.
#[pyfunction]
pub fn crossing_helices(
    py: Python,
    rows: Vec<String>,
    structure: &str,
    resources: Resources,
) -> PyResult<Vec<(usize, usize, usize)>> {
    resources.run(py, |control| {
        let structure = Structure::parse(structure, rows.first().map_or(0, String::len))?;
        consensus::crossing_helices(&rows, &Vec::from_iter(structure.pairs()), control)
    })
}

/// Alignments with the true structure of each row, prepared for fitting one network.
#[pyclass(frozen, module = "epmtools._core")]
pub struct ConsensusExamples(Vec<Example>);

#[pymethods]
impl ConsensusExamples {
    #[new]
    fn new(
        py: Python,
        alignments: Vec<(Vec<Row>, Vec<String>)>,
        stage: &str,
        fitted: &ConsensusModel,
        folding: Options,
        resources: Resources,
    ) -> PyResult<Self> {
        resources.run(py, |control| {
            let consensus =
                Consensus { model: &fitted.0, folding: folding.core(), pseudoknots: false };
            let examples = control.map(&alignments, true, |(rows, structures)| {
                let truth = structures.iter().map(|text| Structure::parse(text, text.len()));
                let truth = truth.collect::<Result<Vec<_>>>()?;
                with_members(rows, &folding, control, |rows, members| {
                    Example::new(&consensus, Stage::named(stage)?, (rows, members), &truth, control)
                })
            });
            examples.map(Self)
        })
    }

    /// The mean error of the chosen examples under a network, and its gradient.
    fn loss(
        &self,
        py: Python,
        units: Vec<usize>,
        values: Vec<f32>,
        chosen: Vec<usize>,
        resources: Resources,
    ) -> PyResult<(f64, Vec<f32>)> {
        let chosen: Option<Vec<_>> = chosen.iter().map(|&index| self.0.get(index)).collect();
        let chosen = chosen.ok_or_else(|| PyIndexError::new_err("no such example"))?;
        resources.run(py, |control| Example::mean_loss(&chosen, &units, &values, control))
    }
}
