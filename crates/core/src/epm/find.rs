//! Finds all EPMs in O(nm) time, with no table: memory grows only with the EPMs found.
//!
//! Two base pairs are *bridged* if both ends agree. A *walk* follows agreeing bases along the
//! backbones, and steps over bridged pairs. An EPM is a tree of walks: one at the top, and within
//! each bridge one from either end. If those two overlap, they are cut where most matches remain.
//! Every match lies on one walk, so nothing needs to be marked as seen.

use super::nested::KINDS;
use super::{Corner, Epms, Nested, Run, require_runs};
use crate::{Control, Result};

/// The rows of A from which the number of runs is estimated.
const SAMPLED_ROWS: u32 = 100;

/// One match, or a bridge with all that is matched within it.
#[derive(Clone, Copy)]
struct Step {
    first: Corner,
    last: Corner,
    size: u32,
    /// The steps of the walks from its two ends, inwards.
    within: [(u32, u32); 2],
}

struct Finder<'a> {
    a: &'a Nested,
    b: &'a Nested,
    min_size: u32,
    /// B's positions, by their kind and that of the base before.
    positions: Vec<Vec<u32>>,
    steps: Vec<Step>,
    /// Steps still to be written, and whether only their last match is.
    pending: Vec<(u32, bool)>,
}

impl Epms {
    /// All EPMs of `min_size` matches or more.
    pub fn find([a, b]: [&Nested; 2], min_size: u32, control: &Control) -> Result<Self> {
        let (n, m) = (a.length(), b.length());
        let mut finder = Finder::new(a, b, min_size);
        let empty = || Self::none((n, m));
        let require = |runs: u64| require_runs(runs, (n, m), control);
        if n > 10 * SAMPLED_ROWS && require(u64::from(n) * u64::from(m)).is_err() {
            let mut sample = empty();
            // Rows are sampled at multiples of the golden ratio, so that no periodic repeat can
            // bias the estimate.
            for turn in (1..=SAMPLED_ROWS).map(|x| x.wrapping_mul(0x9e37_79b9)) {
                finder.row(((u64::from(turn) * u64::from(n)) >> 32) as u32, &mut sample);
                control.check()?;
            }
            require(sample.runs.len() as u64 * u64::from(n / SAMPLED_ROWS))?;
        }
        let mut found = empty();
        for i in 0..n {
            finder.row(i, &mut found);
            control.check_row(i as usize)?;
            require(found.runs.len() as u64)?;
        }
        Ok(found)
    }
}

/// The kind of the base before `i`; [`KINDS`] if it agrees with nothing.
fn kind_before(rna: &Nested, i: u32) -> usize {
    rna.kinds.get((i as usize).wrapping_sub(1)).map_or(KINDS, |&kind| KINDS.min(kind.into()))
}

impl<'a> Finder<'a> {
    fn new(a: &'a Nested, b: &'a Nested, min_size: u32) -> Self {
        let mut positions = vec![Vec::new(); KINDS * (KINDS + 1)];
        for (k, &kind) in (0..).zip(&b.kinds).filter(|(_, kind)| usize::from(**kind) < KINDS) {
            for before in (0..=KINDS).filter(|&x| x == KINDS || x != kind_before(b, k)) {
                positions[usize::from(kind) * (KINDS + 1) + before].push(k);
            }
        }
        Self { a, b, min_size, positions, steps: Vec::new(), pending: Vec::new() }
    }

    /// Adds the EPMs whose first match is at base `i` of A.
    fn row(&mut self, i: u32, found: &mut Epms) {
        let list = usize::from(self.a.kinds[i as usize]) * (KINDS + 1) + kind_before(self.a, i);
        for index in 0..self.positions.get(list).map_or(0, Vec::len) {
            self.steps.clear();
            // A walk that ends at a bridge lies within it, in an EPM that starts earlier.
            if self.walk((i, self.positions[list][index]), true) {
                continue;
            }
            let top = self.steps.len();
            self.grow();
            if self.steps[..top].iter().map(|step| step.size).sum::<u32>() >= self.min_size {
                self.write(top as u32, found);
            }
        }
    }

    /// Adds the steps of a walk. Returns whether it met the far end of the bridge around it.
    #[inline(always)]
    fn walk(&mut self, mut at: Corner, forward: bool) -> bool {
        let (a, b, stride) = (self.a, self.b, if forward { 1 } else { u32::MAX });
        while a.agrees(at.0, b, at.1) {
            let partners = (a.partners[at.0 as usize], b.partners[at.1 as usize]);
            let far = if a.agrees(partners.0, b, partners.1) { partners } else { at };
            let (first, last) = if forward { (at, far) } else { (far, at) };
            if first.0 > last.0 {
                return true;
            }
            self.steps.push(Step { first, last, size: 1, within: [(0, 0); 2] });
            at = (far.0.wrapping_add(stride), far.1.wrapping_add(stride));
        }
        false
    }

    /// Walks within every bridge, then cuts and sizes them, innermost first.
    fn grow(&mut self) {
        let mut index = 0;
        while let Some(&Step { first, last, .. }) = self.steps.get(index) {
            if first != last {
                let start = self.steps.len() as u32;
                let whole = self.walk((first.0 + 1, first.1 + 1), true);
                let middle = self.steps.len() as u32;
                if !whole {
                    self.walk((last.0 - 1, last.1 - 1), false);
                }
                self.steps[index].within = [(start, middle), (middle, self.steps.len() as u32)];
            }
            index += 1;
        }
        for index in (0..self.steps.len()).rev() {
            let Step { first, last, within: [left, right], .. } = self.steps[index];
            if first != last {
                let walk = |(start, end): (u32, u32)| &self.steps[start as usize..end as usize];
                let (size, kept) = best_cut(walk(left), walk(right));
                self.steps[index].size = 2 + size;
                self.steps[index].within = [(left.0, left.0 + kept.0), (right.0, right.0 + kept.1)];
            }
        }
    }

    /// Adds the EPM whose top walk is the first `top` steps.
    fn write(&mut self, top: u32, found: &mut Epms) {
        let start = found.runs.len();
        self.pending.extend((0..top).rev().map(|index| (index, false)));
        while let Some((index, closing)) = self.pending.pop() {
            let Step { first, last, within: [left, right], .. } = self.steps[index as usize];
            let (i, k) = if closing { last } else { first };
            match found.runs[start..].last_mut() {
                Some(run) if run.area().end == (i, k) => run.length += 1,
                _ => found.runs.push(Run { i, k, length: 1 }),
            }
            if first != last && !closing {
                self.pending.push((index, true));
                let within = (right.0..right.1).chain((left.0..left.1).rev());
                within.for_each(|index| self.pending.push((index, false)));
            }
        }
        found.starts.push(found.runs.len() as u32);
    }
}

/// The most matches that two walks towards each other can keep, and how many steps of each.
fn best_cut(left: &[Step], right: &[Step]) -> (u32, (u32, u32)) {
    let mut size: u32 = right.iter().map(|step| step.size).sum();
    let mut kept = right.len();
    let mut best = (size, (0, kept as u32));
    for (step, count) in left.iter().zip(1..) {
        size += step.size;
        let collides = |other: &Step| other.first.0 <= step.last.0 || other.first.1 <= step.last.1;
        while kept > 0 && collides(&right[kept - 1]) {
            kept -= 1;
            size -= right[kept].size;
        }
        if size >= best.0 {
            best = (size, (count, kept as u32));
        }
    }
    best
}
