//! The consensus structure of a finished alignment.

use super::sankoff::{ArcMatch, Gaps, Problem};
use super::{Anchors, Band, Mode, Path};
use crate::rna::PairProbabilities;
use crate::{Control, Result};

/// A pair of columns is kept if the geometric mean of its two probabilities is above this.
const THRESHOLD: f64 = 0.1;

/// The nested pairs of matched columns that both RNAs are most likely to form.
pub fn consensus_pairs(
    [a, b]: [&PairProbabilities; 2],
    path: &Path,
    control: &Control,
) -> Result<Vec<(usize, usize)>> {
    let [columns_a, columns_b] = path.matched_columns(a.length(), b.length());
    let in_b: Vec<usize> = path.columns().map(|column| column.1).collect();
    let candidates = a.pairs().iter().filter_map(|pair| {
        let (left, right) = (columns_a[pair.i]?, columns_a[pair.j]?);
        let others = &b.pairs()[b.opening_at(in_b[left])];
        let other = others.iter().find(|other| columns_b[other.j] == Some(right))?;
        Some((left, right, (pair.p * other.p).sqrt() - THRESHOLD))
    });
    heaviest_nested(path.steps.len(), candidates, control)
}

/// Of weighted pairs among `length` positions, the heaviest set that neither crosses nor shares a
/// position: the Sankoff engine on a band that is only the diagonal.
pub fn heaviest_nested(
    length: usize,
    pairs: impl IntoIterator<Item = (usize, usize, f64)>,
    control: &Control,
) -> Result<Vec<(usize, usize)>> {
    let as_arc = |(i, j, weight): (usize, usize, f64)| {
        let (i, j) = (i as u32, j as u32);
        ArcMatch { i, j, k: i, l: j, score: (weight * 1000.0) as i32 }
    };
    let arc_matches: Vec<_> = pairs.into_iter().map(as_arc).filter(|arc| arc.score > 0).collect();
    if arc_matches.is_empty() {
        return Ok(Vec::new());
    }
    let band = Band::diagonal(length, length, 0, &Anchors::default());
    let problem = Problem {
        matches: vec![0; band.table_size()],
        band: &band,
        gaps: Gaps::uniform(0, 0, length, length),
        arc_matches,
        mode: Mode::Global,
        lonely_pairs: true,
        exclusion: None,
    };
    let chosen = problem.solve(control)?.arc_matches;
    Ok(chosen.iter().map(|arc| (arc.i as usize, arc.j as usize)).collect())
}
