//! The alignment of greatest expected accuracy.
//!
//! Accuracy is the number of bases with the right partner, or rightly with none. Matching `i` with
//! `k`, in place of leaving both to gaps, gains `2 P(i,k) - P(i has none) - P(k has none)`. Matching two
//! base pairs gains a bonus besides.

use super::shared::{PairList, SharedPair, each_shared};
use crate::dp::sankoff::{ArcMatch, Gaps, Problem};
use crate::dp::{Path, Step, heaviest_chain};
use crate::pairwise::matches::{Match, MatchProbabilities};
use crate::pairwise::motifs::{MotifMatch, SCORE_OF_A_BASE};
use crate::{Control, Result};

/// The whole-number gain for one base.
const UNIT: f32 = 1000.0;
/// Less probable matches, and less probable pairs, are not considered.
pub(crate) const LEAST_DECODED: f32 = 0.01;

/// What decoding takes besides the matches, for two RNAs or two profiles.
pub(crate) struct Decoder<'a> {
    pub pairs: [&'a PairList; 2],
    pub motifs: Vec<MotifMatch>,
    /// Matching two pairs gains this times the geometric mean of their probabilities.
    pub pair_bonus: f32,
}

impl Decoder<'_> {
    /// The best path from its first match to its last. `gain` takes a match and its probability.
    pub fn decode(
        mut self,
        known: MatchProbabilities,
        gain: impl Fn(usize, usize, f32) -> f32,
        control: &Control,
    ) -> Result<Path> {
        self.motifs.retain(|motif| motif.can_pay(known.matches()));
        let anchors = known.anchors().clone();
        let cells = self.motifs.iter().flat_map(MotifMatch::cells);
        let known = known.including(cells.chain(anchors.iter().copied()));
        let all = known.matches();
        // A match that neither gains nor loses is taken, which keeps an alignment narrow.
        let gain = |x: &Match| 1 + (UNIT * gain(x.i as usize, x.k as usize, x.p)) as i32;
        let mut gains = Vec::from_iter(all.iter().map(gain));
        let ([a, b], mut links) = (self.pairs, Vec::new());
        each_shared(self.pairs, &known, control, |shared| {
            links.extend(shared.iter().map(|&SharedPair { pairs: [x, y], left, right }| Link {
                ends: [left, right],
                bonus: self.bonus(a.probabilities[x as usize] * b.probabilities[y as usize]),
            }))
        })?;
        if !self.motifs.is_empty() {
            return self.with_motifs(&known, &gains, &links, control);
        }
        // No other match conflicts with an anchor, so any gain gets it chosen.
        let anchored = anchors.iter().filter_map(|&(i, k)| known.find(i, k));
        anchored.for_each(|index| gains[index] = gains[index].max(1));
        let chain = with_bonuses(&known, &gains, &links);
        Ok(Path::through(chain.into_iter().map(|x| (all[x].i as usize, all[x].k as usize))))
    }

    /// The bonus for matching two pairs, given the product of their probabilities.
    fn bonus(&self, both: f32) -> i32 {
        (UNIT * self.pair_bonus * both.sqrt()) as i32
    }

    /// A motif is matched as a whole or not at all, which takes the Sankoff engine.
    fn with_motifs(
        &self,
        known: &MatchProbabilities,
        gains: &[i32],
        links: &[Link],
        control: &Control,
    ) -> Result<Path> {
        let (all, band, (n, m), [a, b]) =
            (known.matches(), known.band(), known.lengths(), self.pairs);
        band.require(8, control)?;
        let mut matches = vec![-1; band.table_size()];
        for (found, &gain) in all.iter().zip(gains) {
            matches[band.index(found.i as usize + 1, found.k as usize + 1)] = gain;
        }
        let arc = |link: &Link| {
            let [left, right] = link.ends.map(|end| end as usize);
            let (i, k, j, l) = (all[left].i, all[left].k, all[right].i, all[right].k);
            ArcMatch { i, k, j, l, score: gains[left] + gains[right] + link.bonus }
        };
        let mut problem = Problem::new(band, matches, Gaps::uniform(0, 0, n, m));
        let gain = |i: usize, k: usize| problem.matches[band.index(i + 1, k + 1)];
        let closing = |[i, k, j, l]: [usize; 4]| {
            gain(i, k) + gain(j, l) + self.bonus(a.probability(i, j) * b.probability(k, l))
        };
        let unit = f64::from(UNIT) / SCORE_OF_A_BASE;
        let loops = self.motifs.iter().map(|x| x.scored(&problem, unit, closing)).collect();
        (problem.arc_matches, problem.loops) = (links.iter().map(arc).collect(), loops);
        Ok(Path::through(problem.solve(control)?.path.matches()))
    }
}

/// The two matches at the ends of a shared pair, and the bonus for taking both.
struct Link {
    ends: [u32; 2],
    bonus: i32,
}

/// The indices of a chain of matches that does well with the bonuses. At first a match counts on each
/// bonus as far as the other end is probable. Then it counts on the best whose other end was taken.
fn with_bonuses(known: &MatchProbabilities, gains: &[i32], links: &[Link]) -> Vec<usize> {
    let (all, mut hoped) = (known.matches(), gains.to_vec());
    let both_ways = |&Link { ends: [x, y], bonus }: &Link| {
        [(x as usize, y as usize, bonus), (y as usize, x as usize, bonus)]
    };
    for link in links {
        for (here, there, bonus) in both_ways(link) {
            hoped[here] += (bonus as f32 * all[there].p) as i32;
        }
    }
    let first = heaviest_chain(all, &hoped, known.lengths().1);
    if links.is_empty() {
        return first;
    }
    let mut taken = vec![0; all.len()];
    first.into_iter().for_each(|index| taken[index] = 1);
    hoped.copy_from_slice(gains);
    for link in links {
        for (here, there, bonus) in both_ways(link) {
            hoped[here] = hoped[here].max(gains[here] + bonus * taken[there]);
        }
    }
    heaviest_chain(all, &hoped, known.lengths().1)
}

/// For each column, the probability that its bases have that partner, or none. `a` and `b` hold
/// the probability that a base is matched.
pub(super) fn confidence(known: &MatchProbabilities, [a, b]: [&[f32]; 2], path: &Path) -> Vec<f32> {
    let column = |(i, k, step): (usize, usize, Step)| match step.advance() {
        (1, 1) => known.probability(i, k),
        (1, _) => (1.0 - a[i]).max(0.0),
        _ => (1.0 - b[k]).max(0.0),
    };
    path.columns().map(column).collect()
}
