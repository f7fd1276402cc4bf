//! The probabilities that bases of A match bases of B. Nearly all are negligible, so only the
//! others are stored.

use std::sync::OnceLock;

pub use crate::dp::Match;
use crate::dp::{Anchors, Band};

/// The probable matches between two RNAs, sorted.
#[derive(Debug, Clone)]
pub struct MatchProbabilities {
    matches: Vec<Match>,
    lengths: (usize, usize),
    anchors: Anchors,
    band: OnceLock<Band>,
    index: OnceLock<Index>,
    /// The log of the summed weights of all alignments, if a round found these; otherwise 0.
    pub log_partition: f64,
}

/// Finds a match by its bases, without a branch.
#[derive(Debug, Clone)]
pub(crate) struct Index {
    /// For each base of A, and for one more.
    pub rows: Vec<Row>,
    /// For each row, the index of the match with each base of its span. Then one more entry. That,
    /// and those without a match, hold the number of matches.
    numbers: Vec<u32>,
}

/// The span of B in which a base of A has its matches.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Row {
    pub first: u32,
    pub length: u32,
    start: u32,
}

impl Index {
    fn new(matches: &[Match], n: usize) -> Self {
        let mut rows = vec![Row::default(); n + 1];
        matches.iter().rev().for_each(|x| rows[x.i as usize].first = x.k);
        matches.iter().for_each(|x| rows[x.i as usize].length = x.k + 1);
        let mut size = 0;
        for row in &mut rows {
            (row.length, row.start) = (row.length - row.first, size);
            size += row.length + 1;
        }
        let mut numbers = vec![matches.len() as u32; size as usize];
        for (found, number) in matches.iter().zip(0..) {
            let row = &rows[found.i as usize];
            numbers[(row.start + found.k - row.first) as usize] = number;
        }
        Self { rows, numbers }
    }

    /// The index of the match of `i` with `k`, or else the number of matches.
    #[inline(always)]
    pub fn get(&self, i: u32, k: u32) -> u32 {
        let row = &self.rows[i as usize];
        self.numbers[(row.start + k.wrapping_sub(row.first).min(row.length)) as usize]
    }
}

/// The items for which `keep` is true, where that is hard to predict.
#[inline(always)]
pub(crate) fn kept<T: Copy>(items: &[T], keep: impl Fn(&T) -> bool) -> Vec<T> {
    let (mut kept, mut count) = (items.to_vec(), 0);
    for item in items {
        kept[count] = *item;
        count += usize::from(keep(item));
    }
    kept.truncate(count);
    kept
}

impl MatchProbabilities {
    /// `matches` are sorted, and agree with the anchors.
    pub(crate) fn new(matches: Vec<Match>, lengths: (usize, usize), anchors: &Anchors) -> Self {
        let (band, index) = Default::default();
        Self { matches, lengths, anchors: anchors.clone(), band, index, log_partition: 0.0 }
    }

    /// Those of probability `least` or more.
    pub(super) fn at_least(&self, least: f32) -> Self {
        Self::new(kept(&self.matches, |x| x.p >= least), self.lengths, &self.anchors)
    }

    /// These matches together with the `cells`, which must agree with the anchors. A cell that is
    /// new gets probability 0.
    pub(crate) fn including(self, cells: impl Iterator<Item = (usize, usize)>) -> Self {
        let new = cells.filter(|&(i, k)| self.find(i, k).is_none());
        let mut matches: Vec<_> =
            new.map(|(i, k)| Match { i: i as u32, k: k as u32, p: 0.0 }).collect();
        if matches.is_empty() {
            return self;
        }
        matches.extend(&self.matches);
        matches.sort_by_key(|x| (x.i, x.k));
        matches.dedup();
        Self::new(matches, self.lengths, &self.anchors)
    }

    /// Some of them, by their ascending indices.
    pub(super) fn chosen(&self, indices: &[u32]) -> Self {
        let matches = indices.iter().map(|&index| self.matches[index as usize]).collect();
        Self::new(matches, self.lengths, &self.anchors)
    }

    /// The matches that every alignment must have.
    pub fn anchors(&self) -> &Anchors {
        &self.anchors
    }

    /// All of them.
    pub fn matches(&self) -> &[Match] {
        &self.matches
    }

    /// The lengths of A and B.
    pub fn lengths(&self) -> (usize, usize) {
        self.lengths
    }

    /// A band that holds all of them, and the anchors.
    pub fn band(&self) -> &Band {
        let cells = self.matches.iter().map(|x| (x.i, x.k));
        self.band.get_or_init(|| Band::of_matches(self.lengths, cells, &self.anchors))
    }

    pub(crate) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(&self.matches, self.lengths.0))
    }

    /// The index of a match, for any positions.
    #[inline]
    pub fn find(&self, i: usize, k: usize) -> Option<usize> {
        let is_inside = i < self.lengths.0 && k < self.lengths.1;
        let found = is_inside.then(|| self.index().get(i as u32, k as u32) as usize);
        found.filter(|&index| index < self.matches.len())
    }

    /// The probability of any match.
    #[inline]
    pub fn probability(&self, i: usize, k: usize) -> f32 {
        self.find(i, k).map_or(0.0, |index| self.matches[index].p)
    }

    /// For each base of A, and of B, the probability that it is matched.
    pub fn matched(&self) -> [Vec<f32>; 2] {
        let mut sums = [vec![0.0; self.lengths.0], vec![0.0; self.lengths.1]];
        for found in &self.matches {
            sums[0][found.i as usize] += found.p;
            sums[1][found.k as usize] += found.p;
        }
        sums
    }
}
