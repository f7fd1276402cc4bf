//! Sparse base-pair probabilities.

use super::Structure;
use crate::Result;
use crate::error::refuse;

/// A base pair and its probability.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pair {
    /// The left end.
    pub i: usize,
    /// The right end.
    pub j: usize,
    /// The probability.
    pub p: f64,
}

/// The pairs of one RNA that have a probability above zero, sorted by `(i, j)`.
#[derive(Debug, Clone, PartialEq)]
pub struct PairProbabilities {
    pairs: Vec<Pair>,
    /// Where the pairs of each left end begin, and a last entry for their end.
    starts: Vec<usize>,
}

impl PairProbabilities {
    /// Checks and sorts the pairs of an RNA of `length` bases.
    pub fn new(length: usize, mut pairs: Vec<Pair>) -> Result<Self> {
        pairs.sort_by_key(|pair| (pair.i, pair.j));
        for (index, &Pair { i, j, p }) in pairs.iter().enumerate() {
            let cause = if i.max(j) >= length {
                format!("lies outside the {length} bases of the sequence")
            } else if i >= j {
                "must have its smaller position first".into()
            } else if !(0.0..=1.0).contains(&p) {
                format!("has the probability {p}, which is not between 0 and 1")
            } else if index > 0 && (pairs[index - 1].i, pairs[index - 1].j) == (i, j) {
                "is listed twice".into()
            } else {
                continue;
            };
            let (i, j) = (i.saturating_add(1), j.saturating_add(1));
            refuse!("the pair of positions {i} and {j} (counted from 1) {cause}");
        }
        pairs.retain(|pair| pair.p > 0.0);
        Ok(Self::from_sorted(length, pairs))
    }

    pub(crate) fn from_sorted(length: usize, pairs: Vec<Pair>) -> Self {
        let mut starts = vec![0; length + 1];
        for pair in &pairs {
            starts[pair.i + 1] += 1;
        }
        for i in 0..length {
            starts[i + 1] += starts[i];
        }
        Self { pairs, starts }
    }

    /// The pairs of a structure, each with probability 1.
    pub fn certain(length: usize, structure: &Structure) -> Self {
        Self::from_sorted(length, structure.pairs().map(|(i, j)| Pair { i, j, p: 1.0 }).collect())
    }

    /// Whether every pair is certain, as in a given structure.
    pub fn is_certain(&self) -> bool {
        self.pairs.iter().all(|pair| pair.p == 1.0)
    }

    /// The length of the RNA.
    pub fn length(&self) -> usize {
        self.starts.len() - 1
    }

    /// All pairs.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The indices of the pairs whose left end is `i`.
    #[inline]
    pub fn opening_at(&self, i: usize) -> std::ops::Range<usize> {
        self.starts[i]..self.starts[i + 1]
    }

    /// Where a pair is among [`Self::pairs`].
    #[inline]
    pub fn index(&self, i: usize, j: usize) -> Option<usize> {
        self.opening_at(i).find(|&index| self.pairs[index].j == j)
    }

    /// The probability of a pair; 0 if it is not listed.
    pub fn probability(&self, i: usize, j: usize) -> f64 {
        self.index(i, j).map_or(0.0, |index| self.pairs[index].p)
    }

    /// The pairs of probability `least` or more.
    pub fn at_least(&self, least: f64) -> Self {
        let pairs = self.pairs.iter().filter(|pair| pair.p >= least).copied().collect();
        Self::from_sorted(self.length(), pairs)
    }

    /// For each base, the probabilities that it opens a pair, closes one, and is unpaired.
    pub fn profile(&self) -> Vec<[f64; 3]> {
        let mut profile = vec![[0.0; 3]; self.length()];
        for pair in &self.pairs {
            profile[pair.i][0] += pair.p;
            profile[pair.j][1] += pair.p;
        }
        // Given probabilities may be rounded, or otherwise sum to more than 1.
        let complete = |[opens, closes, _]: [f64; 3]| {
            let total = (opens + closes).max(1.0);
            [opens / total, closes / total, (1.0 - opens - closes).max(0.0)]
        };
        profile.into_iter().map(complete).collect()
    }

    /// The centroid structure: the pairs above one half, as a dot-bracket string.
    pub fn centroid(&self) -> String {
        // In a real ensemble such pairs cannot conflict; of given ones that do, the first stays.
        let mut kept: Vec<(usize, usize)> = Vec::new();
        let mut enclosing: Vec<usize> = Vec::new();
        for pair in self.pairs.iter().filter(|pair| pair.p > 0.5) {
            while enclosing.pop_if(|end| *end < pair.i).is_some() {}
            if enclosing.last().is_none_or(|&end| pair.j < end)
                && kept.last().is_none_or(|last| last.0 < pair.i)
            {
                kept.push((pair.i, pair.j));
                enclosing.push(pair.j);
            }
        }
        Structure::dot_bracket(self.length(), kept)
    }
}
