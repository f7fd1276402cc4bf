//! Scores every arc match, innermost first.
//!
//! Each lane of a sweep belongs to one pair of left ends, and holds [`IMPOSSIBLE`] until the sweep
//! reaches them. An arc match is scored one row before any lane can use it, so nested arc matches
//! can share a sweep.

use super::arcs::Arcs;
use super::sweep::Sweep;
use super::{IMPOSSIBLE, Problem, possible};
use crate::simd::{IntegerVector, Simd, WithSimd};
use crate::{Control, Result};

pub(super) struct Inside<'a, const STATES: usize>(
    pub &'a Problem<'a>,
    pub &'a mut Arcs,
    pub &'a Control<'a>,
);

impl<const STATES: usize> WithSimd for Inside<'_, STATES> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<()> {
        let Self(problem, arcs, control) = self;
        let mut sweep = Sweep::<_, STATES>::new(IntegerVector::zero(simd), problem, arcs);
        // For each `j`, its first arc match that is not scored yet.
        let mut pending: Vec<usize> =
            (0..problem.band.lengths().0).map(|j| arcs.ending_at(j).start).collect();
        for first in (0..arcs.lefts.len()).step_by(S::I32_LANES) {
            control.check()?;
            let batch = first..(first + S::I32_LANES).min(arcs.lefts.len());
            let top = arcs.lefts[batch.end - 1].i as usize + 1;
            let (mut bottom, mut leftmost, mut rightmost) = (0, u32::MAX, 0);
            for left in &arcs.lefts[batch.clone()] {
                (bottom, rightmost) = (bottom.max(left.j), rightmost.max(left.l));
                leftmost = leftmost.min(left.k + 1);
            }
            sweep.begin(leftmost as usize..rightmost as usize + 1);
            let usable = arcs.lefts_at(top).end;
            let mut unstarted = batch.end;
            for j in top..=bottom as usize {
                while unstarted > first && arcs.lefts[unstarted - 1].i as usize + 1 == j {
                    unstarted -= 1;
                    let column = &mut sweep.columns[arcs.lefts[unstarted].k as usize + 1];
                    column.entering[0].lanes()[unstarted - first] = 0;
                }
                sweep.step(problem, arcs, j);

                let ending = arcs.ending_at(j);
                while pending[j] < ending.end && (arcs.arcs[pending[j]].left as usize) < batch.end {
                    let mut arc = arcs.arcs[pending[j]];
                    let mut within = IMPOSSIBLE;
                    for scores in &mut sweep.columns[arc.l as usize].best {
                        within = within.max(scores.lanes()[arc.left as usize - first]);
                    }
                    let around =
                        |within| if possible(within) { arc.score + within } else { IMPOSSIBLE };
                    arc.filled = around(within);
                    arc.total = if problem.lonely_pairs {
                        arc.filled
                    } else {
                        let inner = arcs.stacked_within(&arc, j);
                        around(inner.map_or(IMPOSSIBLE, |inner| inner.total.max(inner.filled)))
                    };
                    if !problem.loops.is_empty()
                        && let Some((within, _)) = arcs.best_loop(&problem.loops, &arc, j)
                    {
                        arc.filled = arc.filled.max(around(within));
                        arc.total = arc.total.max(around(within));
                    }
                    arcs.arcs[pending[j]] = arc;
                    pending[j] += 1;
                }
                sweep.enter(&arcs.arcs[ending], usable);
            }
        }
        Ok(())
    }
}
