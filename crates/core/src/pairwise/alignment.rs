//! A finished alignment, as users see it.

use std::ops::Range;

use super::{Folded, conserved_bases};
use crate::dp::sankoff::Solution;
use crate::dp::{Mode, Path, Step};
use crate::rna::Structure;

/// How good a path is, according to a method that predicts no structure of its own.
#[derive(Debug, Clone, Copy)]
pub enum Merit<'a> {
    /// Its score.
    Score(f64),
    /// The probability that each column is right.
    Confidence(&'a [f32]),
}

/// Rows and their consensus structure.
#[derive(Debug, Clone, PartialEq)]
pub struct Alignment {
    /// The bases of A and B, with `-` for gaps: all of them, unless the alignment is local.
    pub rows: [String; 2],
    /// A dot-bracket string over the columns, if the method matches pairs as it aligns.
    pub structure: Option<String>,
    /// The method's score. A method that gives confidence instead is scored by [`conserved_bases`].
    pub score: f64,
    /// [`conserved_bases`] over the mean length of the RNAs: from 0 to 1.
    pub normalized_score: f64,
    /// The probability that each column is right, if the method knows it.
    pub confidence: Option<Vec<f64>>,
    /// The bases that each row holds.
    pub spans: [Range<usize>; 2],
    /// Each RNA's excluded stretches.
    pub exclusions: [Vec<Range<usize>>; 2],
    /// Under the `posterior` method, the sorted matches `(i, k, probability)` that the alignment was
    /// decoded from. Positions count in the whole RNAs, also if the alignment is local.
    pub match_probabilities: Option<Vec<(u32, u32, f64)>>,
}

impl Alignment {
    /// The engine's alignment, with its arc matches as the structure.
    pub fn of_solution(rnas: [Folded; 2], solution: &Solution, mode: Mode) -> Self {
        let path = shown(&solution.path, rnas, mode);
        let [columns, _] = path.matched_columns(rnas[0].bases.len(), rnas[1].bases.len());
        let pair = |i: u32, j: u32| columns[i as usize].zip(columns[j as usize]);
        let pairs = solution.arc_matches.iter().filter_map(|arc| pair(arc.i, arc.j));
        let structure = Some(Structure::dot_bracket(path.steps.len(), pairs));
        Self { structure, ..Self::new(rnas, &path, Merit::Score(solution.score.into())) }
    }

    /// An alignment without a structure.
    pub fn of_path(rnas: [Folded; 2], path: &Path, merit: Merit, mode: Mode) -> Self {
        Self::new(rnas, &shown(path, rnas, mode), merit)
    }

    fn new(rnas: [Folded; 2], path: &Path, merit: Merit) -> Self {
        let mut rows = [String::new(), String::new()];
        let mut exclusions: [Vec<Range<usize>>; 2] = Default::default();
        for (i, k, step) in path.columns() {
            let sides = [(i, step.advance().0, Step::SkipA), (k, step.advance().1, Step::SkipB)];
            for (side, (position, used, skip)) in sides.into_iter().enumerate() {
                rows[side].push(if used == 1 { rnas[side].bases[position].letter() } else { '-' });
                if step == skip {
                    match exclusions[side].last_mut() {
                        Some(stretch) if stretch.end == position => stretch.end += 1,
                        _ => exclusions[side].push(position..position + 1),
                    }
                }
            }
        }
        let (score, confidence) = match merit {
            Merit::Score(score) => (Some(score), None),
            Merit::Confidence(confidence) => (None, Some(confidence)),
        };
        let conserved = conserved_bases(rnas, path, confidence);
        let (start, end) = (path.start, path.end());
        Self {
            rows,
            structure: None,
            score: score.unwrap_or(rounded(conserved)),
            normalized_score: rounded(
                2.0 * conserved / (rnas[0].bases.len() + rnas[1].bases.len()) as f64,
            ),
            confidence: confidence.map(|all| all.iter().map(|&p| rounded(p.into())).collect()),
            spans: [start.0..end.0, start.1..end.1],
            exclusions,
            match_probabilities: None,
        }
    }
}

/// The path as users see it: with its free end gaps, but without what a local alignment leaves out.
fn shown(path: &Path, [a, b]: [Folded; 2], mode: Mode) -> Path {
    if mode == Mode::Local { path.clone() } else { path.completed(a.bases.len(), b.bases.len()) }
}

/// Rounds a value that is not negative to four decimals. Further decimals depend on the instruction
/// set, and would make results differ between machines.
pub(crate) fn rounded(value: f64) -> f64 {
    (value * 1e4 + 0.5) as u64 as f64 / 1e4
}
