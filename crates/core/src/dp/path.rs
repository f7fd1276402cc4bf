//! An alignment of two RNAs, A and B, as a path through a table. Cell `(i, k)` is the point at
//! which `i` bases of A and `k` bases of B have been aligned, and each column of the alignment is
//! one step.

use crate::Result;
use crate::error::refuse;

/// Which ends may stay unaligned at no cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Both RNAs are aligned from end to end.
    Global,
    /// At each end, one of the RNAs may overhang the other.
    Semiglobal,
    /// Both RNAs may leave out any number of bases at both ends.
    Local,
}

/// One column of an alignment.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// A base of A aligned with a base of B.
    Match,
    /// A base of A, facing a gap.
    OnlyA,
    /// A base of B, facing a gap.
    OnlyB,
    /// A base of A in an excluded stretch.
    SkipA,
    /// A base of B in an excluded stretch.
    SkipB,
}

impl Step {
    /// The bases of A and B that the step uses up.
    #[inline]
    pub fn advance(self) -> (usize, usize) {
        match self {
            Self::Match => (1, 1),
            Self::OnlyA | Self::SkipA => (1, 0),
            Self::OnlyB | Self::SkipB => (0, 1),
        }
    }
}

/// Base `i` of A matches base `k` of B with probability `p`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs)]
pub struct Match {
    pub i: u32,
    pub k: u32,
    pub p: f32,
}

impl Match {
    /// The matches in the order of their bases in A, which has `n`. Those of one base keep their order.
    /// Then where those of each base start, and a last entry for their end.
    #[inline]
    pub(crate) fn by_row(matches: &[Self], n: usize) -> (Vec<Self>, Vec<u32>) {
        let (mut sorted, mut starts) = (matches.to_vec(), vec![0_u32; n + 2]);
        matches.iter().for_each(|x| starts[x.i as usize + 2] += 1);
        (1..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        for found in matches {
            let next = &mut starts[found.i as usize + 1];
            sorted[*next as usize] = *found;
            *next += 1;
        }
        starts.pop();
        (sorted, starts)
    }
}

/// A run of columns.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Path {
    /// The first cell.
    pub start: (usize, usize),
    /// The columns.
    pub steps: Vec<Step>,
}

impl Path {
    /// The path of two rows in which `-` is the gap. Columns of two gaps are dropped.
    pub fn from_rows(a: &str, b: &str, start: (usize, usize)) -> Result<Self> {
        if a.len() != b.len() {
            refuse!("the rows of an alignment have {} and {} columns", a.len(), b.len());
        }
        let step = |column| match column {
            (b'-', b'-') => None,
            (_, b'-') => Some(Step::OnlyA),
            (b'-', _) => Some(Step::OnlyB),
            _ => Some(Step::Match),
        };
        Ok(Self { start, steps: a.bytes().zip(b.bytes()).filter_map(step).collect() })
    }

    /// The path from the first of these ascending matches to the last, with as few gaps as can be.
    pub fn through(matches: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut matches = matches.into_iter().peekable();
        let start = matches.peek().copied().unwrap_or_default();
        let (mut steps, mut cell) = (Vec::new(), start);
        for (i, k) in matches {
            steps.extend(gaps(i - cell.0, k - cell.1).chain([Step::Match]));
            cell = (i + 1, k + 1);
        }
        Self { start, steps }
    }

    /// Each step, with the cell that it starts from. That cell is also the positions of the bases
    /// in the column.
    pub fn columns(&self) -> impl Iterator<Item = (usize, usize, Step)> + '_ {
        self.steps.iter().scan(self.start, |cell, &step| {
            let ((i, k), (down, right)) = (*cell, step.advance());
            *cell = (i + down, k + right);
            Some((i, k, step))
        })
    }

    /// The positions of matched bases.
    pub fn matches(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.columns().filter(|column| column.2 == Step::Match).map(|(i, k, _)| (i, k))
    }

    /// The last cell.
    pub fn end(&self) -> (usize, usize) {
        let advances = self.steps.iter().map(|step| step.advance());
        advances.fold(self.start, |(i, k), (down, right)| (i + down, k + right))
    }

    /// The path with gaps added at both ends, so that it runs from `(0, 0)` to `(n, m)`.
    pub fn completed(&self, n: usize, m: usize) -> Self {
        let end = self.end();
        let steps = gaps(self.start.0, self.start.1).chain(self.steps.iter().copied());
        Self { start: (0, 0), steps: steps.chain(gaps(n - end.0, m - end.1)).collect() }
    }

    /// For each base of A, and of B, its column if it is matched.
    pub(crate) fn matched_columns(&self, n: usize, m: usize) -> [Vec<Option<usize>>; 2] {
        let mut columns = [vec![None; n], vec![None; m]];
        for (column, (i, k, _)) in self.columns().enumerate().filter(|c| c.1.2 == Step::Match) {
            (columns[0][i], columns[1][k]) = (Some(column), Some(column));
        }
        columns
    }
}

fn gaps(in_a: usize, in_b: usize) -> impl Iterator<Item = Step> {
    std::iter::repeat_n(Step::OnlyA, in_a).chain(std::iter::repeat_n(Step::OnlyB, in_b))
}
