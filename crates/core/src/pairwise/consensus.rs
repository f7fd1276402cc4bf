//! What a finished alignment conserves: its consensus structure, and how alike it shows the RNAs to be.

use std::collections::HashSet;

use super::sankoff::{ArcMatch, Gaps, Problem};
use super::{Anchors, Band, Folded, Path};
use crate::error::refuse;
use crate::rna::is_nested;
use crate::{Control, Result};

/// A pair of columns is kept if its weight is above this.
const THRESHOLD: f64 = 0.1;
/// The share of the arithmetic mean in that weight; the rest is the geometric mean.
const ONE_SIDED: f64 = 0.3;

/// A consensus pair with none stacked on it needs this weight beyond its threshold. On the training
/// families, weaker ones are mostly wrong.
const LEAST_LONELY: f64 = 0.55;

/// Two matched columns, and the probability that each RNA pairs its bases in them.
struct ColumnPair {
    left: usize,
    right: usize,
    p: [f64; 2],
}

/// The columns that one RNA pairs, and that the other pairs or could pair.
fn column_pairs(rnas: [Folded; 2], path: &Path) -> Vec<ColumnPair> {
    let columns = path.matched_columns(rnas[0].bases.len(), rnas[1].bases.len());
    let positions: Vec<[usize; 2]> = path.columns().map(|(i, k, _)| [i, k]).collect();
    let mut found = Vec::new();
    for (side, other) in [(0, 1), (1, 0)] {
        for pair in rnas[side].pairs.pairs() {
            let Some((left, right)) = columns[side][pair.i].zip(columns[side][pair.j]) else {
                continue;
            };
            let (k, l, Folded { bases, pairs }) =
                (positions[left][other], positions[right][other], rnas[other]);
            match pairs.pairs()[pairs.opening_at(k)].iter().find(|x| x.j == l) {
                Some(same) if side == 0 => {
                    found.push(ColumnPair { left, right, p: [pair.p, same.p] })
                }
                None if l > k + 3 && bases[k].pairs_with(bases[l]) => {
                    found.push(ColumnPair { left, right, p: [pair.p, 0.0] });
                }
                _ => {}
            }
        }
    }
    found
}

/// The nested pairs of matched columns that both RNAs are most likely to form.
pub fn consensus_pairs(
    rnas: [Folded; 2],
    path: &Path,
    lonely_pairs: bool,
    control: &Control,
) -> Result<Vec<(usize, usize)>> {
    let weighted =
        column_pairs(rnas, path).into_iter().map(|ColumnPair { left, right, p: [p, q] }| {
            (
                left,
                right,
                ONE_SIDED * (p + q) / 2.0 + (1.0 - ONE_SIDED) * (p * q).sqrt() - THRESHOLD,
            )
        });
    consensus_of(path.steps.len(), weighted.collect(), lonely_pairs, control)
}

/// [`heaviest_nested`], without the weak pairs that nothing stacks on.
pub(crate) fn consensus_of(
    length: usize,
    weighted: Vec<(usize, usize, f64)>,
    lonely_pairs: bool,
    control: &Control,
) -> Result<Vec<(usize, usize)>> {
    let chosen = heaviest_nested(length, weighted.iter().copied(), lonely_pairs, control)?;
    let strong: HashSet<_> =
        weighted.iter().filter(|x| x.2 >= LEAST_LONELY).map(|x| (x.0, x.1)).collect();
    let has = |i: usize, j: usize| chosen.binary_search(&(i, j)).is_ok();
    let kept = |&(i, j): &(usize, usize)| {
        has(i + 1, j - 1) || has(i.wrapping_sub(1), j + 1) || strong.contains(&(i, j))
    };
    Ok(chosen.iter().copied().filter(kept).collect())
}

/// The number of conserved bases in each RNA, from 0 to its length.
///
/// A matched column counts up to one half for equal bases, and up to one half for equal structure:
/// the Bhattacharyya coefficient of the two bases' distributions over partner columns and being
/// unpaired. It is weighted by its `confidence`, if there is one.
pub fn conserved_bases(rnas: [Folded; 2], path: &Path, confidence: Option<&[f32]>) -> f64 {
    let mut paired = vec![0.0; path.steps.len()];
    for ColumnPair { left, right, p: [p, q] } in column_pairs(rnas, path) {
        paired[left] += (p * q).sqrt();
        paired[right] += (p * q).sqrt();
    }
    let [a, b] = rnas.map(|rna| rna.pairs.profile());
    let matched = path.columns().enumerate().filter(|(_, column)| column.2 == super::Step::Match);
    let conserved = matched.map(|(column, (i, k, _))| {
        let sequence = f64::from(rnas[0].bases[i].matches(rnas[1].bases[k]));
        let structure = (paired[column] + (a[i][2] * b[k][2]).sqrt()).min(1.0);
        confidence.map_or(1.0, |all| all[column].into()) * (sequence + structure) / 2.0
    });
    conserved.fold(0.0, |sum, term| sum + term)
}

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

/// Of sorted pairs, the most that do not cross.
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

/// Of weighted pairs among `length` positions, the heaviest set that neither crosses nor shares a
/// position: the Sankoff engine on a band that is only the diagonal.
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
