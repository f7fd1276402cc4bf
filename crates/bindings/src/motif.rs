//! 3D motifs.

use epmtools_core::motif::{self, Query, Search, Tolerance, Variants, best_at_each_place};
use epmtools_core::rna::Sequence;
use epmtools_core::{Control, Result};
use pyo3::prelude::*;

use crate::fold::Options;
use crate::rna::Rna;
use crate::run::{Resources, exception};

#[pyclass(frozen, module = "epmtools._core")]
pub struct Motif {
    motif: motif::Motif,
    variants: std::sync::OnceLock<Result<Variants>>,
}

impl Motif {
    fn all(&self) -> Result<&Variants> {
        self.variants.get_or_init(|| self.motif.variants()).as_ref().map_err(Clone::clone)
    }
}

#[pymethods]
impl Motif {
    #[new]
    fn new(strands: Vec<String>, pairs: Vec<(usize, usize, String)>) -> PyResult<Self> {
        let checked = || {
            let mut motif = motif::Motif::new(
                strands.iter().map(|x| Sequence::parse(x)).collect::<Result<_>>()?,
            )?;
            pairs.iter().try_for_each(|(i, j, family)| motif.add_pair(*i, *j, family))?;
            Ok(Self { motif, variants: Default::default() })
        };
        checked().map_err(exception)
    }

    fn count(&self) -> PyResult<u128> {
        self.motif.count().map_err(exception)
    }

    fn variants(&self) -> PyResult<Vec<Vec<String>>> {
        let variants = self.all().map_err(exception)?;
        Ok((0..variants.count()).map(|index| variants.letters(index)).collect())
    }
}

#[pyclass(frozen, module = "epmtools._core")]
pub struct MotifSearch(Search);

#[pymethods]
impl MotifSearch {
    #[new]
    fn new(motif: &Motif, errors: usize, limits: [Option<usize>; 3]) -> PyResult<Self> {
        let search =
            motif.all().and_then(|all| Search::new(all.clone(), Tolerance { errors, limits }));
        search.map(Self).map_err(exception)
    }
}

#[derive(FromPyObject)]
pub struct Searching {
    searches: Vec<Py<MotifSearch>>,
    min_probability: Option<f64>,
    max_span: Option<usize>,
    every_rotation: bool,
}

/// The index of the search, the rotation, the strands, the errors, and the nearest variant.
type Hit = (usize, usize, Vec<(usize, usize)>, usize, Vec<String>);

/// The hits in each named RNA. With a `min_probability` they are refined, and an RNA without pairs
/// is folded if it could have a hit.
#[pyfunction]
pub fn find_motifs(
    py: Python,
    rnas: Vec<(String, Py<Rna>)>,
    searching: Searching,
    folding: Options,
    resources: Resources,
) -> PyResult<Vec<Vec<Hit>>> {
    let find = |rna: &Rna, control: &Control| {
        let (mut pairs, mut found) = (None, Vec::new());
        for (index, MotifSearch(search)) in searching.searches.iter().map(Py::get).enumerate() {
            if let (Some(least), None) = (searching.min_probability, &pairs) {
                pairs = Some(match &rna.pairs {
                    Some(given) => given.at_least(least),
                    None if search.may_occur(&rna.sequence, control)? => {
                        folding.pairs_of(rna, control)?.at_least(least)
                    }
                    None => continue,
                });
            }
            let query = Query { pairs: pairs.as_ref(), max_span: searching.max_span };
            let mut hits = search.hits(&rna.sequence, query, control)?;
            if !searching.every_rotation {
                best_at_each_place(&mut hits);
            }
            found.extend(hits.into_iter().map(|hit| {
                let strands = hit.strands.iter().map(|x| (x.start, x.end)).collect();
                (index, hit.rotation, strands, hit.errors, search.variants().letters(hit.variant))
            }));
        }
        Ok(found)
    };
    let worthwhile = rnas.len() > 2 || rnas.iter().any(|(_, rna)| rna.get().pairs.is_none());
    resources.run(py, |control| {
        control.map(&rnas, worthwhile, |(name, rna)| {
            find(rna.get(), control).map_err(|x: epmtools_core::Error| x.in_record(name))
        })
    })
}
