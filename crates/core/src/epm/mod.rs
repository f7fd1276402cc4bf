//! Exact pattern matches (EPMs) of two nested structures, after Heyne et al. (2009).
//!
//! Two bases *agree* if they are the same, unambiguous base, and both open a pair, close one, or
//! are unpaired. An EPM is a largest set of such matches that is connected along the backbones and
//! through base pairs. Bases `i` and `j` are A's, `k` and `l` are B's. [`EnsembleEpms`] are the same
//! over pair probabilities.
//!
//! ```
//! use epmtools_core::epm::{Epms, Nested, Weight};
//! use epmtools_core::rna::{PairProbabilities, Sequence, Structure};
//! use epmtools_core::{Control, simd::Level};
//!
//! let nested = |bases, pairs: &str| {
//!     let pairs = PairProbabilities::certain(pairs.len(), &Structure::parse(pairs, pairs.len())?);
//!     Nested::new(&Sequence::parse(bases)?, &pairs)
//! };
//! let (a, b) = (nested("GCAAAGC", "((...))")?, nested("GCUUUUGC", "((....))")?);
//! let control = Control::new(Level::best());
//! let epms = Epms::find([&a, &b], 2, &control)?;
//! let chain = epms.chain(Weight::Size, &control)?;
//! assert_eq!(epms.get(chain[0]).matches().collect::<Vec<_>>(), [(0, 0), (1, 1), (5, 6), (6, 7)]);
//! # Ok::<(), epmtools_core::Error>(())
//! ```

mod bounds;
mod chain;
mod cluster;
mod distance;
mod ensemble;
mod find;
mod frontier;
mod gapped;
mod local;
mod nested;
mod probable;
mod walks;
mod weighted;

pub use chain::Weight;
pub use cluster::{Growth, Strategy};
pub use distance::Distance;
pub use ensemble::EnsembleEpms;
pub use gapped::GapCosts;
pub use local::Scored;
pub use nested::Nested;
pub use probable::Probable;
pub use walks::Bridge;
pub use weighted::{Described, POINT, Weighted};

use crate::{Control, Result};

/// What finding and then chaining or clustering take, at most, for each run.
const BYTES_A_RUN: u64 = 64;

/// The numbers of bases of A and of B that lie before a place.
pub type Corner = (u32, u32);

/// The bases of A and B from one corner to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Area {
    pub start: Corner,
    pub end: Corner,
}

impl Area {
    /// Whether both bases of a match lie in it.
    #[inline]
    fn holds(self, (i, k): Corner) -> bool {
        (self.start.0..self.end.0).contains(&i) && (self.start.1..self.end.1).contains(&k)
    }
}

/// `length` consecutive matches, from base `i` with base `k`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub struct Run {
    pub i: u32,
    pub k: u32,
    pub length: u32,
}

impl Run {
    /// The same with B as the first RNA.
    pub fn transposed(self) -> Self {
        Self { i: self.k, k: self.i, length: self.length }
    }

    /// Its bases.
    #[inline]
    pub fn area(self) -> Area {
        Area { start: (self.i, self.k), end: (self.i + self.length, self.k + self.length) }
    }
}

/// One EPM: its runs, ascending in both RNAs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Epm<'a>(pub &'a [Run]);

impl<'a> Epm<'a> {
    /// The number of its matches.
    pub fn size(self) -> u32 {
        self.0.iter().map(|run| run.length).sum()
    }

    /// Its matches, ascending.
    pub fn matches(self) -> impl Iterator<Item = (u32, u32)> + 'a {
        self.0.iter().flat_map(|run| (0..run.length).map(|step| (run.i + step, run.k + step)))
    }

    /// From its first match to its last.
    #[inline]
    pub fn bounds(self) -> Area {
        Area { start: self.0[0].area().start, end: self.0[self.0.len() - 1].area().end }
    }

    /// The places within its bounds where both RNAs have bases that it does not match.
    pub fn holes(self) -> impl Iterator<Item = Area> + 'a {
        self.gaps().filter(|x| x.start.0 < x.end.0 && x.start.1 < x.end.1)
    }

    /// What lies between each of its runs and the next, in either RNA.
    fn gaps(self) -> impl Iterator<Item = Area> + 'a {
        self.0.windows(2).map(|runs| Area { start: runs[0].area().end, end: runs[1].area().start })
    }
}

/// All EPMs of two RNAs, sorted by their first match.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Epms {
    lengths: Corner,
    runs: Vec<Run>,
    /// Where the runs of each EPM begin, and a last entry for their end.
    starts: Vec<u32>,
}

impl Epms {
    fn none(lengths: Corner) -> Self {
        Self { lengths, runs: Vec::new(), starts: vec![0] }
    }

    fn push(&mut self, runs: impl Iterator<Item = Run>) {
        self.runs.extend(runs);
        self.starts.push(self.runs.len() as u32);
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The EPM of an index below [`Self::len`].
    #[inline]
    pub fn get(&self, index: usize) -> Epm<'_> {
        Epm(&self.runs[self.run_indices(index)])
    }

    /// All of them.
    pub fn iter(&self) -> impl Iterator<Item = Epm<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The indices of at most `count` of them, the largest first.
    pub fn largest(&self, count: usize) -> Vec<usize> {
        let mut indices: Vec<usize> = (0..self.len()).collect();
        indices.sort_by_cached_key(|&index| std::cmp::Reverse(self.get(index).size()));
        indices.truncate(count);
        indices
    }

    /// The numbers of bases of A, and of B, that lie in any of them.
    pub fn covered(&self) -> [usize; 2] {
        let mut covered =
            [self.lengths.0, self.lengths.1].map(|length| vec![false; length as usize]);
        for run in &self.runs {
            covered[0][run.i as usize..][..run.length as usize].fill(true);
            covered[1][run.k as usize..][..run.length as usize].fill(true);
        }
        covered.map(|bases| bases.into_iter().filter(|&is| is).count())
    }

    #[inline]
    fn run_indices(&self, index: usize) -> std::ops::Range<usize> {
        self.starts[index] as usize..self.starts[index + 1] as usize
    }
}

/// Claims the memory for EPMs of so many runs, in RNAs of `n` and `m` bases.
fn require_runs(runs: u64, (n, m): Corner, control: &Control) -> Result<()> {
    let task = || format!("listing the exact pattern matches of {n} and {m} bases");
    // Runs are numbered in 32 bits.
    let bytes = if runs < 1 << 31 { runs * BYTES_A_RUN } else { u64::MAX };
    control.require(bytes, task, "ask for a greater least size `min_size`")
}

/// The least size of an EPM that is safe as an anchor if the structures are only predicted. Smaller
/// ones arise by chance, or are shifted along a helix; the factor is from the training families.
pub fn reliable_size(n: usize, m: usize) -> u32 {
    (1.3 * (n as f64 * m as f64).log2()).ceil().max(2.0) as u32
}

/// Items grouped by a row from 0 to `last`; within a row they keep their order.
struct ByRow<T> {
    items: Vec<T>,
    starts: Vec<u32>,
}

impl<T: Copy + Default> ByRow<T> {
    fn new(last: u32, items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; last as usize + 3];
        items.clone().for_each(|(row, _)| starts[row as usize + 2] += 1);
        (1..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let mut sorted = vec![T::default(); starts[starts.len() - 1] as usize];
        for (row, item) in items {
            sorted[starts[row as usize + 1] as usize] = item;
            starts[row as usize + 1] += 1;
        }
        Self { items: sorted, starts }
    }

    #[inline]
    fn row(&self, row: u32) -> &[T] {
        &self.items[self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize]
    }
}
