//! Approximate search for all patterns of one strand at once, by bitap (Wu and Manber 1992).
//!
//! Here a word holds one position of 64 patterns, so bitap's shift is a step to the next word, and
//! the last word says which patterns matched. With `s` the errors made and `c` the next base:
//!
//! ```text
//! R'(s,p) = R(s,p-1) & mask(c,p) | R(s - substitution, p-1) | R(s - insertion, p) | R'(s - deletion, p-1)
//! ```
//!
//! One scan from right to left finds where matches start; only there is a match followed to its ends.
//! The scan reads [`LANES`] overlapping windows of the text side by side, which the compiler vectorises.

use std::array::from_fn;

use super::{Occurrence, Pattern, WILDCARD};
use crate::rna::Base;
use crate::{Control, Result};

/// How many windows of the text are scanned at once.
const LANES: usize = 8;

/// One position of 64 patterns, in each of `L` windows.
type Words<const L: usize> = [u64; L];

/// The errors allowed. An insertion is a base of the text that the pattern lacks.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Tolerance {
    /// In all strands together.
    pub errors: usize,
    /// In each strand: substitutions, insertions and deletions.
    pub limits: [Option<usize>; 3],
}

/// The errors made so far.
struct State {
    errors: usize,
    /// The row of the state with one substitution, insertion or deletion less. Row 0 is all zeros.
    before: [usize; 3],
}

/// The automaton for the patterns of one strand.
pub struct Bitap {
    length: usize,
    errors: usize,
    /// By their number of errors; state `s` is in row `s + 1`.
    states: Vec<State>,
    /// For each 64 patterns, read forward and backward: by the code of a base, then by position.
    masks: Vec<[Vec<u64>; 2]>,
}

impl Bitap {
    /// `patterns` are equally long, and there is at least one.
    pub fn new(patterns: &[Pattern], Tolerance { errors, limits }: Tolerance) -> Self {
        // Each kind with a limit has a counter; the others share the last.
        let counter =
            |kind: usize| if limits[kind].is_some_and(|most| most < errors) { kind } else { 3 };
        let (mut counts, mut states) = (vec![[0; 4]], vec![State { errors: 0, before: [0; 3] }]);
        let mut next = 0;
        while let Some(&from) = counts.get(next).filter(|_| states[next].errors < errors) {
            for kind in (0..3).filter(|&kind| limits[kind] != Some(from[kind])) {
                let mut to = from;
                to[counter(kind)] += 1;
                let index = counts.iter().position(|&known| known == to).unwrap_or_else(|| {
                    counts.push(to);
                    states.push(State { errors: to.iter().sum(), before: [0; 3] });
                    states.len() - 1
                });
                states[index].before[kind] = next + 1;
            }
            next += 1;
        }
        let length = patterns[0].len();
        let masks = |patterns: &[Pattern]| {
            let mask = |index: usize, backward: bool| {
                let (code, at) = ((index / length) as u8, index % length);
                let at = if backward { length - 1 - at } else { at };
                let fits = |pattern: &Pattern| u64::from([code, WILDCARD].contains(&pattern[at]));
                patterns.iter().rev().fold(0, |bits, pattern| bits << 1 | fits(pattern))
            };
            [false, true]
                .map(|backward| (0..5 * length).map(|index| mask(index, backward)).collect())
        };
        Self { length, errors, states, masks: patterns.chunks(64).map(masks).collect() }
    }

    /// For each position, whether a pattern may be found to start there.
    pub fn starts(&self, text: &[Base], control: &Control) -> Result<Vec<bool>> {
        let mut starts = vec![false; text.len()];
        // A window holds its share of the starts, and the longest match from the last of them.
        let share = text.len().div_ceil(LANES);
        let window = text.len().min(share + self.length + self.errors);
        let firsts: [usize; LANES] = from_fn(|lane| (lane * share).min(text.len() - window));
        let mut mask = vec![[0; LANES]; self.length];
        for [_, backward] in &self.masks {
            let (mut rows, mut spare) = self.rows(backward);
            for offset in (0..window).rev() {
                if offset % 512 == 511 {
                    control.check()?;
                }
                let fitting = firsts.map(|first| self.fitting(backward, text[first + offset]));
                for (at, words) in mask.iter_mut().enumerate() {
                    *words = from_fn(|lane| fitting[lane][at]);
                }
                self.step(&mask, true, &rows, &mut spare);
                std::mem::swap(&mut rows, &mut spare);
                let complete = self
                    .matched(&rows)
                    .fold([0; LANES], |all, (_, words)| from_fn(|lane| all[lane] | words[lane]));
                for (first, patterns) in firsts.into_iter().zip(complete) {
                    starts[first + offset] |= patterns != 0;
                }
            }
        }
        Ok(starts)
    }

    /// Every match that starts at `start`.
    pub(super) fn occurrences(&self, text: &[Base], start: usize) -> Vec<Occurrence> {
        let (words, text) = (self.masks.len(), &text[start..]);
        let text = &text[..text.len().min(self.length + self.errors)];
        let mut found: Vec<Occurrence> = Vec::new();
        for (word, [forward, _]) in self.masks.iter().enumerate() {
            let (mut rows, mut spare) = self.rows(forward);
            for (&base, end) in text.iter().zip(start + 1..) {
                self.step(self.fitting(forward, base).as_chunks().0, false, &rows, &mut spare);
                std::mem::swap(&mut rows, &mut spare);
                for (errors, [patterns]) in self.matched(&rows).filter(|x| x.1 != [0]) {
                    let index = found.iter().position(|x| x.end == end).unwrap_or_else(|| {
                        found.push(Occurrence {
                            end,
                            least: errors,
                            within: vec![0; (self.errors + 1) * words],
                        });
                        found.len() - 1
                    });
                    found[index].least = found[index].least.min(errors);
                    (errors..=self.errors)
                        .for_each(|more| found[index].within[more * words + word] |= patterns);
                }
            }
        }
        found
    }

    /// By position, the patterns that `base` fits.
    #[inline(always)]
    fn fitting<'a>(&self, masks: &'a [u64], base: Base) -> &'a [u64] {
        &masks[base.code() * self.length..][..self.length]
    }

    /// The rows before any base, and a spare set.
    fn rows<const L: usize>(&self, masks: &[u64]) -> (Vec<Words<L>>, Vec<Words<L>>) {
        let width = self.length + 1;
        let mut rows = vec![[0; L]; (self.states.len() + 1) * width];
        rows[width] = [masks.iter().step_by(self.length).fold(0, |all, mask| all | mask); L];
        for (state, row) in self.states.iter().zip(1..) {
            (1..width)
                .for_each(|at| rows[row * width + at] = rows[state.before[2] * width + at - 1]);
        }
        (rows.clone(), rows)
    }

    /// Reads one base of each window, given as the `mask` of what it fits. A match may `begin`
    /// after it.
    #[inline(always)]
    fn step<const L: usize>(
        &self,
        mask: &[Words<L>],
        begin: bool,
        old: &[Words<L>],
        new: &mut [Words<L>],
    ) {
        let width = self.length + 1;
        let mask = mask.as_flattened();
        for (state, row) in self.states.iter().zip(1..) {
            let (done, rest) = new.split_at_mut(row * width);
            let [same, substituted, inserted] =
                [row, state.before[0], state.before[1]].map(|row| &old[row * width..]);
            rest[0] = if begin && row == 1 { same[0] } else { inserted[0] };
            let [same, substituted, inserted, deleted] =
                [same, substituted, &inserted[1..], &done[state.before[2] * width..]]
                    .map(|words| &words.as_flattened()[..mask.len()]);
            let this = &mut rest[1..].as_flattened_mut()[..mask.len()];
            for at in 0..mask.len() {
                this[at] = same[at] & mask[at] | substituted[at] | inserted[at] | deleted[at];
            }
        }
    }

    /// For each state, its errors and the patterns that are complete in it.
    #[inline(always)]
    fn matched<const L: usize>(
        &self,
        rows: &[Words<L>],
    ) -> impl Iterator<Item = (usize, Words<L>)> {
        self.states
            .iter()
            .zip(2..)
            .map(|(state, next)| (state.errors, rows[next * (self.length + 1) - 1]))
    }
}
