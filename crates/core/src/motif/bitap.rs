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

use super::{Occurrence, Pattern, WILDCARD};
use crate::rna::Base;
use crate::{Control, Result};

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
        for [_, backward] in &self.masks {
            let (mut rows, mut spare) = self.rows(backward);
            for (at, &base) in text.iter().enumerate().rev() {
                if at % 4096 == 4095 {
                    control.check()?;
                }
                self.step(backward, base, true, &rows, &mut spare);
                std::mem::swap(&mut rows, &mut spare);
                starts[at] |= self.matched(&rows).any(|(_, patterns)| patterns != 0);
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
                self.step(forward, base, false, &rows, &mut spare);
                std::mem::swap(&mut rows, &mut spare);
                for (errors, patterns) in self.matched(&rows).filter(|x| x.1 != 0) {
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

    /// The rows before any base, and a spare set.
    fn rows(&self, masks: &[u64]) -> (Vec<u64>, Vec<u64>) {
        let width = self.length + 1;
        let mut rows = vec![0; (self.states.len() + 1) * width];
        rows[width] = masks.iter().step_by(self.length).fold(0, |all, mask| all | mask);
        for (state, row) in self.states.iter().zip(1..) {
            (1..width)
                .for_each(|at| rows[row * width + at] = rows[state.before[2] * width + at - 1]);
        }
        (rows.clone(), rows)
    }

    /// Reads one base. A match may `begin` after it.
    #[inline(always)]
    fn step(&self, masks: &[u64], base: Base, begin: bool, old: &[u64], new: &mut [u64]) {
        let (length, width) = (self.length, self.length + 1);
        let mask = &masks[base.code() * length..][..length];
        for (state, row) in self.states.iter().zip(1..) {
            let (done, rest) = new.split_at_mut(row * width);
            let (same, this) = (&old[row * width..][..width], &mut rest[..width]);
            let (substituted, inserted) = (
                &old[state.before[0] * width..][..width],
                &old[state.before[1] * width..][..width],
            );
            let deleted = &done[state.before[2] * width..][..width];
            this[0] = if begin && row == 1 { same[0] } else { inserted[0] };
            for at in 0..length {
                this[at + 1] =
                    same[at] & mask[at] | substituted[at] | inserted[at + 1] | deleted[at];
            }
        }
    }

    /// For each state, its errors and the patterns that are complete in it.
    #[inline(always)]
    fn matched(&self, rows: &[u64]) -> impl Iterator<Item = (usize, u64)> {
        self.states
            .iter()
            .zip(2..)
            .map(|(state, next)| (state.errors, rows[next * (self.length + 1) - 1]))
    }
}
