//! A block: an alignment of some of the RNAs of a family. Merges join blocks until one holds them
//! all.

use crate::dp::{Path, Step};
use crate::rna::Base;

/// One RNA in an alignment.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Row {
    /// Its index in the family.
    pub rna: usize,
    /// The column of each of its bases.
    pub columns: Vec<u32>,
}

/// Rows, in no particular order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Block {
    pub(super) rows: Vec<Row>,
    pub(super) width: usize,
}

impl Block {
    pub(super) fn single(rna: usize, length: usize) -> Self {
        Self { rows: vec![Row { rna, columns: (0..length as u32).collect() }], width: length }
    }

    /// The RNAs from index `first` on, aligned as in `rows`, less the columns that are all `-`.
    pub fn from_rows(first: usize, rows: &[String]) -> Self {
        let row = |(text, rna): (&String, usize)| Row {
            rna,
            columns: (0..).zip(text.bytes()).filter(|x| x.1 != b'-').map(|x| x.0).collect(),
        };
        Self::compacted(
            rows.iter().zip(first..).map(row).collect(),
            rows.iter().map(String::len).max().unwrap_or(0),
        )
    }

    pub(super) fn compacted(mut rows: Vec<Row>, width: usize) -> Self {
        let mut before = vec![0; width + 1];
        rows.iter()
            .flat_map(|row| &row.columns)
            .for_each(|&column| before[column as usize + 1] = 1);
        (0..width).for_each(|column| before[column + 1] += before[column]);
        rows.iter_mut()
            .flat_map(|row| &mut row.columns)
            .for_each(|column| *column = before[*column as usize]);
        Self { rows, width: before[width] as usize }
    }

    /// The rows of the RNAs that are `chosen`, and the others.
    pub(super) fn split(self, chosen: impl Fn(usize) -> bool) -> [Self; 2] {
        let (a, b) = self.rows.into_iter().partition(|row| chosen(row.rna));
        [a, b].map(|rows| Self::compacted(rows, self.width))
    }

    /// Both, with their columns aligned by a path that may leave out the ends.
    pub(super) fn joined(mut self, mut other: Self, path: &Path) -> Self {
        let path = path.completed(self.width, other.width);
        let absent = [[Step::OnlyB, Step::SkipB], [Step::OnlyA, Step::SkipA]];
        for (block, absent) in [&mut self, &mut other].into_iter().zip(absent) {
            if block.width < path.steps.len() {
                let moved: Vec<u32> =
                    (0..).zip(&path.steps).filter(|x| !absent.contains(x.1)).map(|x| x.0).collect();
                block
                    .rows
                    .iter_mut()
                    .flat_map(|row| &mut row.columns)
                    .for_each(|x| *x = moved[*x as usize]);
            }
        }
        self.rows.append(&mut other.rows);
        Self { rows: self.rows, width: path.steps.len() }
    }

    /// With further RNAs, each by a whole path through these columns and its bases. A base that is
    /// not matched gets a column of its own.
    pub(super) fn with_rows(mut self, added: &[(usize, Path)]) -> Self {
        // By column: where the next base that is inserted before it goes, and where it goes itself.
        let mut next = vec![0; self.width + 2];
        for (column, _, step) in added.iter().flat_map(|(_, path)| path.columns()) {
            next[column + 1] += u32::from(step == Step::OnlyB);
        }
        (0..=self.width).for_each(|column| next[column + 1] += next[column] + 1);
        let moved: Vec<u32> = next[1..].iter().map(|after| after - 1).collect();
        self.rows.iter_mut().flat_map(|row| &mut row.columns).for_each(|x| *x = moved[*x as usize]);
        for (rna, path) in added {
            let column = |(column, _, step): (usize, usize, Step)| match step {
                Step::Match => Some(moved[column]),
                Step::OnlyB => {
                    next[column] += 1;
                    Some(next[column] - 1)
                }
                _ => None,
            };
            self.rows.push(Row { rna: *rna, columns: path.columns().filter_map(column).collect() });
        }
        Self { rows: self.rows, width: moved[self.width] as usize }
    }

    /// For each column, the share of the rows that have a base in it.
    pub(super) fn occupancy(&self) -> Vec<f32> {
        let mut counts = vec![0_u32; self.width];
        self.rows
            .iter()
            .flat_map(|row| &row.columns)
            .for_each(|&column| counts[column as usize] += 1);
        counts.into_iter().map(|count| count as f32 / self.rows.len() as f32).collect()
    }

    /// At most `most` rows, evenly spread.
    pub(super) fn sample(&self, most: usize) -> impl ExactSizeIterator<Item = &Row> + Clone {
        self.rows.iter().step_by(self.rows.len().div_ceil(most))
    }

    /// For each of `count` RNAs, its columns; empty if it is not here.
    pub(super) fn by_rna(&self, count: usize) -> Vec<&[u32]> {
        let mut columns = vec![&[][..]; count];
        self.rows.iter().for_each(|row| columns[row.rna] = &row.columns);
        columns
    }
}

impl Row {
    /// The base in each of `width` columns.
    pub(super) fn spread(&self, bases: &[Base], width: usize) -> Vec<Option<Base>> {
        let mut letters = vec![None; width];
        self.columns
            .iter()
            .zip(bases)
            .for_each(|(&column, &base)| letters[column as usize] = Some(base));
        letters
    }
}
