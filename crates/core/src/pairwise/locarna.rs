//! The scores of the `sankoff` and `mulora` methods. Both run the Sankoff engine, and differ in the
//! weight `w` that a base pair of probability `p` gets: that of LocARNA (Will et al. 2007), or that
//! of MuLoRA (Otto 2005).
//!
//! ```text
//! arc match = w(p) + w(p') + trunc(tau * (score of the four bases) / 100)
//! LocARNA:    w(p) = round(structure_weight * (1 - ln p / ln p0)),  p0 = 1 / (2 * length)
//! MuLoRA:     w(p) = round(structure_weight * log10(p / p0)),       p0 = 1 / (13 * length)
//! ```
//!
//! Otto does not name the base of his logarithm. Base 10 does better on the training families than `e`.

use super::{Folded, Guide, Motifs, Ribosum};
use crate::dp::Mode;
use crate::dp::sankoff::{Gaps, Problem, arc_matches};
use crate::rna::{Base, PairProbabilities};
use crate::{Control, Result};

/// The scores of bases. An ambiguous base is unknown: against any base that it may be, it scores
/// zero if it would otherwise score less.
#[derive(Debug, Clone, Copy)]
pub enum Substitution<'a> {
    /// One score for equal bases, another for the rest; a pair scores as its two bases.
    Identity {
        /// Two equal, unambiguous bases.
        matched: i32,
        /// Two bases that differ.
        mismatched: i32,
    },
    /// Tables for bases and for pairs.
    Ribosum(&'a Ribosum),
}

impl Substitution<'_> {
    /// A table of the score of any two bases, indexed by their [`Base::set`].
    pub(crate) fn by_bases(self) -> [[i32; 16]; 16] {
        tabulated(|x, y| self.bases(x, y))
    }

    #[inline]
    fn bases(self, x: Base, y: Base) -> i32 {
        let score = match self {
            Self::Identity { matched, .. } if x.matches(y) => matched,
            Self::Identity { mismatched, .. } => mismatched,
            Self::Ribosum(table) => table.bases(x, y),
        };
        let is_unknown = !x.matches(y) && x.set() & y.set() != 0;
        if is_unknown { score.max(0) } else { score }
    }

    #[inline]
    pub(crate) fn pairs(self, x: [Base; 2], y: [Base; 2]) -> i64 {
        match self {
            Self::Identity { .. } => {
                i64::from(self.bases(x[0], y[0])) + i64::from(self.bases(x[1], y[1]))
            }
            Self::Ribosum(table) => table.pairs(x, y).into(),
        }
    }
}

/// The scores and options of the `sankoff` and `mulora` methods.
#[derive(Debug, Clone, Copy)]
pub struct SankoffScoring<'a> {
    /// The scores of bases.
    pub substitution: Substitution<'a>,
    /// The score of opening a gap.
    pub gap_open: i32,
    /// The score of each base in a gap.
    pub gap_extend: i32,
    /// The factor in `w`, the weight of a base pair. Raise it to favour structure over sequence.
    pub structure_weight: i32,
    /// Whether `w` is MuLoRA's log odds rather than LocARNA's weight.
    pub log_odds: bool,
    /// The percentage of the score of bases that counts in arc matches.
    pub tau: i32,
    /// Less probable pairs are not matched.
    pub min_probability: f64,
    /// See [`Problem::lonely_pairs`].
    pub lonely_pairs: bool,
    /// See [`Problem::exclusion`].
    pub exclusion: Option<i32>,
    /// See [`Problem::least_exclusion`].
    pub least_exclusion: usize,
    /// The further rules that LocARNA's flags can set.
    pub rules: Rules,
}

/// Rules of LocARNA's that are off by default.
#[derive(Debug, Clone, Copy, Default)]
pub struct Rules {
    /// See [`Problem::free_ends`]. By default all four are free.
    pub free_ends: Option<[bool; 4]>,
    /// The most by which the spans of the two pairs of an arc match differ.
    pub max_span_difference: Option<usize>,
    /// The most by which the positions in A and in B differ, at either end of an arc match.
    pub max_end_shift: Option<usize>,
    /// `p0` in LocARNA's weight, in place of the one that follows from the length.
    pub expected_probability: Option<f64>,
    /// If given, ambiguous bases score as in LocARNA. `N` scores 0. Any other code is a letter of its
    /// own, with the first of these scores against itself and the second against the rest. A table
    /// scores a pair that has an ambiguous base as 0.
    pub code_scores: Option<(i32, i32)>,
}

impl Rules {
    /// Whether the pair `(i, j)` may be matched with `(k, l)`.
    #[inline]
    fn allow(&self, [i, k, j, l]: [usize; 4]) -> bool {
        self.max_span_difference.is_none_or(|most| (j - i).abs_diff(l - k) <= most)
            && self.max_end_shift.is_none_or(|most| i.abs_diff(k).max(j.abs_diff(l)) <= most)
    }
}

/// The two things to align, whether single RNAs or alignments of several. `single` scores the match
/// of two columns, and `paired` the four columns `[i, k, j, l]` at the ends of an arc match.
pub(crate) struct Columns<'a, Single, Paired> {
    pub pairs: [&'a PairProbabilities; 2],
    pub single: Single,
    pub paired: Paired,
}

impl SankoffScoring<'_> {
    /// As [`Substitution::by_bases`], under the rules.
    pub(crate) fn by_bases(&self) -> [[i32; 16]; 16] {
        tabulated(|x, y| self.bases(x, y))
    }

    fn bases(&self, x: Base, y: Base) -> i32 {
        match self.rules.code_scores {
            Some(_) if x.letter() == 'N' || y.letter() == 'N' => 0,
            Some((same, other)) if is_any_ambiguous(&[x, y]) => {
                if x == y {
                    same
                } else {
                    other
                }
            }
            _ => self.substitution.bases(x, y),
        }
    }

    /// The score of the four bases of an arc match.
    #[inline]
    pub(crate) fn pairs(&self, x: [Base; 2], y: [Base; 2]) -> i64 {
        if self.rules.code_scores.is_none() || !is_any_ambiguous([x, y].as_flattened()) {
            return self.substitution.pairs(x, y);
        }
        match self.substitution {
            Substitution::Identity { .. } => {
                i64::from(self.bases(x[0], y[0])) + i64::from(self.bases(x[1], y[1]))
            }
            Substitution::Ribosum(_) => 0,
        }
    }

    /// What the engine is to solve for two RNAs within the guide.
    pub fn problem<'a>(
        &self,
        [a, b]: [Folded; 2],
        guide: &'a Guide,
        mode: Mode,
        motifs: Motifs,
        control: &Control,
    ) -> Result<Problem<'a>> {
        let by_bases = self.by_bases();
        let columns = Columns {
            pairs: [a.pairs, b.pairs],
            single: |i: usize, k: usize| by_bases[a.bases[i].set()][b.bases[k].set()],
            paired: |[i, k, j, l]: [usize; 4]| {
                self.pairs([a.bases[i], a.bases[j]], [b.bases[k], b.bases[l]])
            },
        };
        self.problem_of(&columns, guide, mode, motifs, control)
    }

    pub(crate) fn problem_of<'a>(
        &self,
        columns: &Columns<impl Fn(usize, usize) -> i32, impl Fn([usize; 4]) -> i64>,
        guide: &'a Guide,
        mode: Mode,
        motifs: Motifs,
        control: &Control,
    ) -> Result<Problem<'a>> {
        let (band, (n, m)) = (guide.band(), guide.band().lengths());
        band.require(8, control)?;
        let pairs = columns.pairs.map(|pairs| pairs.at_least(self.min_probability));
        let weights = pairs.each_ref().map(|all| {
            Vec::from_iter(all.pairs().iter().map(|pair| self.weight(pair.p, all.length())))
        });
        let arc = |ends: [usize; 4], weight: i64| {
            let score = weight + i64::from(self.tau).saturating_mul((columns.paired)(ends)) / 100;
            // A score that overflows becomes the largest one, which the engine refuses with a clear
            // error.
            i32::try_from(score).unwrap_or(i32::MAX)
        };
        let plausible = |i, k| guide.is_plausible(i, k);
        let arc_matches =
            arc_matches(pairs.each_ref(), band, control, plausible, |(x, p), (y, q)| {
                let ends = [p.i, q.i, p.j, q.j];
                self.rules.allow(ends).then(|| arc(ends, weights[0][x] + weights[1][y]))
            })?;
        let mut problem = Problem {
            arc_matches,
            mode,
            free_ends: self.rules.free_ends.unwrap_or([true; 4]),
            lonely_pairs: self.lonely_pairs,
            exclusion: self.exclusion,
            least_exclusion: self.least_exclusion,
            ..Problem::new(
                band,
                band.tabulate(&columns.single),
                Gaps::uniform(self.gap_open, self.gap_extend, n, m),
            )
        };
        let weight = |side: usize, i, j| {
            self.weight(columns.pairs[side].probability(i, j).max(1e-6), [n, m][side])
        };
        let closing =
            |[i, k, j, l]: [usize; 4]| arc([i, k, j, l], weight(0, i, j) + weight(1, k, l));
        let found = motifs.matches(band, |i, k| (columns.single)(i, k) as f32);
        problem.loops = found.iter().map(|motif| motif.scored(&problem, 1.0, closing)).collect();
        Ok(problem)
    }

    fn weight(&self, p: f64, length: usize) -> i64 {
        let share = if self.log_odds {
            log_odds(p, length)
        } else {
            1.0 - p.ln() / self.rules.expected_probability.unwrap_or(0.5 / length as f64).ln()
        };
        (f64::from(self.structure_weight) * share).round() as i64
    }
}

fn tabulated(score: impl Fn(Base, Base) -> i32) -> [[i32; 16]; 16] {
    let mut scores = [[0; 16]; 16];
    for (x, y) in Base::all().flat_map(|x| Base::all().map(move |y| (x, y))) {
        scores[x.set()][y.set()] = score(x, y);
    }
    scores
}

fn is_any_ambiguous(bases: &[Base]) -> bool {
    bases.iter().any(|base| base.code() >= Base::AMBIGUOUS)
}

/// MuLoRA's weight of a pair of probability `p` in an RNA of this `length`.
pub(super) fn log_odds(p: f64, length: usize) -> f64 {
    (13.0 * length as f64 * p).log10()
}
