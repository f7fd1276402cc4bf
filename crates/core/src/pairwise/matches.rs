//! The probabilities that bases of A match bases of B. Nearly all are negligible, so only the
//! others are stored.

use crate::dp::{Anchors, Band};

/// Base `i` of A matches base `k` of B with probability `p`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs)]
pub struct Match {
    pub i: u32,
    pub k: u32,
    pub p: f32,
}

/// The probable matches between two RNAs, sorted, and a band that holds them.
#[derive(Debug, Clone)]
pub struct MatchProbabilities {
    matches: Vec<Match>,
    band: Band,
    /// A table over the band, with one more than the index of the match in each cell, or 0 for
    /// none.
    numbers: Vec<u32>,
    /// The log of the summed weights of all alignments, if a round found these; otherwise 0.
    pub log_partition: f64,
}

impl MatchProbabilities {
    /// The entries of a `table` over `band` that are `least` or more.
    pub(super) fn from_table(band: &Band, table: &[f32], least: f32, anchors: &Anchors) -> Self {
        let mut matches = Vec::new();
        for i in 1..=band.lengths().0 {
            let columns = band.stored(i);
            let chunks = table[band.indices(i, columns.clone())].as_chunks::<8>().0;
            for (chunk, start) in chunks.iter().zip(columns.step_by(8)) {
                if chunk.iter().fold(false, |any, &p| any | (p >= least)) {
                    let probable = chunk.iter().zip(start..).filter(|(p, _)| **p >= least);
                    matches.extend(probable.map(|(p, k)| Match {
                        i: i as u32 - 1,
                        k: k as u32 - 1,
                        p: p.min(1.0),
                    }));
                }
            }
        }
        Self::new(matches, band.lengths(), anchors)
    }

    /// `matches` are sorted, and agree with the anchors.
    pub(crate) fn new(matches: Vec<Match>, (n, m): (usize, usize), anchors: &Anchors) -> Self {
        let outermost =
            matches.chunk_by(|x, y| x.i == y.i).flat_map(|row| [row[0], row[row.len() - 1]]);
        let cells =
            outermost.flat_map(|x| [0, 1].map(|step| (x.i as usize + step, x.k as usize + step)));
        // The margin lets a path go round any match that is not an anchor.
        let band = Band::covering(n, m, cells, 1).anchored(anchors);
        let mut numbers = vec![0; band.table_size()];
        for (found, number) in matches.iter().zip(1..) {
            numbers[band.index(found.i as usize + 1, found.k as usize + 1)] = number;
        }
        Self { matches, band, numbers, log_partition: 0.0 }
    }

    /// Those of probability `least` or more.
    pub(super) fn at_least(&self, least: f32, anchors: &Anchors) -> Self {
        Self::new(
            self.matches.iter().filter(|x| x.p >= least).copied().collect(),
            self.band.lengths(),
            anchors,
        )
    }

    /// These matches together with the `cells`, which must agree with the anchors. A cell that is
    /// new gets probability 0.
    pub(crate) fn including(
        self,
        cells: impl Iterator<Item = (usize, usize)>,
        anchors: &Anchors,
    ) -> Self {
        let new = cells.filter(|&(i, k)| self.find(i, k).is_none());
        let mut matches: Vec<_> =
            new.map(|(i, k)| Match { i: i as u32, k: k as u32, p: 0.0 }).collect();
        if matches.is_empty() {
            return self;
        }
        matches.extend(&self.matches);
        matches.sort_by_key(|x| (x.i, x.k));
        matches.dedup();
        Self::new(matches, self.band.lengths(), anchors)
    }

    /// All of them.
    pub fn matches(&self) -> &[Match] {
        &self.matches
    }

    /// A band that holds all of them, and the anchors.
    pub fn band(&self) -> &Band {
        &self.band
    }

    /// The index of a match that [`Self::band`] allows.
    #[inline]
    pub fn position(&self, i: usize, k: usize) -> Option<usize> {
        (self.numbers[self.band.index(i + 1, k + 1)] as usize).checked_sub(1)
    }

    /// The index of a match, for any positions.
    #[inline]
    pub fn find(&self, i: usize, k: usize) -> Option<usize> {
        let (n, m) = self.band.lengths();
        if i < n && k < m && self.band.row(i + 1).contains(&(k + 1)) {
            self.position(i, k)
        } else {
            None
        }
    }

    /// The probability of any match.
    #[inline]
    pub fn probability(&self, i: usize, k: usize) -> f32 {
        self.find(i, k).map_or(0.0, |index| self.matches[index].p)
    }

    /// For each base of A, and of B, the probability that it is matched.
    pub fn matched(&self) -> [Vec<f32>; 2] {
        let (n, m) = self.band.lengths();
        let mut sums = [vec![0.0; n], vec![0.0; m]];
        for found in &self.matches {
            sums[0][found.i as usize] += found.p;
            sums[1][found.k as usize] += found.p;
        }
        sums
    }
}
