//! The best few local alignments (Otto 2005, section 3.2.2). The engine runs afresh for each, since
//! a later alignment may lie in a stretch that an earlier one excludes.

use std::collections::HashMap;

use super::{Problem, SCORE_LIMIT, Solution, arcs};
use crate::dp::Step;
use crate::{Control, Result};

impl Problem<'_> {
    /// At most `count` alignments of positive score, in the order found. Without a `penalty`, no
    /// base is aligned in two of them. With one, a match costs that much for each earlier use; the
    /// scores returned are without it, and the same alignment can come again.
    pub fn ranked(
        mut self,
        count: usize,
        penalty: Option<i32>,
        control: &Control,
    ) -> Result<Vec<Solution>> {
        let (n, m) = self.band.lengths();
        let barred = -(SCORE_LIMIT / (n + m + 2) as i32 / 2);
        let (mut found, mut uses) = (Vec::new(), HashMap::<(usize, usize), i32>::new());
        let mut aligned = [vec![false; n], vec![false; m]];
        while found.len() < count {
            // Each round solves a copy, in which the arc matches are then indexed.
            let bytes = size_of_val(&*self.matches) + 2 * size_of_val(&*self.arc_matches);
            control.require(bytes as u64, || arcs::TASK.into(), arcs::CURE)?;
            let mut solution = self.clone().solve(control)?;
            let matches: Vec<_> = solution.path.matches().collect();
            if solution.score <= 0 || matches.iter().any(|&(i, k)| aligned[0][i] || aligned[1][k]) {
                break;
            }
            if let Some(penalty) = penalty {
                let reused = |(i, k): (u32, u32)| {
                    i32::from(matches.binary_search(&(i as usize, k as usize)).is_ok())
                };
                for &(i, k) in &matches {
                    let earlier = uses.entry((i, k)).or_default();
                    solution.score += penalty.saturating_mul(*earlier);
                    *earlier += 1;
                    let score = &mut self.matches[self.band.index(i + 1, k + 1)];
                    *score = score.saturating_sub(penalty);
                }
                for arc in &mut self.arc_matches {
                    arc.score = arc.score.saturating_sub(
                        penalty.saturating_mul(reused((arc.i, arc.k)) + reused((arc.j, arc.l))),
                    );
                }
            } else {
                for (i, k, step) in solution.path.columns() {
                    for (side, at, own) in [(0, i, Step::OnlyA), (1, k, Step::OnlyB)] {
                        if step == own || step == Step::Match {
                            (aligned[side][at], self.gaps.extend[side][at]) = (true, barred);
                        }
                    }
                }
                let taken = |i: usize, k: usize| aligned[0][i] || aligned[1][k];
                self.matches = self.band.tabulate(|i, k| {
                    if taken(i, k) { barred } else { self.matches[self.band.index(i + 1, k + 1)] }
                });
                self.arc_matches.retain(|x| {
                    !taken(x.i as usize, x.k as usize) && !taken(x.j as usize, x.l as usize)
                });
            }
            // A motif counts in the first alignment only.
            self.loops.clear();
            found.push(solution);
        }
        Ok(found)
    }
}
