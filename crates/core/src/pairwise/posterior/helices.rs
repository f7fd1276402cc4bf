//! The evidence of whole helices, for distant RNAs.
//!
//! Where sequence says little, a helix that both RNAs can form is good evidence even if each would
//! rarely form it alone. Sums over single pairs miss that. So the helices that the probable matches
//! could share are listed, and the Sankoff engine finds the best *joint alignment* that folds both
//! RNAs into some of them. Both become features of the matches.

use super::shared::SharedPair;
use super::side::{Rung, Side};
use crate::dp::sankoff::{ArcMatch, Gaps, Problem};
use crate::network::{BLOCK, Plane, log2};
use crate::pairwise::matches::{Match, MatchProbabilities};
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

/// Added to a helix's strength for each of its pairs, whatever their probabilities.
const EACH_PAIR: f32 = 0.5;
/// A helix enters the joint alignment if its strength, less the doubt in its matches, reaches this.
const LEAST_STRENGTH: f32 = 1.0;
/// The scores of the joint alignment, in hundredths of a bit. Against those of `sankoff`, gaps
/// are dearer to open and pairs count less, which aligns the training families better.
const GAP_OPEN: i32 = -1100;
const GAP_EXTEND: i32 = -120;
const STRUCTURE_WEIGHT: f32 = 150.0;

impl Side {
    fn rungs(&self) -> &[Rung] {
        self.rungs.get_or_init(|| {
            let (pairs, chance) = (&self.pairs, (2.0 * self.len() as f32).ln());
            let rung = |pair: usize| Rung {
                weight: 1.0 + ln(pairs.probabilities[pair]) / chance,
                stacks: self.inner[pair].is_some().into(),
            };
            let mut rungs = Vec::from_iter((0..pairs.lefts.len()).map(rung));
            self.inner.iter().flatten().for_each(|&inner| rungs[inner as usize].stacks |= 2);
            rungs
        })
    }
}

/// Finds the shared helices among the shared pairs that it is shown.
pub(super) struct Helices<'a> {
    sides: [&'a Side; 2],
    known: &'a MatchProbabilities,
    beside: &'a [[u32; 2]],
    rungs: [&'a [Rung]; 2],
    /// The outermost pair of each run of two or more shared pairs.
    starts: Vec<SharedPair>,
}

/// What the helices say of the matches.
pub(super) struct Evidence {
    /// For each match, the first four features, before their roots are taken.
    best: Vec<[f32; 4]>,
    joint: Joint,
}

impl<'a> Helices<'a> {
    /// `beside` holds the matches before and after each match on its diagonal.
    pub fn new(
        sides: [&'a Side; 2],
        known: &'a MatchProbabilities,
        beside: &'a [[u32; 2]],
    ) -> Self {
        Self { sides, known, beside, rungs: sides.map(Side::rungs), starts: Vec::new() }
    }

    /// Notes the pairs with which a helix starts.
    #[inline]
    pub fn visit(&mut self, all: &[SharedPair]) {
        let (none, mut count) = (self.known.matches().len() as u32, self.starts.len());
        self.starts.extend_from_slice(all);
        for shared in all {
            let [x, y] = shared.pairs.map(|pair| pair as usize);
            let stacks = self.rungs[0][x].stacks & self.rungs[1][y].stacks;
            let (left, right) =
                (self.beside[shared.left as usize], self.beside[shared.right as usize]);
            let goes_on = (stacks & 1 != 0) & (left[1].max(right[0]) < none);
            let continues = (stacks & 2 != 0) & (left[0].max(right[1]) < none);
            self.starts[count] = *shared;
            count += usize::from(goes_on & !continues);
        }
        self.starts.truncate(count);
    }

    /// The shared pair stacked directly within another.
    #[inline]
    fn within(&self, shared: &SharedPair) -> Option<SharedPair> {
        let [x, y] = [0, 1].map(|side| self.sides[side].inner[shared.pairs[side] as usize]);
        let (left, right) =
            (self.beside[shared.left as usize][1], self.beside[shared.right as usize][0]);
        let exists =
            x.is_some() & y.is_some() & (left.max(right) < self.known.matches().len() as u32);
        exists.then_some(SharedPair { pairs: [x.unwrap_or(0), y.unwrap_or(0)], left, right })
    }

    #[inline]
    fn weight(&self, shared: &SharedPair) -> f32 {
        self.rungs[0][shared.pairs[0] as usize].weight
            + self.rungs[1][shared.pairs[1] as usize].weight
    }

    #[inline(always)]
    pub fn evidence(&self, control: &Control) -> Result<Evidence> {
        let matches = self.known.matches();
        let mut logs = vec![0.0; matches.len()];
        logs.iter_mut().zip(matches).for_each(|(log, found)| *log = ln(found.p));
        let mut best = vec![[0.0_f32; 4]; matches.len()];
        let (mut helix, mut arcs) = (Vec::with_capacity(16), Vec::with_capacity(self.starts.len()));
        for &start in &self.starts {
            helix.clear();
            let (mut strength, mut left, mut right) = (0.0, 0.0, 0.0);
            for shared in std::iter::successors(Some(start), |shared| self.within(shared)) {
                strength += EACH_PAIR + self.weight(&shared);
                left += logs[shared.left as usize];
                right += logs[shared.right as usize];
                helix.push(shared);
            }
            let length = helix.len() as f32;
            let (left, right) = (left / length, right / length);
            let (from, to) = (matches[start.left as usize], matches[start.right as usize]);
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
                    let best = &mut best[index as usize];
                    *best =
                        std::array::from_fn(
                            |x| if best[x] > values[x] { best[x] } else { values[x] },
                        );
                }
            }
            if strength + 0.5 * (left + right) >= LEAST_STRENGTH {
                arcs.extend(helix.iter().map(|shared| self.arc_match(shared)));
            }
        }
        Ok(Evidence { best, joint: self.joint(arcs, control)? })
    }

    /// The weights of both pairs, and half the RIBOSUM score of their bases.
    fn arc_match(&self, shared: &SharedPair) -> ArcMatch {
        let ([a, b], matches) = (self.sides, self.known.matches());
        let (left, right) = (matches[shared.left as usize], matches[shared.right as usize]);
        let bases = Ribosum::built_in().pairs(
            [left.i, right.i].map(|i| a.bases[i as usize]),
            [left.k, right.k].map(|k| b.bases[k as usize]),
        );
        let score = (STRUCTURE_WEIGHT * self.weight(shared) + 0.5 * bases as f32) as i32;
        ArcMatch { i: left.i, k: left.k, j: right.i, l: right.k, score }
    }

    #[inline(never)]
    fn joint(&self, arc_matches: Vec<ArcMatch>, control: &Control) -> Result<Joint> {
        static SCORES: std::sync::OnceLock<[[i32; 16]; 16]> = std::sync::OnceLock::new();
        let scores = SCORES.get_or_init(|| Substitution::Ribosum(Ribosum::built_in()).by_bases());
        let ([a, b], band) = (self.sides, self.known.band());
        let matches = band.tabulate(|i, k| scores[a.bases[i].set()][b.bases[k].set()]);
        let gaps = Gaps::uniform(GAP_OPEN, GAP_EXTEND, a.len(), b.len());
        let found = Problem { arc_matches, ..Problem::new(band, matches, gaps) }.solve(control)?;

        let mut bases = [a, b]
            .map(|side| vec![Role { partner: u32::MAX, matched: 0.0, paired: 0.0 }; side.len()]);
        for (i, k) in found.path.matches() {
            bases[0][i] = Role { partner: k as u32, matched: 1.0, paired: 0.0 };
            bases[1][k] = Role { partner: i as u32, ..bases[0][i] };
        }
        for arc in &found.arc_matches {
            for (side, end) in [(0, arc.i), (0, arc.j), (1, arc.k), (1, arc.l)] {
                bases[side][end as usize].paired = 1.0;
            }
        }
        let length = (a.len() + b.len()) as f32 / 2.0;
        let score = (found.score as f32 / length / 50.0).clamp(-2.0, 2.0);
        Ok(Joint { bases, score, pairs: 8.0 * found.arc_matches.len() as f32 / length - 2.0 })
    }
}

impl Evidence {
    /// The strength of the best helix through a match.
    #[inline(always)]
    pub fn strength(&self, index: usize) -> f32 {
        self.best[index][0]
    }

    /// [`HELIX_FEATURES`] of some of the `matches`, which are those of one block.
    #[inline(always)]
    pub fn features(&self, matches: &[Match], indices: &[u32], planes: &mut [Plane]) {
        let planes: &mut [Plane; HELIX_FEATURES.len()] =
            planes.try_into().expect("there is one for each");
        let joint = &self.joint;
        for (at, &index) in (0..BLOCK).zip(indices) {
            let (found, best) = (&matches[index as usize], &self.best[index as usize]);
            let (x, y) = (joint.bases[0][found.i as usize], joint.bases[1][found.k as usize]);
            (0..4).for_each(|feature| planes[feature][at] = best[feature]);
            planes[4][at] = f32::from(x.partner == found.k);
            planes[5][at] = x.paired;
            planes[8][at] = x.paired + y.paired;
            planes[9][at] = x.matched + y.matched;
        }
        planes.iter_mut().for_each(|plane| plane[indices.len()..].fill(0.0));
        for at in 0..BLOCK {
            (0..3).for_each(|feature| planes[feature][at] = planes[feature][at].sqrt() / 2.0);
            let on_path = planes[4][at];
            planes[3][at] *= 0.2;
            planes[5][at] *= on_path;
            (planes[6][at], planes[7][at]) = (on_path * joint.score, on_path * joint.pairs);
            (planes[8][at], planes[9][at]) = (planes[8][at] / 2.0, planes[9][at] / 2.0 - 1.0);
        }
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
#[derive(Debug, Clone, Copy)]
struct Role {
    /// The base of the other RNA that it matches, if any.
    partner: u32,
    /// 1 if it does, and 1 if the base is in a pair; otherwise 0.
    matched: f32,
    paired: f32,
}

#[inline(always)]
fn ln(value: f32) -> f32 {
    log2(value) * std::f32::consts::LN_2
}
