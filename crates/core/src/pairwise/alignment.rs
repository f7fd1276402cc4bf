//! A finished alignment, as users see it.

use std::ops::Range;

use super::sankoff::Solution;
use super::{Folded, Mode, Path, Step, consensus_pairs};
use crate::rna::{Base, Structure};
use crate::{Control, Result};

/// Rows and their consensus structure.
#[derive(Debug, Clone, PartialEq)]
pub struct Alignment {
    /// The bases of A and B, with `-` for gaps: all of them, unless the alignment is local.
    pub rows: [String; 2],
    /// A dot-bracket string over the columns.
    pub structure: String,
    /// The method's score.
    pub score: f64,
    /// The bases that each row holds.
    pub spans: [Range<usize>; 2],
    /// Each RNA's excluded stretches.
    pub exclusions: [Vec<Range<usize>>; 2],
}

impl Alignment {
    /// The engine's alignment, with its arc matches as the structure.
    pub fn of_solution(rnas: [&[Base]; 2], solution: &Solution, mode: Mode) -> Self {
        let path = shown(&solution.path, rnas, mode);
        let [columns, _] = path.matched_columns(rnas[0].len(), rnas[1].len());
        let pair = |i: u32, j: u32| columns[i as usize].zip(columns[j as usize]);
        let pairs = solution.arc_matches.iter().filter_map(|arc| pair(arc.i, arc.j));
        Self::new(rnas, &path, pairs, solution.score.into())
    }

    /// An alignment that came without a structure, with that of [`consensus_pairs`].
    pub fn of_path(
        rnas: [Folded; 2],
        path: &Path,
        score: f64,
        mode: Mode,
        control: &Control,
    ) -> Result<Self> {
        let bases = rnas.map(|rna| rna.bases);
        let path = shown(path, bases, mode);
        let pairs = consensus_pairs(rnas.map(|rna| rna.pairs), &path, control)?;
        Ok(Self::new(bases, &path, pairs, score))
    }

    fn new(
        rnas: [&[Base]; 2],
        path: &Path,
        pairs: impl IntoIterator<Item = (usize, usize)>,
        score: f64,
    ) -> Self {
        let mut rows = [String::new(), String::new()];
        let mut exclusions: [Vec<Range<usize>>; 2] = Default::default();
        for (i, k, step) in path.columns() {
            let sides = [(i, step.advance().0, Step::SkipA), (k, step.advance().1, Step::SkipB)];
            for (side, (position, used, skip)) in sides.into_iter().enumerate() {
                rows[side].push(if used == 1 { rnas[side][position].letter() } else { '-' });
                if step == skip {
                    match exclusions[side].last_mut() {
                        Some(stretch) if stretch.end == position => stretch.end += 1,
                        _ => exclusions[side].push(position..position + 1),
                    }
                }
            }
        }
        let (start, end) = (path.start, path.end());
        let structure = Structure::dot_bracket(path.steps.len(), pairs);
        Self { rows, structure, score, spans: [start.0..end.0, start.1..end.1], exclusions }
    }
}

/// Free end gaps are shown; what a local alignment leaves out is not.
fn shown(path: &Path, [a, b]: [&[Base]; 2], mode: Mode) -> Path {
    if mode == Mode::Local { path.clone() } else { path.completed(a.len(), b.len()) }
}
