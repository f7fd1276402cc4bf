//! The consensus sequence and structure of a family.

use super::Family;
use super::block::Block;
use super::extents::{extents, rows_by_column};
use crate::dp::heaviest_nested;
use crate::pairwise::consensus_of;
use crate::{Control, Result};

/// At most this many rows are sampled for the consensus structure.
const ROWS: usize = 128;
/// A pair of columns is kept if its weight is above this.
const THRESHOLD: f32 = 0.22;

/// For each column, its commonest symbol, the gap included; `N` if less than `min_frequency` of the
/// rows have it, and a gap if the column is not `conserved` (Otto 2005, equation 3.12). A
/// fragment has no say beyond its ends.
pub fn consensus_sequence(
    rows: &[String],
    min_frequency: f64,
    conserved: impl Fn(usize) -> bool,
) -> String {
    const SYMBOLS: &[u8; 5] = b"-UGCA";
    let mut counts = vec![[0_u32; 5]; rows.first().map_or(0, String::len)];
    let extents = extents(rows);
    for (row, extent) in rows.iter().zip(&extents) {
        for (counts, letter) in counts[extent.clone()].iter_mut().zip(row[extent.clone()].bytes()) {
            (0..5).for_each(|x| counts[x] += u32::from(SYMBOLS[x] == letter));
        }
    }
    let voters = rows_by_column(&extents, counts.len());
    let symbol =
        |(column, counts): (usize, &[u32; 5])| match counts.iter().zip(SYMBOLS).max_by_key(|x| x.0)
        {
            _ if !conserved(column) || voters[column] == 0 => '-',
            Some((&count, &symbol))
                if count > 0 && f64::from(count) >= min_frequency * f64::from(voters[column]) =>
            {
                symbol.into()
            }
            _ => 'N',
        };
    counts.iter().enumerate().map(symbol).collect()
}

impl Family<'_> {
    /// The nested pairs of columns that the rows are most likely to form. A pair counts for more the
    /// more evenly its probability is spread, and for less the more rows cannot form it.
    pub(super) fn likeliest_pairs(
        &self,
        block: &Block,
        control: &Control,
    ) -> Result<Vec<(usize, usize)>> {
        let letters: Vec<_> = block
            .sample(ROWS)
            .map(|row| row.spread(self.rnas[row.rna].bases, block.width))
            .collect();
        let spans: Vec<_> = block
            .sample(ROWS)
            .map(|row| row.columns[0] as usize..=row.columns[row.columns.len() - 1] as usize)
            .collect();
        let weighted = self.pair_means(block, ROWS, 1e-3).filter(|x| x.2[1] > THRESHOLD / 2.0).map(
            |(i, j, [_, root])| {
                // Fragments have no say on pairs beyond their ends, unless they are most of the rows.
                let present = spans
                    .iter()
                    .filter(|x| x.contains(&i) && x.contains(&j))
                    .count()
                    .max(spans.len().div_ceil(2)) as f32;
                let able = letters
                    .iter()
                    .filter(|row| row[i].zip(row[j]).is_some_and(|(x, y)| x.pairs_with(y)))
                    .count() as f32;
                (
                    i,
                    j,
                    f64::from(
                        root * spans.len() as f32 / present * (able / present).powi(2) - THRESHOLD,
                    ),
                )
            },
        );
        consensus_of(block.width, weighted.collect(), self.lonely_pairs, control)
    }

    /// The nested pairs of `conserved` columns with the greatest sum of `ln(p / p0)`, for their mean
    /// probability `p` and `p0 = 1 / (13 * length)` (Otto 2005, equation 3.13).
    pub(super) fn significant_pairs(
        &self,
        block: &Block,
        least: f64,
        conserved: impl Fn(usize) -> bool,
        control: &Control,
    ) -> Result<Vec<(usize, usize)>> {
        let length = self.rnas.iter().map(|rna| rna.bases.len()).sum::<usize>() as f64
            / self.rnas.len() as f64;
        let means = self
            .pair_means(block, ROWS, 0.0)
            .filter(|&(i, j, [p, _])| conserved(i) && conserved(j) && f64::from(p) >= least);
        heaviest_nested(
            block.width,
            means.map(|(i, j, [p, _])| (i, j, (13.0 * length * f64::from(p)).ln())),
            self.lonely_pairs,
            control,
        )
    }
}
