//! How alike a finished alignment shows two RNAs to be.

use super::Folded;
use crate::dp::{Path, Step};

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
    let matched = path.columns().enumerate().filter(|(_, column)| column.2 == Step::Match);
    let conserved = matched.map(|(column, (i, k, _))| {
        let sequence = f64::from(rnas[0].bases[i].matches(rnas[1].bases[k]));
        let structure = (paired[column] + (a[i][2] * b[k][2]).sqrt()).min(1.0);
        confidence.map_or(1.0, |all| all[column].into()) * (sequence + structure) / 2.0
    });
    conserved.fold(0.0, |sum, term| sum + term)
}
