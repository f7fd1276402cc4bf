//! For each EPM, a score that no chain through it can exceed.
//!
//! The bound comes from an easier problem, in which the runs of an EPM may be chosen singly. Then
//! holes do not matter, and one sweep from each end gives the best chain through every run. A real
//! chain is such a choice too, so it cannot score more.

use super::frontier::Frontier;
use super::{Area, ByRow, Corner, Epms, Weight};
use crate::{Control, Result};

impl Epms {
    pub(super) fn upper_bounds(&self, weight: Weight, control: &Control) -> Result<Vec<u32>> {
        let mut shares = Vec::with_capacity(self.runs.len());
        for epm in self.iter() {
            let each = weight.of_a_match(epm);
            shares.extend(epm.0.iter().map(|run| run.length * each));
        }
        let (n, m) = self.lengths;
        let mirrored = |(i, k): Corner| (n - i, m - k);
        let before = self.best_before(&shares, |area| area, control)?;
        let turned = |area: Area| Area { start: mirrored(area.end), end: mirrored(area.start) };
        let after = self.best_before(&shares, turned, control)?;
        let through = |run: usize| before[run] + shares[run] + after[run];
        Ok((0..self.len()).map(|x| self.run_indices(x).map(through).min().unwrap_or(0)).collect())
    }

    /// For each run, the best score of runs that lie before it, after all are `moved`.
    fn best_before(
        &self,
        shares: &[u32],
        moved: impl Fn(Area) -> Area,
        control: &Control,
    ) -> Result<Vec<u32>> {
        let area = |run: u32| moved(self.runs[run as usize].area());
        let indices = 0..self.runs.len() as u32;
        let starting = ByRow::new(self.lengths.0, indices.map(|run| (area(run).start.0, run)));
        let (mut frontier, mut before) = (Frontier::new(self.lengths), vec![0; shares.len()]);
        frontier.begin(Area { start: (0, 0), end: self.lengths });
        for i in 0..=self.lengths.0 {
            control.check_row(i as usize)?;
            frontier.reach(i);
            for &run in starting.row(i) {
                let (area, run) = (area(run), run as usize);
                before[run] = frontier.best(area.start.1);
                frontier.offer(area.end, before[run] + shares[run]);
            }
        }
        Ok(before)
    }
}
