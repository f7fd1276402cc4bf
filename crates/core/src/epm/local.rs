//! The best local chain: whole EPMs that keep the order of both RNAs, and pay for every gap between
//! two of their matches, also within an EPM. The bases before the first match and after the last
//! are free.
//!
//! ```text
//! own(e)   = weight(e) + for each gap of e, the best chain from its one side to the other
//! total(e) = own(e) + max(0, total(f) - cost of the gap from f to e)     over all f before e
//! ```
//!
//! As in [`super::chain`], chains of single runs give each EPM an upper bound, and only those that
//! can beat a known chain take part. So the result is exact.

use super::gapped::{GapCosts, GappedFrontier, OFFSET};
use super::{Area, ByRow, Corner, Weighted};
use crate::error::refuse;
use crate::{Control, Result};

/// The first attempt takes this many of the most promising EPMs.
const FIRST_ATTEMPT: usize = 64;

/// Some EPMs that neither cross nor overlap.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Scored {
    /// In the unit of the weights.
    pub score: i32,
    /// The indices of the EPMs, ascending.
    pub members: Vec<usize>,
}

impl Weighted {
    /// The best local chain, then the best that uses none of its bases, and so on: at most `count`
    /// of them, each with a score above zero. If gaps are free, the first is the best global chain.
    pub fn local_chains(
        &self,
        costs: GapCosts,
        count: usize,
        control: &Control,
    ) -> Result<Vec<Scored>> {
        let (n, m) = self.epms.lengths;
        if i64::from(costs.base) * i64::from(n + m) > i64::from(OFFSET / 2) {
            refuse!("the cost of gaps is too high for RNAs of {n} and {m} bases");
        }
        let mut free: Vec<usize> = (0..self.epms.len()).collect();
        let mut used = [n, m].map(|length| vec![false; length as usize]);
        let (mut frontier, mut chains) = (GappedFrontier::new((n, m), costs), Vec::<Scored>::new());
        while chains.len() < count {
            if let Some(last) = chains.last() {
                for (i, k) in last.members.iter().flat_map(|&x| self.epms.get(x).matches()) {
                    (used[0][i as usize], used[1][k as usize]) = (true, true);
                }
                let is_free = |(i, k): Corner| !used[0][i as usize] && !used[1][k as usize];
                free.retain(|&index| self.epms.get(index).matches().all(is_free));
            }
            match self.best_chain(&free, costs, &mut frontier, control)? {
                chain if chain.score > 0 => chains.push(chain),
                _ => break,
            }
        }
        Ok(chains)
    }

    fn best_chain(
        &self,
        free: &[usize],
        costs: GapCosts,
        frontier: &mut GappedFrontier,
        control: &Control,
    ) -> Result<Scored> {
        let bounds = self.bounds(free, frontier, control)?;
        let (mut ranked, mut count, mut known) = (bounds.clone(), FIRST_ATTEMPT, 0);
        loop {
            let rank = ranked.len().checked_sub(count);
            let least = rank.map_or(0, |rank| *ranked.select_nth_unstable(rank).1).max(known);
            let chosen = free.iter().zip(&bounds).filter(|x| *x.1 >= least).map(|x| *x.0);
            let mut solver = Solver::new(self, chosen, costs, frontier);
            known = solver.score(control)?;
            if known + 1 >= least {
                return Ok(Scored { score: known, members: solver.trace(known, control)? });
            }
            count *= 4;
        }
    }

    /// For each of the `free` EPMs, a score that no chain through it can exceed.
    fn bounds(
        &self,
        free: &[usize],
        frontier: &mut GappedFrontier,
        control: &Control,
    ) -> Result<Vec<i32>> {
        let (n, m) = self.epms.lengths;
        let runs = free.iter().flat_map(|&index| self.epms.run_indices(index));
        let mut through = self.weights.clone();
        for mirrored in [false, true] {
            let area = |run: usize| match self.epms.runs[run].area() {
                Area { start, end } if mirrored => {
                    Area { start: (n - end.0, m - end.1), end: (n - start.0, m - start.1) }
                }
                area => area,
            };
            let starting = ByRow::new(n, runs.clone().map(|run| (area(run).start.0, run as u32)));
            frontier.begin(Area { start: (0, 0), end: (n, m) });
            for i in 0..=n {
                control.check_row(i as usize)?;
                frontier.reach(i);
                for run in starting.row(i).iter().map(|&run| run as usize) {
                    let Area { start, end } = area(run);
                    let before = frontier.best(start).max(0);
                    through[run] += before;
                    frontier.offer(end, before + self.weights[run]);
                }
            }
        }
        let least = |&index: &usize| through[self.epms.run_indices(index)].iter().copied().min();
        Ok(free.iter().filter_map(least).collect())
    }
}

/// An EPM that takes part.
#[derive(Clone, Copy, Default)]
struct Entry {
    index: u32,
    start: Corner,
    end: Corner,
    own: i32,
    /// In the latest sweep, the best chain that ends with it.
    total: i32,
}

struct Solver<'a> {
    weighted: &'a Weighted,
    costs: GapCosts,
    /// By the row of their first match, then by its column.
    entries: ByRow<Entry>,
    frontier: &'a mut GappedFrontier,
}

impl<'a> Solver<'a> {
    fn new(
        weighted: &'a Weighted,
        chosen: impl Iterator<Item = usize>,
        costs: GapCosts,
        frontier: &'a mut GappedFrontier,
    ) -> Self {
        let entry = |index: usize| {
            let Area { start, end } = weighted.epms.get(index).bounds();
            Entry { index: index as u32, start, end, own: weighted.weight(index), total: 0 }
        };
        let mut entries: Vec<Entry> = chosen.map(entry).collect();
        entries.sort_by_key(|entry| entry.start);
        let entries = ByRow::new(weighted.epms.lengths.0, entries.iter().map(|x| (x.start.0, *x)));
        Self { weighted, costs, entries, frontier }
    }

    fn gaps(&self, entry: Entry) -> impl Iterator<Item = Area> + use<'a> {
        self.weighted.epms.get(entry.index as usize).gaps()
    }

    fn whole(&self) -> Area {
        Area { start: (0, 0), end: self.weighted.epms.lengths }
    }

    /// Scores every EPM after all that can lie in its gaps, and returns the best chain's score.
    fn score(&mut self, control: &Control) -> Result<i32> {
        for at in (0..self.entries.items.len()).rev() {
            control.check_row(at)?;
            let gaps: i32 =
                self.gaps(self.entries.items[at]).map(|gap| self.sweep(gap, false)).sum();
            self.entries.items[at].own += gaps;
        }
        self.sweep(self.whole(), true);
        Ok(self.entries.items.iter().fold(0, |best, entry| best.max(entry.total)))
    }

    /// Finds the `total` of each EPM in an area, and returns the best score at the area's end.
    /// Chains begin at the area's start, or if they are `local`, anywhere.
    fn sweep(&mut self, area: Area, local: bool) -> i32 {
        let (frontier, ByRow { items, starts }) = (&mut *self.frontier, &mut self.entries);
        let floor = if local { 0 } else { i32::MIN };
        frontier.begin(area);
        frontier.offer(area.start, 0);
        for i in area.start.0..area.end.0 {
            frontier.reach(i);
            let row = &mut items[starts[i as usize] as usize..starts[i as usize + 1] as usize];
            let first = row.partition_point(|entry| entry.start.1 < area.start.1);
            for entry in row[first..].iter_mut().take_while(|entry| entry.start.1 < area.end.1) {
                if area.holds((entry.end.0 - 1, entry.end.1 - 1)) {
                    entry.total = frontier.best(entry.start).max(floor) + entry.own;
                    frontier.offer(entry.end, entry.total);
                }
            }
        }
        frontier.reach(area.end.0);
        frontier.best(area.end)
    }

    /// The EPMs of a chain with the best `score`, which has just been found.
    fn trace(mut self, score: i32, control: &Control) -> Result<Vec<usize>> {
        let last = self.entries.items.iter().find(|entry| entry.total == score);
        let mut chain = Vec::from_iter(last.copied());
        if let Some(&last) = chain.first() {
            let before = Area { start: (0, 0), end: last.start };
            self.retrace(before, score - last.own, true, &mut chain);
        }
        let mut filled = 0;
        while let Some(&entry) = chain.get(filled) {
            control.check_row(filled)?;
            for gap in self.gaps(entry) {
                let score = self.sweep(gap, false);
                self.retrace(gap, score, false, &mut chain);
            }
            filled += 1;
        }
        let mut members: Vec<usize> = chain.iter().map(|entry| entry.index as usize).collect();
        members.sort_unstable();
        Ok(members)
    }

    /// Adds the EPMs by which the latest sweep reached the end of an area with this `score`.
    fn retrace(&self, mut area: Area, mut score: i32, local: bool, chain: &mut Vec<Entry>) {
        for i in (area.start.0..area.end.0).rev() {
            if score == if local { 0 } else { -self.costs.of(area) } {
                return;
            }
            let leads_here = |x: &&Entry| {
                area.holds(x.start)
                    && area.holds((x.end.0 - 1, x.end.1 - 1))
                    && x.total - self.costs.of(Area { start: x.end, end: area.end }) == score
            };
            if let Some(&entry) = self.entries.row(i).iter().find(leads_here) {
                chain.push(entry);
                (score, area.end) = (entry.total - entry.own, entry.start);
            }
        }
    }
}
