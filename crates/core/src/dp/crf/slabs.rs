//! The order in which the cells are visited, and the weights of their matches in that order.
//!
//! Cell `(i, k)` lies on *diagonal* `i + k`, which runs across the band. No cell depends on another
//! of its diagonal, so they fill a vector. A *slab* is [`SLAB`] diagonals over one range of rows.

use std::ops::Range;

use crate::dp::Match;
use crate::simd::Level;

/// The diagonals of a slab.
pub const SLAB: usize = 8;
/// A slab reaches less far than this beyond the rows and columns of its band.
pub const OVERHANG: usize = 48;

/// Some diagonals.
#[derive(Debug, Clone)]
pub struct Slab {
    /// The first diagonal, a multiple of [`SLAB`].
    pub first: usize,
    /// The rows. Both ends are multiples of the single-precision lanes.
    pub rows: Range<usize>,
}

/// The weights of matches, not their logs.
pub trait MatchWeights {
    /// Sets the weight of the match that leads into each cell of a slab, by diagonal and then by row.
    /// They are zero beforehand. Those of cells outside the band are ignored.
    fn fill(&self, slab: &Slab, weights: &mut [f32], level: Level);
}

/// Weights of a few matches; all others have none.
pub struct Listed {
    /// By slab: the row, the diagonal within the slab, and the weight.
    entries: Vec<(u32, u32, f32)>,
    starts: Vec<u32>,
}

impl Listed {
    /// Each of the `matches`, of RNAs of these lengths, has its weight in place of a probability.
    pub fn new(matches: impl Iterator<Item = Match> + Clone, (n, m): (usize, usize)) -> Self {
        let diagonal = |x: &Match| (x.i + x.k + 2) as usize;
        let mut starts = vec![0_u32; (n + m) / SLAB + 3];
        matches.clone().for_each(|x| starts[diagonal(&x) / SLAB + 2] += 1);
        (1..starts.len()).for_each(|slab| starts[slab] += starts[slab - 1]);
        let mut entries = vec![(0, 0, 0.0); starts[starts.len() - 1] as usize];
        for found in matches {
            let next = &mut starts[diagonal(&found) / SLAB + 1];
            entries[*next as usize] = (found.i + 1, (diagonal(&found) % SLAB) as u32, found.p);
            *next += 1;
        }
        Self { entries, starts }
    }
}

impl MatchWeights for Listed {
    fn fill(&self, slab: &Slab, weights: &mut [f32], _: Level) {
        let [start, end] = [0, 1].map(|next| self.starts[slab.first / SLAB + next] as usize);
        for &(row, diagonal, weight) in &self.entries[start..end] {
            if slab.rows.contains(&(row as usize)) {
                weights[diagonal as usize * slab.rows.len() + row as usize - slab.rows.start] =
                    weight;
            }
        }
    }
}
