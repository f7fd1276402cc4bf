//! An RNA with an ensemble of structures, and when the bases of two such RNAs agree.

use super::weighted::points_by_base;
use super::{Corner, Nested};
use crate::rna::{Base, PairProbabilities};

/// Bases that are paired less alike than this do not agree. It is low, since folding is often wrong.
const LEAST_LIKENESS: f32 = 0.05;
/// The share of a match's points that depends on how alike its bases are paired.
const STRUCTURE_SHARE: f32 = 0.3;

/// A sequence and the probabilities of its pairs.
#[derive(Debug, Clone)]
pub struct Probable<'a> {
    pub(super) bases: &'a [Base],
    pub(super) pairs: &'a PairProbabilities,
    /// For each base, the roots of the probabilities that it opens a pair, closes one, or has none.
    roots: Vec<[f32; 3]>,
    /// The pairs that most of its structures have.
    pub dominant: Nested,
}

impl<'a> Probable<'a> {
    /// The pairs may cross, as those of a given pseudoknot do.
    pub fn new(bases: &'a [Base], pairs: &'a PairProbabilities) -> Self {
        let roots = pairs.profile().iter().map(|shares| shares.map(|p| p.sqrt() as f32)).collect();
        let dominant = pairs.pairs().iter().filter(|pair| pair.p > 0.5);
        Self { bases, pairs, roots, dominant: Nested::with_pairs(bases, dominant) }
    }
}

/// Two RNAs, as the search for EPMs compares them.
pub(super) struct Compared<'a> {
    pub rnas: [&'a Probable<'a>; 2],
    points: [f32; 4],
}

impl<'a> Compared<'a> {
    pub fn new(rnas: [&'a Probable<'a>; 2]) -> Self {
        Self { rnas, points: points_by_base(rnas.map(|rna| rna.bases)) }
    }

    /// How alike two bases are paired, from 0 to 1: the Bhattacharyya coefficient of their
    /// probabilities to open a pair, close one, or have none.
    #[inline]
    fn likeness(&self, (i, k): Corner) -> f32 {
        let (x, y) = (self.rnas[0].roots[i as usize], self.rnas[1].roots[k as usize]);
        x[0] * y[0] + x[1] * y[1] + x[2] * y[2]
    }

    /// Whether two bases are the same, and may be paired alike. A position beyond an end agrees
    /// with none.
    #[inline]
    pub fn agree(&self, at: Corner) -> bool {
        let [a, b] = self.rnas;
        let bases = (a.bases.get(at.0 as usize), b.bases.get(at.1 as usize));
        matches!(bases, (Some(x), Some(y)) if x == y && x.code() < Base::AMBIGUOUS)
            && self.likeness(at) >= LEAST_LIKENESS
    }

    /// The points for matching two bases that agree.
    #[inline]
    pub fn points(&self, at: Corner) -> f32 {
        let base = self.rnas[0].bases[at.0 as usize];
        self.points[base.code()] * (1.0 - STRUCTURE_SHARE * (1.0 - self.likeness(at)))
    }
}
