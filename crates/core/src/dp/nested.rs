//! Choosing base pairs that do not cross, and writing those that do as pseudoknots.

use super::sankoff::{ArcMatch, Gaps, Problem};
use super::{Anchors, Band};
use crate::error::refuse;
use crate::rna::is_nested;
use crate::{Control, Result};

/// Sorted pairs as a dot-bracket string: the largest nested part in `()`, the largest of the rest in
/// `[]`, and so on through `{}`, `<>` and `Aa` to `Zz`.
pub fn with_pseudoknots(
    length: usize,
    mut pairs: Vec<(usize, usize)>,
    control: &Control,
) -> Result<String> {
    let mut symbols = vec!['.'; length];
    let letters = ('A'..='Z').zip('a'..='z');
    let mut kinds = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')].into_iter().chain(letters);
    while !pairs.is_empty() {
        let Some((opens, closes)) = kinds.next() else {
            refuse!("the structure has pseudoknots of more than 30 levels");
        };
        let nested = largest_nested(length, &pairs, control)?;
        for &(i, j) in &nested {
            if (symbols[i], symbols[j]) != ('.', '.') {
                refuse!("a base of the pair {} and {} is in two pairs", i + 1, j + 1);
            }
            (symbols[i], symbols[j]) = (opens, closes);
        }
        pairs.retain(|pair| nested.binary_search(pair).is_err());
    }
    Ok(symbols.into_iter().collect())
}

/// The largest subset of these sorted pairs in which none cross.
pub fn largest_nested(
    length: usize,
    pairs: &[(usize, usize)],
    control: &Control,
) -> Result<Vec<(usize, usize)>> {
    if is_nested(pairs.iter().copied()) {
        return Ok(pairs.to_vec());
    }
    heaviest_nested(length, pairs.iter().map(|&(i, j)| (i, j, 1.0)), true, control)
}

/// The heaviest subset of these weighted pairs in which none cross or share a position.
///
/// This is the Sankoff problem of aligning the positions with themselves, so the engine solves it
/// on a band that is only the diagonal.
pub fn heaviest_nested(
    length: usize,
    pairs: impl IntoIterator<Item = (usize, usize, f64)>,
    lonely_pairs: bool,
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
    let (matches, gaps) = (vec![0; band.table_size()], Gaps::uniform(0, 0, length, length));
    let problem = Problem { arc_matches, lonely_pairs, ..Problem::new(&band, matches, gaps) };
    let chosen = problem.solve(control)?.arc_matches;
    Ok(chosen.iter().map(|arc| (arc.i as usize, arc.j as usize)).collect())
}
