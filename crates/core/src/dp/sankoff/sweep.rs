//! The recurrence itself, one row at a time, for as many independent tables as `V` has lanes.
//!
//! `STATES` is 1, or 4 with exclusions: bit 0 of a state says that A has skipped its stretch, and
//! bit 1 that B has.

use std::ops::Range;

use super::arcs::{Arc, Arcs};
use super::{IMPOSSIBLE, Problem, possible};
use crate::simd::{Aligned, Integers};

#[derive(Clone, Copy)]
pub(super) struct Column<V, const STATES: usize> {
    /// `M`, in the latest row.
    pub best: [V; STATES],
    /// Scores that reach the next row without a step from a neighbouring cell: starts of an
    /// alignment, and arc matches.
    pub entering: [V; STATES],
    /// `E`.
    gap: [V; STATES],
}

pub(super) struct Sweep<V: Integers, const STATES: usize> {
    pub columns: Aligned<Column<V, STATES>>,
    /// An exclusion in A can start in any row that lies at least `least_exclusion` rows back. So
    /// for each column, this ring keeps the running maximum of `M` in that many latest rows, for
    /// the two states in which A has not yet skipped a stretch.
    peaks: Aligned<[V; 2]>,
    /// The same for exclusions in B, over the latest columns of the current row.
    row_peaks: Aligned<[V; 2]>,
    /// For each of [`Arcs::lefts`], `M` in the cell before it.
    sources: Aligned<[V; STATES]>,
    /// The columns of this sweep.
    range: Range<usize>,
    impossible: V,
}

impl<V: Integers, const STATES: usize> Sweep<V, STATES> {
    #[inline(always)]
    pub fn new(like: V, problem: &Problem, arcs: &Arcs) -> Self {
        let (width, impossible) = (problem.band.lengths().1 + 1, like.splat(IMPOSSIBLE));
        let none = [impossible; STATES];
        let kept = if STATES > 1 { problem.least_exclusion } else { 0 };
        Self {
            columns: Aligned::filled(Column { best: none, entering: none, gap: none }, width),
            peaks: Aligned::filled([impossible; 2], width * kept),
            row_peaks: Aligned::filled([impossible; 2], kept),
            sources: Aligned::filled(none, arcs.lefts.len()),
            range: 0..0,
            impossible,
        }
    }

    /// Begins a sweep over `range`, with nothing possible yet.
    #[inline(always)]
    pub fn begin(&mut self, range: Range<usize>) {
        let none = [self.impossible; STATES];
        self.columns[range.clone()].fill(Column { best: none, entering: none, gap: none });
        if STATES > 1 {
            let kept = self.row_peaks.len();
            self.peaks[range.start * kept..range.end * kept].fill([self.impossible; 2]);
        }
        self.range = range;
    }

    /// Offers the scores of `arcs` to the next row. Only arc matches whose left ends are among the
    /// first `lefts` are used; those must lie in rows that this sweep has done.
    #[inline(always)]
    pub fn enter(&mut self, arcs: &[Arc], lefts: usize) {
        let (columns, sources) = (&mut *self.columns, &*self.sources);
        for arc in arcs.iter().take_while(|arc| (arc.left as usize) < lefts) {
            if possible(arc.total) {
                let entering = &mut columns[arc.l as usize + 1].entering;
                for (score, source) in entering.iter_mut().zip(&sources[arc.left as usize]) {
                    *score = score.max(source.plus(arc.total));
                }
            }
        }
    }

    /// Computes row `i`, and returns the columns done.
    #[inline(always)]
    pub fn step(&mut self, problem: &Problem, arcs: &Arcs, i: usize) -> Range<usize> {
        let row = problem.band.row(i);
        let end = row.end.min(self.range.end);
        let range = row.start.max(self.range.start).min(end)..end;
        let (place, exclusion) = (problem.place(i), problem.exclusion.unwrap_or(0));
        let [open_a, open_b] = [place.deletion, place.insertion].map(|x| problem.gaps.open + x[0]);
        let [extend_a, extend_b] = &problem.gaps.extend;
        // Row 0 and column 0 have no base; what they would extend is impossible anyway.
        let extend_a = extend_a[i.saturating_sub(1)] + place.deletion[1];
        let none = [self.impossible; STATES];
        let (columns, peaks) = (&mut *self.columns, &mut *self.peaks);

        let mut diagonal = none;
        if range.start > self.range.start {
            diagonal = std::mem::replace(&mut columns[range.start - 1].best, none);
        }
        let (mut left, mut gap_b, row_peaks) = (none, none, &mut *self.row_peaks);
        row_peaks.fill([self.impossible; 2]);
        // In these rings, the slot to be written holds the oldest entry, and the one before the newest.
        let kept = row_peaks.len().max(1);
        let (oldest, newest) = if STATES > 1 { (i % kept, (i + kept - 1) % kept) } else { (0, 0) };
        let (mut slot, mut last_slot) = (0, kept - 1);
        if !range.is_empty() {
            let matches = &problem.matches[problem.band.indices(i, range.clone())];
            for ((k, column), &sigma) in range.clone().zip(&mut columns[range.clone()]).zip(matches)
            {
                let (extend_b, above) =
                    (extend_b[k.saturating_sub(1)] + place.insertion[1], column.best);
                for state in 0..STATES {
                    let gap_a = column.gap[state].max(above[state].plus(open_a)).plus(extend_a);
                    gap_b[state] = gap_b[state].max(left[state].plus(open_b)).plus(extend_b);
                    let mut best =
                        diagonal[state].plus(sigma).max(column.entering[state]).max(gap_a);
                    if state & 1 != 0 {
                        best = best.max(peaks[k * kept + oldest][state / 2].plus(exclusion));
                    }
                    if state & 2 != 0 {
                        best = best.max(row_peaks[slot][state % 2].plus(exclusion));
                    }
                    best = best.max(gap_b[state]);
                    (column.gap[state], left[state]) = (gap_a, best);
                }
                if STATES > 1 {
                    let (above, before) = (peaks[k * kept + newest], row_peaks[last_slot]);
                    let of = |state: usize| left[state % STATES];
                    peaks[k * kept + oldest] = [above[0].max(of(0)), above[1].max(of(2))];
                    row_peaks[slot] = [before[0].max(of(0)), before[1].max(of(1))];
                    (last_slot, slot) = (slot, if slot + 1 == kept { 0 } else { slot + 1 });
                }
                (column.best, column.entering, diagonal) = (left, none, above);
            }
        }
        let lefts = arcs.lefts_at(i);
        for (source, left) in self.sources[lefts.clone()].iter_mut().zip(&arcs.lefts[lefts]) {
            let k = left.k as usize;
            *source = if range.contains(&k) { columns[k].best } else { none };
        }
        range
    }
}
