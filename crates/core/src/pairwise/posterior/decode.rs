//! The alignment of greatest expected accuracy, by the Sankoff engine.
//!
//! Accuracy is the number of bases with the right partner, or rightly with none. Matching `i` with
//! `k`, in place of leaving both to gaps, gains `2 P(i,k) - P(i has none) - P(k has none)`.

use super::MatchProbabilities;
use crate::pairwise::sankoff::{Gaps, Problem, arc_matches};
use crate::pairwise::{Anchors, Mode, Path, Step};
use crate::rna::PairProbabilities;
use crate::{Control, Result};

/// The engine's score for one base.
const UNIT: f32 = 1000.0;
/// Less probable matches are not considered.
const LEAST_MATCH: f32 = 0.01;

/// The best path. Matching two pairs also gains `pair_bonus` times the geometric mean of their
/// probabilities.
pub(super) fn decode(
    pairs: [&PairProbabilities; 2],
    all: &MatchProbabilities,
    anchors: &Anchors,
    mode: Mode,
    pair_bonus: f32,
    control: &Control,
) -> Result<Path> {
    let ([a, b], known) = (all.matched(), all.at_least(LEAST_MATCH, anchors));
    let (band, (n, m)) = (known.band(), known.band().lengths());
    let mut matches = vec![-1; band.table_size()];
    for found in known.matches() {
        let (i, k) = (found.i as usize, found.k as usize);
        matches[band.index(i + 1, k + 1)] = (UNIT * (2.0 * found.p + a[i] + b[k] - 2.0)) as i32;
    }
    let gain = |i: usize, k: usize| matches[band.index(i + 1, k + 1)];
    let arc_matches = arc_matches(
        pairs,
        band,
        control,
        |i, k| known.position(i, k).is_some(),
        |(_, p), (_, q)| {
            gain(p.i, q.i) + gain(p.j, q.j) + (UNIT * pair_bonus * (p.p * q.p).sqrt() as f32) as i32
        },
    )?;
    let gaps = Gaps::uniform(0, 0, n, m);
    let problem = Problem {
        band,
        matches,
        gaps,
        arc_matches,
        mode: Mode::Global,
        lonely_pairs: true,
        exclusion: None,
    };
    let path = Path::through(problem.solve(control)?.path.matches());
    Ok(if mode == Mode::Local { path } else { path.completed(n, m) })
}

/// For each column, the probability that its bases have that partner, or none.
pub(super) fn confidence(known: &MatchProbabilities, path: &Path) -> Vec<f32> {
    let [a, b] = known.matched();
    let column = |(i, k, step): (usize, usize, Step)| match step.advance() {
        (1, 1) => known.find(i, k).map_or(0.0, |index| known.matches()[index].p),
        (1, _) => (1.0 - a[i]).max(0.0),
        _ => (1.0 - b[k]).max(0.0),
    };
    path.columns().map(column).collect()
}
