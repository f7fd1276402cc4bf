//! The sweep that chaining and its bounds share. It goes down the rows, and keeps for each column
//! the best score of any chain that has ended above and to the left.

use super::{Area, Corner};

pub(super) struct Frontier {
    /// By column, the best score that ends there or before, in the current row or an earlier one.
    best: Vec<u32>,
    /// By the row in which they end: the columns and scores of chains not yet counted.
    waiting: Vec<Vec<(u32, u32)>>,
    /// The last column of the sweep.
    end: usize,
}

impl Frontier {
    pub fn new((n, m): Corner) -> Self {
        Self { best: vec![0; m as usize + 1], waiting: vec![Vec::new(); n as usize + 1], end: 0 }
    }

    /// Begins a sweep, which must reach every row of its area in turn.
    pub fn begin(&mut self, area: Area) {
        self.end = area.end.1 as usize;
        self.best[area.start.1 as usize..=self.end].fill(0);
    }

    #[inline]
    pub fn reach(&mut self, row: u32) {
        for (column, score) in self.waiting[row as usize].drain(..) {
            let later = &mut self.best[column as usize..=self.end];
            for chunk in later.chunks_mut(16) {
                if chunk[0] >= score {
                    break;
                }
                chunk.iter_mut().for_each(|best| *best = score.max(*best));
            }
        }
    }

    /// The best score that ends at `column` or before.
    #[inline]
    pub fn best(&self, column: u32) -> u32 {
        self.best[column as usize]
    }

    /// Notes a chain that ends in a later row.
    #[inline]
    pub fn offer(&mut self, end: Corner, score: u32) {
        if score > self.best(end.1) {
            self.waiting[end.0 as usize].push((end.1, score));
        }
    }
}
