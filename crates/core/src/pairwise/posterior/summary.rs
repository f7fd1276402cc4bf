//! A summary of the previous round, for each base and for the two RNAs as a whole. It is part of
//! the features of the next round.

use super::side::{MARGIN, Side};
use super::support::Support;
use crate::pairwise::matches::MatchProbabilities;

/// All zero before the first round.
#[derive(Debug, Clone, Default)]
pub(super) struct Summary {
    /// For each base of A and of B, the probability that it is matched.
    pub matched: [Vec<f32>; 2],
    /// For each base, the expected support of its match.
    pub conserved: [Vec<f32>; 2],
    /// Over the expected matches of known bases, each centred and scaled: the share of equal bases,
    /// the mean probability, and the mean support.
    pub identity: f32,
    pub certainty: f32,
    pub agreement: f32,
}

impl Summary {
    pub fn new([a, b]: &[Side; 2], known: &MatchProbabilities, support: &[Support]) -> Self {
        let mut conserved = [vec![0.0; a.len()], vec![0.0; b.len()]];
        let [mut total, mut equal, mut certain, mut supported] = [1e-3, 0.0, 0.0, 0.0];
        for (found, support) in known.matches().iter().zip(support) {
            let (i, k, p) = (found.i as usize, found.k as usize, found.p);
            conserved[0][i] += p * support.plain;
            conserved[1][k] += p * support.plain;
            let (x, y) = (&a.sites[MARGIN + i], &b.sites[MARGIN + k]);
            if x.is_unknown || y.is_unknown {
                continue;
            }
            total += p;
            equal += p * f32::from(x.bit & y.bit != 0);
            certain += p * p;
            supported += p * support.plain;
        }
        Self {
            matched: known.matched(),
            conserved,
            identity: 4.0 * (equal / total - 0.65),
            certainty: 3.0 * (certain / total - 0.7),
            agreement: 4.0 * ((supported / total).min(1.0) - 0.25),
        }
    }
}

/// The share of equal bases among the expected matches of known bases; 1 if there are none.
pub(super) fn identity([a, b]: &[Side; 2], known: &MatchProbabilities) -> f32 {
    let (mut total, mut equal) = (1e-3, 1e-3);
    for found in known.matches() {
        let (x, y) = (&a.sites[MARGIN + found.i as usize], &b.sites[MARGIN + found.k as usize]);
        total += found.p * f32::from(!(x.is_unknown || y.is_unknown));
        equal += found.p * f32::from(x.bit & y.bit != 0);
    }
    equal / total
}
