//! The alignment of greatest expected accuracy, by the Sankoff engine.
//!
//! Accuracy is the number of bases with the right partner, or rightly with none. Matching `i` with
//! `k`, in place of leaving both to gaps, gains `2 P(i,k) - P(i has none) - P(k has none)`.

use crate::dp::sankoff::{Gaps, Problem, arc_matches};
use crate::dp::{Anchors, Path, Step};
use crate::pairwise::matches::MatchProbabilities;
use crate::pairwise::motifs::{MotifMatch, SCORE_OF_A_BASE};
use crate::rna::PairProbabilities;
use crate::{Control, Result};

/// The engine's score for one base.
const UNIT: f32 = 1000.0;
/// Less probable matches, and less probable pairs, are not considered.
pub(crate) const LEAST_DECODED: f32 = 0.01;

/// What decoding takes besides the matches, for two RNAs or two profiles.
pub(crate) struct Decoder<'a> {
    pub pairs: [&'a PairProbabilities; 2],
    pub anchors: &'a Anchors,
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
        known.band().require(8, control)?;
        self.motifs.retain(|motif| motif.can_pay(known.matches()));
        let known = known.including(self.motifs.iter().flat_map(MotifMatch::cells), self.anchors);
        let (band, (n, m)) = (known.band(), known.band().lengths());
        let mut matches = vec![-1; band.table_size()];
        for found in known.matches() {
            let (i, k) = (found.i as usize, found.k as usize);
            matches[band.index(i + 1, k + 1)] = (UNIT * gain(i, k, found.p)) as i32;
        }
        let mut problem = Problem::new(band, matches, Gaps::uniform(0, 0, n, m));
        let gain = |i: usize, k: usize| problem.matches[band.index(i + 1, k + 1)];
        let arc = |[i, k, j, l]: [usize; 4], p: f64| {
            gain(i, k) + gain(j, l) + (UNIT * self.pair_bonus * p.sqrt() as f32) as i32
        };
        let [a, b] = self.pairs;
        let plausible = |i, k| known.position(i, k).is_some();
        let arcs = arc_matches([a, b], band, control, plausible, |(_, p), (_, q)| {
            Some(arc([p.i, q.i, p.j, q.j], p.p * q.p))
        })?;
        let closing = |x: [usize; 4]| arc(x, a.probability(x[0], x[2]) * b.probability(x[1], x[3]));
        let loops = self
            .motifs
            .iter()
            .map(|x| x.scored(&problem, f64::from(UNIT) / SCORE_OF_A_BASE, closing))
            .collect();
        (problem.arc_matches, problem.loops) = (arcs, loops);
        Ok(Path::through(problem.solve(control)?.path.matches()))
    }
}

/// For each column, the probability that its bases have that partner, or none.
pub(super) fn confidence(known: &MatchProbabilities, path: &Path) -> Vec<f32> {
    let [a, b] = known.matched();
    let column = |(i, k, step): (usize, usize, Step)| match step.advance() {
        (1, 1) => known.probability(i, k),
        (1, _) => (1.0 - a[i]).max(0.0),
        _ => (1.0 - b[k]).max(0.0),
    };
    path.columns().map(column).collect()
}
