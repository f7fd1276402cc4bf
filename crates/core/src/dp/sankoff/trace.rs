//! The alignment of the whole RNAs once all arc matches are scored, and its traceback.
//!
//! To save memory, the table inside an arc match is not kept from scoring, but computed again if
//! the best alignment uses it. A list of pending arc matches stands in for recursion, so deep
//! structures cannot overflow the stack.

use std::ops::Range;

use super::arcs::{Arc, Arcs};
use super::sweep::Sweep;
use super::{ArcMatch, IMPOSSIBLE, Problem, Solution, possible};
use crate::dp::{Path, Step};
use crate::{Control, Result};

type Cell = (usize, usize);

/// An arc match that is yet to be traced, its right end in A, and whether the alignment used its
/// `total` score rather than its `filled` one.
type Pending<'a> = (&'a Arc, usize, bool);

/// The table of the whole band, its best score, and the cell in which that ends.
fn top_level(problem: &Problem, arcs: &Arcs, control: &Control) -> Result<(Table<1>, i32, Cell)> {
    let band = problem.band;
    let mut top = Table::<1>::new(problem, arcs);
    let starts = |i: usize| (problem.starts(i), problem.place(i).start);
    top.fill(problem, arcs, (0, 0), band.lengths(), starts, control)?;
    let (mut score, mut end) = (IMPOSSIBLE, (0, 0));
    for i in 0..=band.lengths().0 {
        for k in problem.ends(i) {
            let ended = top.get((i, k), 0) + problem.place(i).end;
            if ended > score {
                (score, end) = (ended, (i, k));
            }
        }
    }
    Ok((top, score, end))
}

pub(super) fn best_score(problem: &Problem, arcs: &Arcs, control: &Control) -> Result<i32> {
    Ok(top_level(problem, arcs, control)?.1)
}

pub(super) fn solve<const STATES: usize>(
    problem: &Problem,
    arcs: &Arcs,
    control: &Control,
) -> Result<Solution> {
    let mut trace = Trace { problem, arcs, steps: Vec::new(), pending: Vec::new() };

    let (top, score, end) = top_level(problem, arcs, control)?;
    let start = trace.follow(&top, end, 0, |(i, k)| {
        problem.starts(i).contains(&k).then(|| problem.place(i).start)
    });
    drop(top);

    let mut table = Table::<STATES>::new(problem, arcs);
    let mut arc_matches = Vec::new();
    while let Some((mut arc, mut j, by_total)) = trace.pending.pop() {
        let mut must_stack = by_total && !problem.lonely_pairs;
        loop {
            let (left, l) = (arcs.lefts[arc.left as usize], arc.l as usize);
            let (i, k) = (left.i as usize, left.k as usize);
            arc_matches.push(ArcMatch {
                i: left.i,
                k: left.k,
                j: j as u32,
                l: arc.l,
                score: arc.score,
            });
            trace.steps.extend([(i + k, Step::Match), (j + l, Step::Match)]);
            let within = if must_stack { arc.total } else { arc.filled } - arc.score;
            if let Some((_, found)) =
                arcs.best_loop(&problem.loops, arc, j).filter(|x| x.0 == within)
            {
                trace.steps.extend(&found.steps);
                let inner =
                    found.inner.iter().filter_map(|x| Some((arcs.find(x.ends())?, x.j as usize)));
                trace.pending.extend(inner.map(|(arc, j)| (arc, j, arc.total >= arc.filled)));
                break;
            }
            match arcs.stacked_within(arc, j) {
                Some(inner) if must_stack || inner.total == within => {
                    must_stack = !problem.lonely_pairs && inner.total == within;
                    (arc, j) = (inner, j - 1);
                }
                _ => {
                    let origin = (i + 1, k + 1);
                    let starts = |row| (origin.1..origin.1 + usize::from(row == origin.0), 0);
                    table.fill(problem, arcs, origin, (j, l), starts, control)?;
                    let state = (0..STATES).find(|&state| table.get((j, l), state) == within);
                    trace.follow(&table, (j, l), state.expect("the score has a path"), |cell| {
                        (cell == origin).then_some(0)
                    });
                    break;
                }
            }
        }
    }
    trace.steps.sort_unstable_by_key(|step| step.0);
    arc_matches.sort_unstable();
    let steps = trace.steps.into_iter().map(|step| step.1).collect();
    Ok(Solution { score, path: Path { start, steps }, arc_matches })
}

/// `M` over the part of the band that lies in a rectangle.
struct Table<const STATES: usize> {
    sweep: Sweep<i32, STATES>,
    top: usize,
    /// Each row's columns, and where they start in `values`.
    rows: Vec<(Range<usize>, usize)>,
    values: Vec<[i32; STATES]>,
}

impl<const STATES: usize> Table<STATES> {
    fn new(problem: &Problem, arcs: &Arcs) -> Self {
        Self { sweep: Sweep::new(0, problem, arcs), top: 0, rows: Vec::new(), values: Vec::new() }
    }

    /// `starts` gives the columns of a row in which a path may start, and the score of doing so.
    fn fill(
        &mut self,
        problem: &Problem,
        arcs: &Arcs,
        origin: Cell,
        corner: Cell,
        starts: impl Fn(usize) -> (Range<usize>, i32),
        control: &Control,
    ) -> Result<()> {
        self.top = origin.0;
        self.rows.clear();
        self.values.clear();
        self.sweep.begin(origin.1..corner.1 + 1);
        for i in origin.0..=corner.0 {
            control.check_row(i)?;
            let (starts, score) = starts(i);
            for column in &mut self.sweep.columns[starts] {
                column.entering[0] = column.entering[0].max(score);
            }
            let columns = self.sweep.step(problem, arcs, i);
            self.rows.push((columns.clone(), self.values.len()));
            self.values.extend(self.sweep.columns[columns].iter().map(|column| column.best));
            self.sweep.enter(&arcs.arcs[arcs.ending_at(i)], arcs.lefts_at(origin.0).end);
        }
        Ok(())
    }

    fn get(&self, (i, k): Cell, state: usize) -> i32 {
        match self.rows.get(i.wrapping_sub(self.top)) {
            Some((columns, at)) if columns.contains(&k) => {
                self.values[at + k - columns.start][state]
            }
            _ => IMPOSSIBLE,
        }
    }
}

struct Trace<'a> {
    problem: &'a Problem<'a>,
    arcs: &'a Arcs,
    /// Each step, with `i + k` of the cell that it starts from. Steps are found out of order, and
    /// that sum sorts them.
    steps: Vec<(usize, Step)>,
    pending: Vec<Pending<'a>>,
}

impl Trace<'_> {
    /// Follows a best path back from `cell`, and returns its start.
    fn follow<const STATES: usize>(
        &mut self,
        table: &Table<STATES>,
        mut cell: Cell,
        mut state: usize,
        start_score: impl Fn(Cell) -> Option<i32>,
    ) -> Cell {
        let (problem, arcs) = (self.problem, self.arcs);
        loop {
            let (value, (i, k)) = (table.get(cell, state), cell);
            if state == 0 && start_score(cell) == Some(value) {
                return cell;
            }
            if i > 0 && k > 0 {
                let source = |arc: &Arc| {
                    let left = arcs.lefts[arc.left as usize];
                    (left.i as usize, left.k as usize)
                };
                let closing = arcs.arcs[arcs.ending_at(i - 1)].iter().find(|arc| {
                    arc.l as usize == k - 1
                        && possible(arc.total)
                        && table.get(source(arc), state) + arc.total == value
                });
                if let Some(arc) = closing {
                    self.pending.push((arc, i - 1, true));
                    cell = source(arc);
                    continue;
                }
                if table.get((i - 1, k - 1), state) + problem.matches[problem.band.index(i, k)]
                    == value
                {
                    cell = (i - 1, k - 1);
                    self.steps.push((i + k - 2, Step::Match));
                    continue;
                }
            }
            let runs = [(Step::OnlyA, 0), (Step::OnlyB, 0), (Step::SkipA, 1), (Step::SkipB, 2)];
            let mut allowed = runs.into_iter().filter(|&(_, bit)| state & bit == bit);
            let run = allowed.find_map(|(step, bit)| {
                self.run_into(table, cell, value, step, state ^ bit).map(|from| (step, bit, from))
            });
            let (step, bit, from) = run.expect("every score has a predecessor");
            self.steps.extend((from.0 + from.1..i + k).map(|order| (order, step)));
            (cell, state) = (from, state ^ bit);
        }
    }

    /// The cell, in `state`, from which a run of one kind of `step` reaches `cell` with `value`.
    fn run_into<const STATES: usize>(
        &self,
        table: &Table<STATES>,
        (mut i, mut k): Cell,
        value: i32,
        step: Step,
        state: usize,
    ) -> Option<Cell> {
        let Problem { gaps, exclusion, band, .. } = self.problem;
        let is_gap = matches!(step, Step::OnlyA | Step::OnlyB);
        let (end, least) = (i + k, if is_gap { 1 } else { self.problem.least_exclusion });
        let mut score = if is_gap { gaps.open } else { (*exclusion)? };
        loop {
            (i, k) = (i.checked_sub(step.advance().0)?, k.checked_sub(step.advance().1)?);
            if i < table.top || !band.row(i).contains(&k) {
                return None;
            }
            let ([open, extend], of_base) = match step {
                Step::OnlyA => (self.problem.place(i + 1).deletion, gaps.extend[0][i]),
                Step::OnlyB => (self.problem.place(i).insertion, gaps.extend[1][k]),
                _ => ([0, 0], 0),
            };
            score += extend + of_base;
            if end - (i + k) >= least && table.get((i, k), state) + open + score == value {
                return Some((i, k));
            }
        }
    }
}
