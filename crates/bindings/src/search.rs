//! The search of a database, and what `scripts/fit_search.py` needs to fit its weights.

use epmtools_core::batch::search::{
    self, Counts, EVIDENCE, Evidence, Features, Hit, Model, Piece, Profile, Query, Seed,
};
use epmtools_core::rna::{Pair, PairProbabilities, Sequence};
use epmtools_core::{Control, Error};
use pyo3::prelude::*;

use crate::run::{Resources, exception};

type Span = (usize, usize);
/// The fields of a [`Hit`], in their order.
type Found = (usize, bool, Span, Span, String, [bool; 2], [f32; 3], Evidence);

/// The rows of a query, the number of their columns, and the pairs of those with their probabilities.
#[derive(FromPyObject)]
pub struct Rows(Vec<String>, usize, Vec<(usize, usize, f64)>);

impl Rows {
    fn seed(&self, control: &Control) -> Result<Seed, Error> {
        let pairs = self.2.iter().map(|&(i, j, p)| Pair { i, j, p }).collect();
        Seed::new(&self.0, &PairProbabilities::new(self.1, pairs)?, control)
    }

    fn profile(&self, model: Option<&SearchModel>, control: &Control) -> Result<Profile, Error> {
        let model = model.map_or(Model::built_in(), |model| &model.0);
        Ok(Profile::new(&self.seed(control)?, model, control.level))
    }
}

/// The weights of the search, read from their text format.
#[pyclass(frozen, module = "epmtools._core")]
pub struct SearchModel(Model);

#[pymethods]
impl SearchModel {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        Model::parse(text).map(Self).map_err(exception)
    }

    /// The names of the inputs for a column and for a pair, and those of the kinds of evidence.
    #[staticmethod]
    fn layout() -> [Vec<&'static str>; 3] {
        let [columns, pairs] = search::feature_names();
        [columns, pairs, EVIDENCE.into()]
    }

    /// The inputs for a query's columns and pairs, each followed by what `relatives` of this
    /// `identity` have there. Then the two columns of each pair.
    #[staticmethod]
    fn example(
        py: Python,
        query: Rows,
        relatives: Vec<String>,
        identity: f32,
        resources: Resources,
    ) -> PyResult<([Vec<f32>; 2], Vec<Span>)> {
        resources.run(py, |control| {
            let seed = query.seed(control)?;
            let (features, tally) =
                (Features::of(&seed, identity), seed.tally_of(&relatives, control)?);
            let columns =
                features.columns.iter().zip(tally.columns).flat_map(|(inputs, counts)| {
                    let Counts { bases, after_base, after_gap, inserted } = counts;
                    [&inputs[..], &bases, &after_base, &after_gap, &inserted].concat()
                });
            let pairs = features.pairs.iter().zip(tally.pairs);
            let pairs = pairs.flat_map(|(inputs, counts)| [&inputs[..], &counts].concat());
            Ok(([columns.collect(), pairs.collect()], seed.pairs().collect()))
        })
    }
}

/// The least scores that pass a query's two filters: in a database, and in its shuffles.
#[pyfunction]
#[pyo3(signature = (query, resources, model=None))]
pub fn search_thresholds(
    py: Python,
    query: Rows,
    resources: Resources,
    model: Option<&SearchModel>,
) -> PyResult<[[f32; 2]; 2]> {
    resources.run(py, |control| search::thresholds(&query.profile(model, control)?, control))
}

/// The hits of each query. A query comes with the thresholds of its filters and the least score of
/// a hit. A piece comes with the span that is its own.
#[pyfunction]
#[pyo3(signature = (queries, pieces, both_strands, resources, model=None))]
pub fn search_pieces(
    py: Python,
    queries: Vec<(Rows, [f32; 2], f32)>,
    pieces: Vec<(String, Span)>,
    both_strands: bool,
    resources: Resources,
    model: Option<&SearchModel>,
) -> PyResult<Vec<Vec<Found>>> {
    let hits = resources.run(py, |control| {
        let profiles = control.map_parts(&queries, |query| query.0.profile(model, control))?;
        let queries = profiles.iter().zip(&queries);
        let queries = queries.map(|(profile, &(_, least, floor))| Query { profile, least, floor });
        let sequences = pieces.iter().map(|piece| Sequence::parse(&piece.0));
        let sequences = sequences.collect::<Result<Vec<_>, _>>()?;
        let pieces = sequences.iter().zip(&pieces);
        let pieces = pieces.map(|(bases, &(_, own))| Piece { bases, own: own.0..own.1 });
        search::search(&Vec::from_iter(queries), &Vec::from_iter(pieces), both_strands, control)
    })?;
    let found =
        |Hit { piece, is_reversed, bases, columns, row, is_truncated, scores, evidence }| {
            let [bases, columns] = [bases, columns].map(|range| (range.start, range.end));
            (piece, is_reversed, bases, columns, row, is_truncated, scores, evidence)
        };
    Ok(hits.into_iter().map(|hits| hits.into_iter().map(found).collect()).collect())
}
