//! 3D motifs, and the search for them.

use std::sync::{Arc, OnceLock};

use epmtools_core::batch::motifs::{Found, MotifFinder, Target};
use epmtools_core::motif::{self, Search, Tolerance, Variants};
use epmtools_core::rna::Sequence;
use epmtools_core::{Error, Result};
use pyo3::prelude::*;

use crate::fold::Options;
use crate::memory::make_sure_of;
use crate::rna::Rna;
use crate::run::{Resources, exception};

/// A checked motif. Its variants are listed on first use, since there can be a million.
#[pyclass(frozen, module = "epmtools._core")]
pub struct Motif {
    motif: motif::Motif,
    variants: OnceLock<Result<Arc<Variants>>>,
    strands: usize,
    bases: usize,
}

impl Motif {
    /// Raises `MemoryError` unless each strand of each variant can have these `bytes`, and each of
    /// its bases a few. Variants that are too many to list are refused later, with that cause.
    fn make_room(&self, bytes: usize) -> PyResult<()> {
        let count = Some(self.count()?).filter(|&count| count <= motif::MOST_VARIANTS);
        make_sure_of(count.unwrap_or(0) as usize * (bytes * self.strands + 3 * self.bases))
    }

    /// The variants, which every search for this motif shares.
    fn shared_variants(&self) -> Result<&Arc<Variants>> {
        self.variants
            .get_or_init(|| self.motif.variants().map(Arc::new))
            .as_ref()
            .map_err(Clone::clone)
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
            let bases = strands.iter().map(String::len).sum();
            Ok(Self { motif, variants: Default::default(), strands: strands.len(), bases })
        };
        checked().map_err(exception)
    }

    fn count(&self) -> PyResult<u128> {
        self.motif.count().map_err(exception)
    }

    fn variants(&self) -> PyResult<Vec<Vec<String>>> {
        self.make_room(200)?;
        let variants = self.shared_variants().map_err(exception)?;
        Ok((0..variants.count()).map(|index| variants.letters(index)).collect())
    }
}

/// A motif prepared for a search with at most so many errors.
#[pyclass(frozen, module = "epmtools._core")]
pub struct MotifSearch(Search);

#[pymethods]
impl MotifSearch {
    #[new]
    fn new(motif: &Motif, errors: usize, limits: [Option<usize>; 3]) -> PyResult<Self> {
        motif.make_room(64)?;
        let search = motif
            .shared_variants()
            .and_then(|all| Search::new(all.clone(), Tolerance { errors, limits }));
        search.map(Self).map_err(exception)
    }
}

/// What to search for. [`MotifFinder`] describes the fields.
#[derive(FromPyObject)]
pub struct Searching {
    searches: Vec<Py<MotifSearch>>,
    min_probability: Option<f64>,
    max_span: Option<usize>,
    every_rotation: bool,
    max_evalue: f64,
}

/// The index of the search, the rotation, the strands, the errors, the nearest variant, the score
/// and the E-value.
type Hit = (usize, usize, Vec<(usize, usize)>, usize, Vec<String>, f64, f64);

/// The hits in each RNA; the names are for error messages. With a `min_probability`, the closing
/// pairs of a hit must be that probable, and an RNA without pairs is folded if it could have a hit.
#[pyfunction]
pub fn find_motifs(
    py: Python,
    rnas: Vec<(String, Py<Rna>)>,
    searching: Searching,
    folding: Options,
    resources: Resources,
) -> PyResult<Vec<Vec<Hit>>> {
    make_sure_of(size_of::<Target>() * rnas.len())?;
    let searches = Vec::from_iter(searching.searches.iter().map(|search| &search.get().0));
    let Searching { min_probability, max_span, every_rotation, max_evalue, .. } = searching;
    let folding = folding.core();
    let finder = MotifFinder {
        searches: &searches,
        min_probability,
        max_span,
        every_rotation,
        max_evalue,
        folding,
    };
    let targets = Vec::from_iter(rnas.iter().map(|(name, rna)| {
        let Rna { sequence, constraint, pairs, reactivities, .. } = rna.get();
        Target {
            name,
            bases: sequence,
            pairs: pairs.as_ref(),
            constraint: constraint.as_ref(),
            reactivities: reactivities.as_ref(),
        }
    }));
    let converted = |Found { motif, hit, score, evalue }| {
        let strands = hit.strands.iter().map(|strand| (strand.start, strand.end)).collect();
        let variant = searches[motif].variants().letters(hit.variant);
        (motif, hit.rotation, strands, hit.errors, variant, score, evalue)
    };
    resources.run(py, |control| {
        let found = finder.find(&targets, control)?;
        let bytes = motif::BYTES_A_HIT * found.iter().map(Vec::len).sum::<usize>() as u64;
        control.supply.claim(bytes).map_err(|_| Error::OutOfMemory)?;
        Ok(found.into_iter().map(|hits| hits.into_iter().map(converted).collect()).collect())
    })
}
