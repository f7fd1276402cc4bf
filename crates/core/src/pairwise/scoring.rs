//! The `sankoff` method: LocARNA's scores, handed to the engine.
//!
//! ```text
//! arc match = w(p) + w(p') + trunc(tau * (score of the four bases) / 100)
//! w(p)      = round(structure_weight * (1 - ln p / ln p0)),  p0 = 1 / (2 * length)
//! ```

use super::sankoff::{Gaps, Problem, Solution, arc_matches};
use super::{Folded, Guide, Mode, Ribosum};
use crate::rna::{Base, PairProbabilities};
use crate::{Control, Result};

/// The scores of bases.
#[derive(Debug, Clone, Copy)]
pub enum Substitution<'a> {
    /// One score for equal bases, another for the rest; a pair scores as its two bases.
    Identity {
        /// Two equal, unambiguous bases.
        matched: i32,
        /// Any others.
        mismatched: i32,
    },
    /// Tables for bases and for pairs.
    Ribosum(&'a Ribosum),
}

/// The scores and options of the `sankoff` method.
#[derive(Debug, Clone, Copy)]
pub struct SankoffScoring<'a> {
    /// The scores of bases.
    pub substitution: Substitution<'a>,
    /// Once for each gap.
    pub gap_open: i32,
    /// For each base in a gap.
    pub gap_extend: i32,
    /// The score of a certain pair.
    pub structure_weight: i32,
    /// The percentage of the score of bases that counts in arc matches.
    pub tau: i32,
    /// Less probable pairs are not matched.
    pub min_probability: f64,
    /// See [`Problem::lonely_pairs`].
    pub lonely_pairs: bool,
    /// See [`Problem::exclusion`].
    pub exclusion: Option<i32>,
}

impl SankoffScoring<'_> {
    /// Finds a best alignment within the guide.
    pub fn align(
        &self,
        [a, b]: [Folded; 2],
        guide: &Guide,
        mode: Mode,
        control: &Control,
    ) -> Result<Solution> {
        guide.band().require(8, control)?;
        let mut by_bases = [[0; 16]; 16];
        for x in Base::all() {
            for y in Base::all() {
                by_bases[x.set()][y.set()] = match self.substitution {
                    Substitution::Identity { matched, .. } if x.matches(y) => matched,
                    Substitution::Identity { mismatched, .. } => mismatched,
                    Substitution::Ribosum(table) => table.bases(x, y),
                };
            }
        }
        let sigma = |i: usize, k: usize| by_bases[a.bases[i].set()][b.bases[k].set()];
        let pairs = [a, b].map(|rna| rna.pairs.at_least(self.min_probability));
        let weights = pairs.each_ref().map(|pairs| self.pair_weights(pairs));
        let plausible = |i, k| guide.is_plausible(i, k);
        let arc_matches =
            arc_matches(pairs.each_ref(), guide.band(), control, plausible, |(x, p), (y, q)| {
                let bases = match self.substitution {
                    Substitution::Identity { .. } => {
                        i64::from(sigma(p.i, q.i)) + i64::from(sigma(p.j, q.j))
                    }
                    Substitution::Ribosum(table) => table
                        .pairs([a.bases[p.i], a.bases[p.j]], [b.bases[q.i], b.bases[q.j]])
                        .into(),
                };
                // Out of range, the engine refuses it.
                let score =
                    weights[0][x] + weights[1][y] + i64::from(self.tau).saturating_mul(bases) / 100;
                i32::try_from(score).unwrap_or(i32::MAX)
            })?;
        let problem = Problem {
            band: guide.band(),
            matches: guide.band().tabulate(sigma),
            gaps: Gaps::uniform(self.gap_open, self.gap_extend, a.bases.len(), b.bases.len()),
            arc_matches,
            mode,
            lonely_pairs: self.lonely_pairs,
            exclusion: self.exclusion,
        };
        problem.solve(control)
    }

    fn pair_weights(&self, pairs: &PairProbabilities) -> Vec<i64> {
        let log_expected = (0.5 / pairs.length() as f64).ln();
        let weight =
            |p: f64| (f64::from(self.structure_weight) * (1.0 - p.ln() / log_expected)).round();
        pairs.pairs().iter().map(|pair| weight(pair.p) as i64).collect()
    }
}
