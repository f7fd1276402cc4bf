//! The sweep of [`Frontier`], for chains that pay for what lies between their matches.
//!
//! The cost for each base depends only on where a gap starts and ends. So a score is stored with
//! that cost added for all bases before it, and the best stored score is best for every later
//! place. A gap that is equally long in both RNAs stays on its diagonal, which has its own best.

use super::frontier::Frontier;
use super::{Area, Corner};

/// Added to stored scores, so that 0 stands for a score below any real one.
pub(super) const OFFSET: i32 = 1 << 29;

/// What a gap between two matches costs, in the unit of the weights.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct GapCosts {
    /// For each unmatched base, of either RNA.
    pub base: i32,
    /// In addition, if the gap is longer in one RNA than in the other.
    pub shift: i32,
}

impl GapCosts {
    /// The cost of leaving all bases of an area unmatched.
    #[inline]
    pub(super) fn of(self, Area { start, end }: Area) -> i32 {
        let (in_a, in_b) = (end.0 - start.0, end.1 - start.1);
        self.base * (in_a + in_b) as i32 + self.shift * i32::from(in_a != in_b)
    }
}

pub(super) struct GappedFrontier {
    costs: GapCosts,
    rows: u32,
    anywhere: Frontier,
    by_diagonal: Vec<u32>,
    /// By the row in which they end: the diagonals and scores of chains not yet counted.
    waiting: Vec<Vec<(usize, u32)>>,
}

impl GappedFrontier {
    pub fn new((n, m): Corner, costs: GapCosts) -> Self {
        let (by_diagonal, waiting) =
            (vec![0; (n + m + 1) as usize], vec![Vec::new(); n as usize + 1]);
        Self { costs, rows: n, anywhere: Frontier::new((n, m)), by_diagonal, waiting }
    }

    #[inline]
    fn diagonal(&self, (i, k): Corner) -> usize {
        (self.rows - i + k) as usize
    }

    #[inline]
    fn credit(&self, (i, k): Corner) -> i32 {
        OFFSET + self.costs.base * (i + k) as i32
    }

    /// Begins a sweep, which must reach every row of its area in turn.
    pub fn begin(&mut self, area: Area) {
        self.anywhere.begin(area);
        let Area { start, end } = area;
        let diagonals = self.diagonal((end.0, start.1))..=self.diagonal((start.0, end.1));
        self.by_diagonal[diagonals].fill(0);
    }

    #[inline]
    pub fn reach(&mut self, row: u32) {
        self.anywhere.reach(row);
        for (diagonal, score) in self.waiting[row as usize].drain(..) {
            self.by_diagonal[diagonal] = self.by_diagonal[diagonal].max(score);
        }
    }

    /// The best score of a chain and the gap from it to a place in the current row.
    #[inline]
    pub fn best(&self, at: Corner) -> i32 {
        let shifted = self.anywhere.best(at.1) as i32 - self.costs.shift;
        shifted.max(self.by_diagonal[self.diagonal(at)] as i32) - self.credit(at)
    }

    /// Notes a chain that ends in a row not yet reached.
    #[inline]
    pub fn offer(&mut self, end: Corner, score: i32) {
        let (stored, diagonal) = (score + self.credit(end), self.diagonal(end));
        if stored + self.costs.shift > self.anywhere.best(end.1) as i32 {
            self.anywhere.offer(end, stored as u32);
            self.waiting[end.0 as usize].push((diagonal, stored as u32));
        }
    }
}
