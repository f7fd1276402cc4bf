//! How far the pairwise comparisons support the place of each base in a finished alignment.

use std::ops::Range;

use super::library::Library;
use crate::pairwise::rounded;

/// What the comparisons of one RNA say of its row.
#[derive(Debug, Clone, Default)]
pub(super) struct Support {
    /// For each base, the mean probability that it has the right partner, or rightly none, in an RNA
    /// that it was compared with. It is empty if the row's place is not in question.
    pub bases: Vec<f32>,
    /// The number of those RNAs.
    partners: f32,
    /// Over those RNAs, the sum of the expected shares of the shorter one's bases that are rightly
    /// matched.
    matched: f32,
}

impl Support {
    /// The mean of those shares, if there are any.
    pub fn share(&self) -> Option<f32> {
        (self.partners > 0.0).then(|| self.matched / self.partners)
    }

    /// That of an exact part of the RNA.
    pub fn part(&self, bases: Range<usize>) -> Self {
        Self { bases: self.bases.get(bases).unwrap_or_default().to_vec(), ..*self }
    }
}

/// The support of each RNA, given the `columns` of its bases.
pub(super) fn of_rows(columns: &[&[u32]], width: usize, library: &Library) -> Vec<Support> {
    let mut all = vec![Support::default(); columns.len()];
    let mut weights = vec![0.0; columns.len()];
    // By column: the probability of its match, of any match of its bases, and their number.
    let mut seen = vec![(0.0_f32, 0.0_f32, 0); width];
    for (&(a, b), edges) in library.pairs.iter().zip(&library.edges) {
        let both = || columns[a].iter().chain(columns[b]).map(|&x| x as usize);
        both().for_each(|x| seen[x].2 += 1);
        // A fragment's near relative settles its place, whatever the distant ones say. So the weights
        // count for more here than in a merge.
        let (mut matched, weight) = (0.0, edges.weight * edges.weight);
        for found in edges.matches() {
            let (x, y) =
                (columns[a][found.i as usize] as usize, columns[b][found.k as usize] as usize);
            let own = if x == y { found.p } else { 0.0 };
            matched += own;
            seen[x].0 += own;
            seen[x].1 += found.p;
            seen[y].1 += found.p;
        }
        for rna in [a, b] {
            weights[rna] += weight;
            all[rna].partners += 1.0;
            all[rna].matched += matched / columns[a].len().min(columns[b].len()) as f32;
            let bases = &mut all[rna].bases;
            bases.resize(columns[rna].len(), 0.0);
            for (sum, &x) in bases.iter_mut().zip(columns[rna]) {
                let (own, any, count) = seen[x as usize];
                *sum += weight * if count == 2 { own } else { 1.0 - any }.clamp(0.0, 1.0);
            }
        }
        both().for_each(|x| seen[x] = Default::default());
    }
    for (Support { bases, .. }, weight) in all.iter_mut().zip(weights) {
        bases.iter_mut().for_each(|sum| *sum /= weight);
    }
    all
}

/// For each row and column, the confidence of its base, or `None` for a gap. The mean probabilities
/// need no further calibration. A base whose place was given is certain.
pub(super) fn row_confidence(
    columns: &[&[u32]],
    width: usize,
    support: &[Support],
) -> Vec<Vec<Option<f64>>> {
    let row = |(columns, support): (&&[u32], &Support)| {
        let mut row = vec![None; width];
        for (base, &x) in columns.iter().enumerate() {
            row[x as usize] = Some(support.bases.get(base).map_or(1.0, |&p| rounded(p.into())));
        }
        row
    };
    columns.iter().zip(support).map(row).collect()
}

/// For each column, the mean confidence of its bases, or 1 if it has none.
pub(super) fn column_confidence(rows: &[Vec<Option<f64>>], width: usize) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); width];
    for row in rows {
        for (sum, p) in sums.iter_mut().zip(row) {
            *sum = p.map_or(*sum, |p| (sum.0 + p, sum.1 + 1.0));
        }
    }
    sums.into_iter()
        .map(|(sum, count)| if count > 0.0 { rounded(sum / count) } else { 1.0 })
        .collect()
}
