//! The best EPM from a given first match, where each base has several possible partners.
//!
//! A [`Bridge`] matches a pair of A with a pair of B. A *walk* follows agreeing bases along the
//! backbones, and at each may step over any bridge that begins there. A match is worth 1, and a
//! bridge also its probability. With `L(x)` the best walk from inside the left ends of a bridge to
//! the place `x`, and `R(y)` likewise from its right ends:
//!
//! ```text
//! D(bridge) = 2 + probability + max of L(x) + R(y) over x <= y
//! ```
//!
//! This is the recursion of ExpaRNA-P (Otto et al. 2014). Walks end at the first disagreement, so
//! they reach few places, and only those are stored.

use std::collections::BinaryHeap;

use super::probable::Compared;
use super::{Area, ByRow, Corner};
use crate::rna::PairProbabilities;
use crate::{Control, Result};

/// The value of one match.
const MATCH: u32 = 1000;
/// A step that is a single match, and no bridge.
const PLAIN: u32 = u32::MAX;

/// A pair of A matched with a pair of B.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bridge {
    /// The left ends.
    pub first: Corner,
    /// The right ends.
    pub last: Corner,
    /// The geometric mean of the probabilities of the two pairs.
    pub probability: f32,
}

/// An EPM as its single matches, and the bridges among them.
#[derive(Default)]
pub(super) struct Pattern {
    pub matches: Vec<Corner>,
    pub bridges: Vec<Bridge>,
}

/// A place that a walk has reached. The order is that in which places are settled.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    /// Falls as the walk goes on.
    turn: i64,
    at: Corner,
    value: u32,
    /// The index of the place before, and the bridge that led here or [`PLAIN`].
    previous: u32,
    step: u32,
}

pub(super) struct Walker<'a> {
    compared: &'a Compared<'a>,
    pairs: [PairProbabilities; 2],
    /// For each RNA, the indices of its pairs by their left ends, and by their right ends.
    by_end: [[ByRow<u32>; 2]; 2],
    /// `D` for each pair of A with each pair of B; 0 if they are no bridge.
    values: Vec<u32>,
    pending: BinaryHeap<Place>,
    /// The places of the latest walk forward, and of the latest backward.
    walks: [Vec<Place>; 2],
    stairs: Vec<usize>,
}

impl<'a> Walker<'a> {
    /// Values all bridges between these pairs.
    pub fn new(
        compared: &'a Compared,
        pairs: [PairProbabilities; 2],
        control: &Control,
    ) -> Result<Self> {
        let [in_a, in_b] = pairs.each_ref().map(|x| x.pairs().len());
        let task = || format!("comparing {in_a} base pairs with {in_b}");
        // Bridges are numbered in 32 bits.
        let bytes = u32::try_from(in_a * in_b).map_or(u64::MAX, |count| 4 * u64::from(count));
        control.require(bytes, task, "compare shorter pieces of the RNAs")?;
        let by_end = pairs.each_ref().map(|own| {
            let ends =
                |end: usize| own.pairs().iter().map(move |x| [x.i, x.j][end] as u32).zip(0..);
            [0, 1].map(|end| ByRow::new(own.length() as u32, ends(end)))
        });
        let (pending, walks, stairs) = Default::default();
        let values = vec![0; in_a * in_b];
        let mut walker = Self { compared, pairs, by_end, values, pending, walks, stairs };
        for x in (0..in_a).rev() {
            control.check()?;
            for y in 0..in_b {
                let (first, last) = walker.ends(x, y);
                if compared.agree(first) && compared.agree(last) {
                    let bridge = walker.bridge((x * in_b + y) as u32);
                    let own = 2 * MATCH + (MATCH as f32 * bridge.probability) as u32;
                    walker.values[x * in_b + y] = own + walker.within(bridge).0;
                }
            }
        }
        Ok(walker)
    }

    #[inline]
    fn ends(&self, x: usize, y: usize) -> (Corner, Corner) {
        let (p, q) = (self.pairs[0].pairs()[x], self.pairs[1].pairs()[y]);
        ((p.i as u32, q.i as u32), (p.j as u32, q.j as u32))
    }

    fn bridge(&self, number: u32) -> Bridge {
        let [a, b] = self.pairs.each_ref().map(PairProbabilities::pairs);
        let (x, y) = (number as usize / b.len(), number as usize % b.len());
        let (first, last) = self.ends(x, y);
        Bridge { first, last, probability: (a[x].p * b[y].p).sqrt() as f32 }
    }

    /// Whether a pair opens at both bases.
    #[inline]
    pub fn may_branch(&self, (i, k): Corner) -> bool {
        !self.by_end[0][0].row(i).is_empty() && !self.by_end[1][0].row(k).is_empty()
    }

    /// Finds the best walk to each place of an area, from its start (`end` 0) or from its end (1).
    fn walk(&mut self, area: Area, end: usize) {
        let (in_b, back) = (self.pairs[1].pairs().len(), end as u32);
        let turn = |at: Corner| i64::from(at.0) * (2 * end as i64 - 1);
        let at = [area.start, area.end][end];
        self.walks[end].clear();
        let mut next = Some(Place { turn: turn(at), at, value: 0, previous: 0, step: PLAIN });
        while let Some(place) = next.take().or_else(|| self.pending.pop()) {
            if self.walks[end].last().is_some_and(|last| last.at == place.at) {
                continue;
            }
            let previous = self.walks[end].len() as u32;
            self.walks[end].push(place);
            let (i, k) = (place.at.0.wrapping_sub(back), place.at.1.wrapping_sub(back));
            if !area.holds((i, k)) || !self.compared.agree((i, k)) {
                continue;
            }
            let beyond = |(j, l): Corner, gain: u32, step: u32| {
                let at = (j + 1 - back, l + 1 - back);
                Place { turn: turn(at), at, value: place.value + gain, previous, step }
            };
            for &x in self.by_end[0][end].row(i) {
                for &y in self.by_end[1][end].row(k) {
                    let number = x as usize * in_b + y as usize;
                    let (first, last) = self.ends(x as usize, y as usize);
                    let far = [last, first][end];
                    if self.values[number] > 0 && area.holds(far) {
                        self.pending.push(beyond(far, self.values[number], number as u32));
                    }
                }
            }
            let plain = beyond((i, k), MATCH, PLAIN);
            match self.pending.peek() {
                Some(&other) if other > plain => self.pending.push(plain),
                _ => next = Some(plain),
            }
        }
    }

    /// The most that two walks within a bridge are worth, and the places at which they end.
    fn within(&mut self, Bridge { first, last, .. }: Bridge) -> (u32, [usize; 2]) {
        let area = Area { start: (first.0 + 1, first.1 + 1), end: last };
        (0..2).for_each(|end| self.walk(area, end));
        let ([left, right], stairs) = (&self.walks, &mut self.stairs);
        // `stairs` are the left walks that end by the current row, less those that another beats in
        // both column and value.
        stairs.clear();
        let (mut best, mut taken) = ((0, [0, 0]), 0);
        for (y, place) in right.iter().enumerate().rev() {
            while let Some(new) = left.get(taken).filter(|new| new.at.0 <= place.at.0) {
                let after = stairs.partition_point(|&x| left[x].at.1 <= new.at.1);
                if after == 0 || left[stairs[after - 1]].value < new.value {
                    let beaten = stairs[after..].partition_point(|&x| left[x].value <= new.value);
                    stairs.splice(after..after + beaten, [taken]);
                }
                taken += 1;
            }
            let x = stairs[stairs.partition_point(|&x| left[x].at.1 <= place.at.1) - 1];
            if left[x].value + place.value > best.0 {
                best = (left[x].value + place.value, [x, y]);
            }
        }
        best
    }

    /// Makes `pattern` the best EPM within an area whose first match is at the area's start.
    pub fn best_from(&mut self, area: Area, pattern: &mut Pattern) {
        pattern.matches.clear();
        pattern.bridges.clear();
        self.walk(area, 0);
        let last = (0..self.walks[0].len()).max_by_key(|&x| self.walks[0][x].value);
        self.retrace(0, last.unwrap_or(0), pattern);
        let mut filled = 0;
        while let Some(&bridge) = pattern.bridges.get(filled) {
            let places = self.within(bridge).1;
            (0..2).for_each(|end| self.retrace(end, places[end], pattern));
            filled += 1;
        }
        pattern.matches.sort_unstable();
        pattern.bridges.sort_unstable_by_key(|bridge| bridge.first);
    }

    /// Adds the steps of the latest walk from one `end`, up to a place.
    fn retrace(&self, end: usize, mut index: usize, pattern: &mut Pattern) {
        while index > 0 {
            let Place { at, previous, step, .. } = self.walks[end][index];
            if step == PLAIN {
                pattern.matches.push((at.0 + end as u32 - 1, at.1 + end as u32 - 1));
            } else {
                let bridge = self.bridge(step);
                pattern.matches.extend([bridge.first, bridge.last]);
                pattern.bridges.push(bridge);
            }
            index = previous as usize;
        }
    }
}
