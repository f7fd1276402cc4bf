//! A profile that learns from one RNA after another.

use super::pool::Placement;
use crate::dp::scan::Column;
use crate::rna::Base;

/// The prior of a column is a mixture. It either conserves one base, with these pseudocounts for that
/// base, its transition and each transversion, or it is variable, with one pseudocount for all.
const CONSERVED: [f32; 3] = [3.0, 0.25, 0.1];
/// The weight of each further column or base in a gap.
const GAP_EXTENSION: f32 = 0.5;
const VARIABLE: f32 = 1.2;
const VARIABLE_SHARE: f32 = 0.4;
/// The probability of a gap after a column, and for how many RNAs that prior counts.
const GAP: f32 = 0.02;
const GAP_RNAS: f32 = 8.0;
/// A word starts as if it had been seen this often.
const WORD_COPIES: usize = 5;
/// A start or an end that was seen makes those within this many columns more probable too.
const BLUR: usize = 5;
/// An ambiguous base matches a little worse than chance, so that runs of N attract nothing.
const AMBIGUOUS: f32 = 0.2;

/// What has been seen in one column.
#[derive(Debug, Clone, Copy)]
struct Counts {
    bases: [f32; 4],
    /// The probability that the column conserves each base, and that it is variable.
    kinds: [f32; 5],
    starts: f32,
    ends: f32,
    deletions: f32,
    insertions: f32,
}

impl Default for Counts {
    fn default() -> Self {
        let mut kinds = [(1.0 - VARIABLE_SHARE) / 4.0; 5];
        kinds[4] = VARIABLE_SHARE;
        Self { bases: [0.0; 4], kinds, starts: 0.0, ends: 0.0, deletions: 0.0, insertions: 0.0 }
    }
}

impl Counts {
    /// The probability of each kind of column together with a next base.
    fn with_base(&self, code: usize) -> [f32; 5] {
        let seen: f32 = self.bases.iter().sum();
        std::array::from_fn(|kind| {
            let (own, all) = match kind {
                4 => (VARIABLE, 4.0 * VARIABLE),
                _ => (
                    CONSERVED[[0, 2, 1, 2][kind ^ code]],
                    CONSERVED[0] + CONSERVED[1] + 2.0 * CONSERVED[2],
                ),
            };
            self.kinds[kind] * (self.bases[code] + own) / (seen + all)
        })
    }

    fn add(&mut self, base: Base) {
        if base.code() < Base::AMBIGUOUS {
            let joint = self.with_base(base.code());
            self.kinds = joint.map(|p| p / joint.iter().sum::<f32>());
            self.bases[base.code()] += 1.0;
        }
    }
}

/// The log odds that some bases are one column of a motif, and not chance. Each comes with one over
/// its probability by chance.
pub(super) fn column_log_odds(bases: impl Iterator<Item = (Base, f32)>) -> f32 {
    let mut counts = Counts::default();
    let known = bases.filter(|(base, _)| base.code() < Base::AMBIGUOUS);
    known
        .map(|(base, surprise)| {
            let p: f32 = counts.with_base(base.code()).iter().sum();
            counts.add(base);
            (p * surprise).ln()
        })
        .sum()
}

#[derive(Debug, Clone)]
pub(super) struct Profile {
    counts: Vec<Counts>,
    /// A word is matched whole and without gaps.
    pub is_word: bool,
}

impl Profile {
    /// From a stretch of one RNA, of which any part may turn out to be the motif.
    pub fn of_stretch(bases: &[Base]) -> Self {
        let mut counts = vec![Counts::default(); bases.len()];
        counts.iter_mut().zip(bases).for_each(|(column, &base)| column.add(base));
        Self { counts, is_word: false }
    }

    /// From a word that several RNAs have.
    pub fn of_word(bases: &[Base]) -> Self {
        let mut profile = Self { is_word: true, ..Self::of_stretch(bases) };
        for _ in 1..WORD_COPIES {
            profile.counts.iter_mut().zip(bases).for_each(|(column, &base)| column.add(base));
        }
        profile
    }

    pub fn add(&mut self, bases: &[Base], Placement { matches, .. }: &Placement) {
        matches.iter().for_each(|&(i, k)| self.counts[i].add(bases[k]));
        for step in matches.windows(2) {
            let column = &mut self.counts[step[0].0];
            column.deletions += f32::from(step[1].0 > step[0].0 + 1);
            column.insertions += f32::from(step[1].1 > step[0].1 + 1);
        }
        let width = self.counts.len();
        let near = |i: usize| i.saturating_sub(BLUR)..width.min(i + BLUR + 1);
        let [first, last] = [matches[0].0, matches[matches.len() - 1].0].map(near);
        first.clone().for_each(|i| self.counts[i].starts += 1.0 / first.len() as f32);
        last.clone().for_each(|i| self.counts[i].ends += 1.0 / last.len() as f32);
    }

    /// The probabilities of the next RNA's path. Times one over each base's probability by chance,
    /// they are its odds.
    pub fn columns(&self) -> Vec<Column> {
        let width = self.counts.len();
        let paths = 1.0 + self.counts.iter().map(|x| x.starts).sum::<f32>();
        let column = |(i, counts): (usize, &Counts)| {
            let seen = counts.bases.iter().sum::<f32>() + GAP_RNAS;
            let gap = |gaps: f32| if self.is_word { 0.0 } else { (gaps + GAP * GAP_RNAS) / seen };
            let (deletion, insertion) = (gap(counts.deletions), gap(counts.insertions));
            // The weight of a match includes that of going on without a gap, so gaps are divided by it.
            let straight = 1.0 - deletion - insertion;
            let end = |seen: f32, of_word: usize| match self.is_word {
                true => f32::from(i == of_word),
                false => (seen + 1.0 / width as f32) / paths,
            };
            Column {
                odds: std::array::from_fn(|code| match code {
                    Base::AMBIGUOUS => straight * AMBIGUOUS,
                    _ => straight * counts.with_base(code).iter().sum::<f32>(),
                }),
                entry: end(counts.starts, 0),
                exit: end(counts.ends, width - 1),
                deletion: deletion * (1.0 - GAP_EXTENSION) / straight,
                insertion: insertion * (1.0 - GAP_EXTENSION) / straight,
                longer_deletion: GAP_EXTENSION,
                longer_insertion: GAP_EXTENSION,
            }
        };
        self.counts.iter().enumerate().map(column).collect()
    }
}
