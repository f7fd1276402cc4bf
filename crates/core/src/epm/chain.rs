//! Chaining, or LCS-EPM (the longest common subsequence of EPMs): the heaviest set of whole EPMs
//! that keeps the order of both RNAs.
//!
//! A *hole* is a place within an EPM where both RNAs have bases that it does not match. An EPM
//! scores its weight, plus the best chain in each of its holes. A hole is swept over the EPMs
//! within it, not over its cells. Only EPMs whose upper bound reaches the score of a known chain
//! take part, so the result is exact, and related RNAs cost little more than the bounds.

use super::frontier::Frontier;
use super::{Area, ByRow, Epm, Epms};
use crate::error::refuse;
use crate::{Control, Result};

/// The first attempt takes this many of the most promising EPMs for each base of the shorter RNA.
const FIRST_ATTEMPT: usize = 1;

/// What an EPM adds to the score of a chain.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Weight {
    /// The number of its matches.
    Size,
    /// The square of that, which favours large EPMs.
    SquaredSize,
}

impl Weight {
    pub(super) fn of_a_match(self, epm: Epm) -> u32 {
        if self == Self::Size { 1 } else { epm.size() }
    }
}

impl Epms {
    /// The indices, ascending, of a chain of greatest weight.
    pub fn chain(&self, weight: Weight, control: &Control) -> Result<Vec<usize>> {
        self.solved(weight, control)?.1.trace()
    }

    /// The same, if only the `count` largest EPMs may take part.
    pub fn chain_of_largest(
        &self,
        count: usize,
        weight: Weight,
        control: &Control,
    ) -> Result<Vec<usize>> {
        let mut kept = self.largest(count);
        kept.sort_unstable();
        let mut few = Self::none(self.lengths);
        for &index in &kept {
            few.push(self.get(index).0.iter().copied());
        }
        Ok(few.chain(weight, control)?.into_iter().map(|index| kept[index]).collect())
    }

    /// That weight, without the traceback.
    pub fn chain_weight(&self, weight: Weight, control: &Control) -> Result<u32> {
        Ok(self.solved(weight, control)?.0)
    }

    fn solved<'a>(&'a self, weight: Weight, control: &'a Control) -> Result<(u32, Solver<'a>)> {
        let shorter = self.lengths.0.min(self.lengths.1);
        if weight == Weight::SquaredSize && shorter.checked_mul(shorter).is_none() {
            refuse!("squared weights are too large for RNAs of more than 65535 bases");
        }
        let bounds = self.upper_bounds(weight, control)?;
        let mut ranked = bounds.clone();
        let mut count = FIRST_ATTEMPT * shorter as usize;
        let mut known = 0;
        loop {
            // Chain more and more of the EPMs, until those left out cannot beat the best chain
            // found.
            let least = match ranked.len().checked_sub(count) {
                Some(rank) => *ranked.select_nth_unstable(rank).1,
                None => 0,
            };
            let least = least.max(known);
            let chosen = (0..self.len()).filter(|&index| bounds[index] >= least);
            let mut solver = Solver::new(self, weight, chosen, control);
            known = solver.score()?;
            if known + 1 >= least {
                return Ok((known, solver));
            }
            count *= 4;
        }
    }
}

/// An EPM that takes part.
#[derive(Clone, Copy, Default)]
struct Entry {
    index: u32,
    k: u32,
    end: (u32, u32),
    /// Its weight and the best chains in its holes.
    score: u32,
    /// In the latest sweep, the best chain that ends with it.
    total: u32,
}

struct Solver<'a> {
    epms: &'a Epms,
    weight: Weight,
    /// By the row of their first match, then by its column.
    entries: ByRow<Entry>,
    frontier: Frontier,
    control: &'a Control<'a>,
}

impl<'a> Solver<'a> {
    fn new(
        epms: &'a Epms,
        weight: Weight,
        chosen: impl Iterator<Item = usize> + Clone,
        control: &'a Control,
    ) -> Self {
        let entry = |index: usize| {
            let Area { start, end } = epms.get(index).bounds();
            (start.0, Entry { index: index as u32, k: start.1, end, ..Entry::default() })
        };
        let entries = ByRow::new(epms.lengths.0, chosen.map(entry));
        Self { epms, weight, entries, frontier: Frontier::new(epms.lengths), control }
    }

    fn whole(&self) -> Area {
        Area { start: (0, 0), end: self.epms.lengths }
    }

    /// Scores every EPM after all that can lie in its holes, and returns the best chain's score.
    fn score(&mut self) -> Result<u32> {
        for at in (0..self.entries.items.len()).rev() {
            self.control.check_row(at)?;
            let epm = self.epms.get(self.entries.items[at].index as usize);
            let holes: u32 = epm.holes().map(|hole| self.sweep(hole)).sum();
            self.entries.items[at].score = epm.size() * self.weight.of_a_match(epm) + holes;
        }
        Ok(self.sweep(self.whole()))
    }

    /// The score of the best chain in an area.
    fn sweep(&mut self, area: Area) -> u32 {
        let (frontier, ByRow { items, starts }) = (&mut self.frontier, &mut self.entries);
        frontier.begin(area);
        for i in area.start.0..area.end.0 {
            let row = &mut items[starts[i as usize] as usize..starts[i as usize + 1] as usize];
            let first = row.partition_point(|entry| entry.k < area.start.1);
            for entry in row[first..].iter_mut().take_while(|entry| entry.k < area.end.1) {
                if entry.end.0 <= area.end.0 && entry.end.1 <= area.end.1 {
                    entry.total = frontier.best(entry.k) + entry.score;
                    frontier.offer(entry.end, entry.total);
                }
            }
            frontier.reach(i + 1);
        }
        frontier.best(area.end.1)
    }

    fn trace(mut self) -> Result<Vec<usize>> {
        let (mut chain, mut areas) = (Vec::new(), vec![self.whole()]);
        while let Some(area) = areas.pop() {
            self.control.check()?;
            let (mut score, mut end) = (self.sweep(area), area.end);
            for i in (area.start.0..area.end.0).rev() {
                let fits = |x: &&Entry| x.k >= area.start.1 && x.end.0 <= end.0 && x.end.1 <= end.1;
                let mut fitting = self.entries.row(i).iter().filter(fits);
                if let Some(entry) = fitting.find(|entry| entry.total == score) {
                    chain.push(entry.index as usize);
                    areas.extend(self.epms.get(entry.index as usize).holes());
                    (score, end) = (score - entry.score, (i, entry.k));
                }
            }
        }
        chain.sort_unstable();
        Ok(chain)
    }
}
