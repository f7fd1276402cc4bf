//! Helices that the rows can form and that covary, whether or not any row folds that way by itself.

use super::columns::Columns;
use crate::{Control, Result};

/// A helix needs this score: about three pairs that all rows can form.
const LEAST_SCORE: f32 = 2.5;
/// The fewest columns that a pair encloses.
const LEAST_LOOP: usize = 3;

/// The pairs of the best helices among the `usable` columns, up to about `most` pairs. They span at
/// most `span` columns.
pub(super) fn best_helices(
    columns: &Columns,
    usable: impl Fn(usize) -> bool,
    span: usize,
    most: usize,
    control: &Control,
) -> Result<Vec<(usize, usize)>> {
    // For each column and code, the members that have it, as bits.
    let bits = |column: usize| {
        let mut bits = [0_u64; 6];
        if usable(column) {
            (0..)
                .zip(columns.codes(column))
                .for_each(|(row, &code)| bits[code as usize] |= 1 << row);
        }
        bits
    };
    let (bits, width) = (Vec::from_iter((0..columns.width()).map(bits)), columns.width());
    let score = |i: usize, j: usize| {
        let ([a, c, g, u, ..], y) = (bits[i], bits[j]);
        let able = (a | g) & y[3] | g & y[1] | (c | u) & y[2] | u & y[0];
        let both = (a | c | g | u) & (y[0] | y[1] | y[2] | y[3]);
        let is_formed = able != 0 && 5 * able.count_ones() >= 3 * both.count_ones();
        is_formed.then(|| columns.tally(i, j).score())
    };
    // Each helix's score, its outermost pair and its length.
    let mut helices: Vec<(f32, usize, usize, usize)> = Vec::new();
    for sum in 0..2 * width {
        control.check_row(sum)?;
        let first = (sum + 1).saturating_sub(width).max((sum + 2).saturating_sub(span) / 2);
        let end = (sum + 1).saturating_sub(LEAST_LOOP) / 2;
        let (mut total, mut length) = (0.0, 0);
        for i in first..=end {
            match (i < end).then(|| score(i, sum - i)).flatten() {
                Some(score) => (total, length) = (total + score.max(-0.5), length + 1),
                None => {
                    if total >= LEAST_SCORE && length > 1 {
                        helices.push((total, i - length, sum + length - i, length));
                    }
                    (total, length) = (0.0, 0);
                }
            }
        }
        if helices.len() > 4 * most || sum + 1 == 2 * width {
            helices.sort_by(|x, y| y.0.total_cmp(&x.0));
            helices.truncate(most);
        }
    }
    let mut pairs = Vec::new();
    for (_, i, j, length) in helices {
        if pairs.len() < most {
            pairs.extend((0..length).map(|step| (i + step, j - step)));
        }
    }
    Ok(pairs)
}
