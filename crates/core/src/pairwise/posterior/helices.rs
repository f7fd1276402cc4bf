//! The evidence of whole helices, for distant RNAs.
//!
//! Where sequence says little, a helix that both RNAs can form is good evidence even if each would
//! rarely form it alone. Sums over single pairs miss that. So the helices that the probable matches
//! could share are listed, and the Sankoff engine finds the best *joint alignment* that folds both
//! RNAs into some of them. Both become features of the matches.

use super::side::Side;
use super::support::SharedPair;
use crate::dp::sankoff::{ArcMatch, Gaps, Problem};
use crate::network::log2;
use crate::pairwise::matches::MatchProbabilities;
use crate::pairwise::{Ribosum, Substitution};
use crate::{Control, Result};

/// What the round for distant RNAs is told about a match, after the features that every later
/// round has. `docs/posterior.md` defines them.
pub const HELIX_FEATURES: [&str; 10] = [
    "helix",
    "helix_backed",
    "helix_even",
    "helix_length",
    "joint",
    "joint_paired",
    "joint_score",
    "joint_pairs",
    "bases_paired",
    "bases_matched",
];

pub(super) type Features = [f32; HELIX_FEATURES.len()];

/// Added to a helix's strength for each of its pairs, whatever their probabilities.
const EACH_PAIR: f32 = 0.5;
/// A helix enters the joint alignment if its strength, less the doubt in its matches, reaches this.
const LEAST_STRENGTH: f32 = 1.0;
/// The scores of the joint alignment, in hundredths of a bit. Against those of `sankoff`, gaps
/// are dearer to open and pairs count less, which aligns the training families better.
const GAP_OPEN: i32 = -1100;
const GAP_EXTEND: i32 = -120;
const STRUCTURE_WEIGHT: f32 = 150.0;

/// A pair of one RNA, as part of a helix.
struct Rung {
    /// LocARNA's weight: 1 for a certain pair, and 0 for one that is as probable as by chance.
    weight: f32,
    /// The index of the pair stacked directly within.
    inner: Option<usize>,
    has_outer: bool,
}

/// Finds the shared helices among the shared pairs that it is shown.
pub(super) struct Helices<'a> {
    sides: &'a [Side; 2],
    known: &'a MatchProbabilities,
    beside: &'a [[usize; 2]],
    rungs: [Vec<Rung>; 2],
    /// The outermost pair of each run of two or more shared pairs.
    starts: Vec<SharedPair>,
}

impl<'a> Helices<'a> {
    /// `beside` is from [`super::cells::neighbours`].
    pub fn new(
        sides: &'a [Side; 2],
        known: &'a MatchProbabilities,
        beside: &'a [[usize; 2]],
    ) -> Self {
        let rungs = sides.each_ref().map(|Side { pairs, .. }| {
            let chance = (2.0 * pairs.length() as f32).ln();
            let mut rungs = Vec::from_iter(pairs.pairs().iter().map(|pair| Rung {
                weight: 1.0 + ln(pair.p as f32) / chance,
                inner: pairs.index(pair.i + 1, pair.j - 1),
                has_outer: false,
            }));
            for index in 0..rungs.len() {
                if let Some(inner) = rungs[index].inner {
                    rungs[inner].has_outer = true;
                }
            }
            rungs
        });
        Self { sides, known, beside, rungs, starts: Vec::new() }
    }

    /// Notes the pair if a helix starts with it.
    #[inline]
    pub fn visit(&mut self, shared: SharedPair) {
        let none = self.known.matches().len();
        let continues = self.rungs[0][shared.pairs[0]].has_outer
            && self.rungs[1][shared.pairs[1]].has_outer
            && self.beside[shared.left][0] != none
            && self.beside[shared.right][1] != none;
        if !continues && self.within(&shared).is_some() {
            self.starts.push(shared);
        }
    }

    /// The shared pair stacked directly within another.
    #[inline]
    fn within(&self, shared: &SharedPair) -> Option<SharedPair> {
        let pairs = [self.rungs[0][shared.pairs[0]].inner?, self.rungs[1][shared.pairs[1]].inner?];
        let (left, right) = (self.beside[shared.left][1], self.beside[shared.right][0]);
        (left.max(right) < self.known.matches().len()).then_some(SharedPair { pairs, left, right })
    }

    fn weight(&self, shared: &SharedPair) -> f32 {
        self.rungs[0][shared.pairs[0]].weight + self.rungs[1][shared.pairs[1]].weight
    }

    /// [`HELIX_FEATURES`] of each match.
    pub fn features(&self, control: &Control) -> Result<Vec<Features>> {
        let matches = self.known.matches();
        let logs = Vec::from_iter(matches.iter().map(|found| ln(found.p)));
        let mut best = vec![[0.0_f32; 4]; matches.len()];
        let (mut helix, mut arcs) = (Vec::new(), Vec::new());
        for &start in &self.starts {
            helix.clear();
            helix.extend(std::iter::successors(Some(start), |shared| self.within(shared)));
            let length = helix.len() as f32;
            let (mut strength, mut left, mut right) = (EACH_PAIR * length, 0.0, 0.0);
            for shared in &helix {
                strength += self.weight(shared);
                left += logs[shared.left] / length;
                right += logs[shared.right] / length;
            }
            let (from, to) = (matches[start.left], matches[start.right]);
            let uneven = ln(1.0 + (to.i - from.i).abs_diff(to.k - from.k) as f32);
            // Each arm is backed by the mean log probability of the other.
            let [of_left, of_right] = [right, left].map(|backing| {
                let doubt = 0.5 * backing - uneven;
                [
                    strength,
                    strength + backing,
                    strength + doubt - 0.5 * uneven,
                    length.min(8.0) + doubt,
                ]
            });
            for shared in &helix {
                for (index, values) in [(shared.left, of_left), (shared.right, of_right)] {
                    best[index] = std::array::from_fn(|x| best[index][x].max(values[x]));
                }
            }
            if strength + 0.5 * (left + right) >= LEAST_STRENGTH {
                arcs.extend(helix.iter().map(|shared| self.arc_match(shared)));
            }
        }
        let joint = self.joint(arcs, control)?;
        let features = matches.iter().zip(best).map(|(found, best)| {
            let (x, y) = (joint.bases[0][found.i as usize], joint.bases[1][found.k as usize]);
            let on_path = f32::from(x.partner == Some(found.k));
            [
                best[0].sqrt() / 2.0,
                best[1].sqrt() / 2.0,
                best[2].sqrt() / 2.0,
                best[3] / 5.0,
                on_path,
                on_path * f32::from(x.is_paired),
                on_path * joint.score,
                on_path * joint.pairs,
                (f32::from(x.is_paired) + f32::from(y.is_paired)) / 2.0,
                (f32::from(x.partner.is_some()) + f32::from(y.partner.is_some())) / 2.0 - 1.0,
            ]
        });
        Ok(features.collect())
    }

    /// The weights of both pairs, and half the RIBOSUM score of their bases.
    fn arc_match(&self, shared: &SharedPair) -> ArcMatch {
        let ([a, b], matches) = (self.sides, self.known.matches());
        let (left, right) = (matches[shared.left], matches[shared.right]);
        let bases = Ribosum::built_in().pairs(
            [left.i, right.i].map(|i| a.bases[i as usize]),
            [left.k, right.k].map(|k| b.bases[k as usize]),
        );
        let score = (STRUCTURE_WEIGHT * self.weight(shared) + 0.5 * bases as f32) as i32;
        ArcMatch { i: left.i, k: left.k, j: right.i, l: right.k, score }
    }

    fn joint(&self, arc_matches: Vec<ArcMatch>, control: &Control) -> Result<Joint> {
        static SCORES: std::sync::OnceLock<[[i32; 16]; 16]> = std::sync::OnceLock::new();
        let scores = SCORES.get_or_init(|| Substitution::Ribosum(Ribosum::built_in()).by_bases());
        let ([a, b], band) = (self.sides, self.known.band());
        let matches = band.tabulate(|i, k| scores[a.bases[i].set()][b.bases[k].set()]);
        let gaps = Gaps::uniform(GAP_OPEN, GAP_EXTEND, a.len(), b.len());
        let found = Problem { arc_matches, ..Problem::new(band, matches, gaps) }.solve(control)?;

        let mut bases = [a, b].map(|side| vec![Role::default(); side.len()]);
        for (i, k) in found.path.matches() {
            (bases[0][i].partner, bases[1][k].partner) = (Some(k as u32), Some(i as u32));
        }
        for arc in &found.arc_matches {
            for (side, end) in [(0, arc.i), (0, arc.j), (1, arc.k), (1, arc.l)] {
                bases[side][end as usize].is_paired = true;
            }
        }
        let length = (a.len() + b.len()) as f32 / 2.0;
        let score = (found.score as f32 / length / 50.0).clamp(-2.0, 2.0);
        Ok(Joint { bases, score, pairs: 8.0 * found.arc_matches.len() as f32 / length - 2.0 })
    }
}

/// The joint alignment.
struct Joint {
    bases: [Vec<Role>; 2],
    /// Its score and its number of pairs, over the mean length, centred and scaled.
    score: f32,
    pairs: f32,
}

/// What the joint alignment does with a base.
#[derive(Debug, Clone, Copy, Default)]
struct Role {
    /// The base of the other RNA that it matches.
    partner: Option<u32>,
    is_paired: bool,
}

#[inline(always)]
fn ln(value: f32) -> f32 {
    log2(value) * std::f32::consts::LN_2
}
