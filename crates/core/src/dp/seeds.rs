//! A band for long RNAs, around a chain of shared words, in O(n log n) time.

use std::collections::HashMap;

use super::{Anchors, Band};
use crate::rna::{Base, LONG};

/// A word that occurs more often in B says nothing of a place.
const MOST_COPIES: usize = 8;
/// How far the band reaches from the chain.
const MARGIN: usize = 64;
/// A seed is trusted if it and its neighbours, at least this many, keep within [`MARGIN`] of a diagonal.
const LEAST_RUN: usize = 12;

type Cell = (usize, usize);

impl Band {
    /// Every cell, unless there are more than [`LONG`] squared; then those near the chain of seeds,
    /// and all between two seeds.
    pub fn automatic([a, b]: [&[Base]; 2], anchors: &Anchors) -> Self {
        let (n, m) = (a.len(), b.len());
        if n * m <= LONG * LONG {
            return Self::full(n, m).anchored(anchors);
        }
        let agrees = |&(i, k): &Cell| {
            anchors.partition_point(|x| x.0 < i) == anchors.partition_point(|x| x.1 < k)
        };
        let chain = longest_chain(seeds(a, b).into_iter().filter(agrees));
        let steady = chain.chunk_by(|x, y| (y.0 - x.0).abs_diff(y.1 - x.1) <= MARGIN / 4);
        let trusted = steady.filter(|run| run.len() >= LEAST_RUN).flatten();
        Self::covering(n, m, trusted.chain(anchors.iter()).copied(), MARGIN).anchored(anchors)
    }
}

/// The starts of equal words, by `i` and then by descending `k`. Words are so long that a tenth of
/// A's occur in B by chance.
fn seeds(a: &[Base], b: &[Base]) -> Vec<Cell> {
    let length = ((10 * a.len().max(b.len())).ilog2() as usize + 1).div_ceil(2);
    let mut places = HashMap::<usize, Vec<usize>>::new();
    for (k, word) in b.windows(length).enumerate().rev() {
        Base::word_index(word).into_iter().for_each(|word| places.entry(word).or_default().push(k));
    }
    let found =
        |word: &[Base]| places.get(&Base::word_index(word)?).filter(|all| all.len() <= MOST_COPIES);
    a.windows(length)
        .enumerate()
        .flat_map(|(i, word)| found(word).into_iter().flatten().map(move |&k| (i, k)))
        .collect()
}

/// The most of these seeds that ascend in both RNAs.
fn longest_chain(seeds: impl Iterator<Item = Cell>) -> Vec<Cell> {
    // Each seed with the one before it; and by length, the chain that ends in the least column.
    let (mut linked, mut ends) = (Vec::<(Cell, Option<usize>)>::new(), Vec::<usize>::new());
    for seed in seeds {
        let before = ends.partition_point(|&end| linked[end].0.1 < seed.1);
        linked.push((seed, before.checked_sub(1).map(|length| ends[length])));
        ends.resize(ends.len().max(before + 1), 0);
        ends[before] = linked.len() - 1;
    }
    let backward = std::iter::successors(ends.last().copied(), |&index| linked[index].1);
    let mut chain: Vec<_> = backward.map(|index| linked[index].0).collect();
    chain.reverse();
    chain
}
