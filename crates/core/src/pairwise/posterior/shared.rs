//! Finds the *shared pairs*: a pair of A and a pair of B whose ends are probable matches.

use crate::pairwise::matches::{Match, MatchProbabilities, kept};
use crate::rna::PairProbabilities;
use crate::{Control, Result};

/// Shared pairs are handed on once there are about this many.
const BATCH: usize = 512;

/// The sorted pairs of an RNA or a profile, packed for this search.
#[derive(Debug, Clone, Default)]
pub(crate) struct PairList {
    /// For each position, and one more, the index of the first pair that opens there or later.
    starts: Vec<u32>,
    pub lefts: Vec<u32>,
    pub rights: Vec<u32>,
    pub probabilities: Vec<f32>,
}

impl PairList {
    /// From sorted pairs, each with its left end as `i` and its right end as `k`.
    pub fn new(length: usize, pairs: &[Match]) -> Self {
        let mut starts = vec![0; length + 1];
        pairs.iter().for_each(|pair| starts[pair.i as usize + 1] += 1);
        (0..length).for_each(|i| starts[i + 1] += starts[i]);
        Self {
            starts,
            lefts: pairs.iter().map(|pair| pair.i).collect(),
            rights: pairs.iter().map(|pair| pair.k).collect(),
            probabilities: pairs.iter().map(|pair| pair.p).collect(),
        }
    }

    /// Those of probability `least` or more.
    pub fn of(all: &PairProbabilities, least: f32) -> Self {
        let pairs = Vec::from_iter(all.pairs().iter().map(|x| Match {
            i: x.i as u32,
            k: x.j as u32,
            p: x.p as f32,
        }));
        Self::new(all.length(), &kept(&pairs, |pair| pair.p >= least))
    }

    /// The ends and the probability of each pair.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32, f32)> {
        self.lefts.iter().zip(&self.rights).zip(&self.probabilities).map(|((&i, &j), &p)| (i, j, p))
    }

    /// Where a pair is in the list.
    #[inline]
    pub fn find(&self, i: u32, j: u32) -> Option<usize> {
        let (start, end) = (self.starts[i as usize], self.starts[i as usize + 1]);
        (start as usize..end as usize).find(|&index| self.rights[index] == j)
    }

    /// The probability of a pair; 0 if it is not listed.
    pub fn probability(&self, i: usize, j: usize) -> f32 {
        self.find(i as u32, j as u32).map_or(0.0, |index| self.probabilities[index])
    }
}

/// The indices of both pairs, and of the matches of their left and their right ends.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct SharedPair {
    pub pairs: [u32; 2],
    pub left: u32,
    pub right: u32,
}

/// Shows `visit` all shared pairs, a few hundred at a time.
///
/// Whether two pairs are shared is hard to predict. So each is written down before that is known,
/// and overwritten if it is not.
#[inline(always)]
pub(super) fn each_shared(
    [a, b]: [&PairList; 2],
    known: &MatchProbabilities,
    control: &Control,
    mut visit: impl FnMut(&[SharedPair]),
) -> Result<()> {
    let (index, none) = (known.index(), known.matches().len() as u32);
    let (mut found, mut count, mut work) = (vec![SharedPair::default(); 2 * BATCH], 0, 0);
    for (x, (&i, &j)) in a.lefts.iter().zip(&a.rights).enumerate() {
        let (lefts, rights) = (index.rows[i as usize], index.rows[j as usize]);
        // The pairs of B that open within the span of the left end follow one another.
        let [first, end] = [0, lefts.length].map(|k| b.starts[(lefts.first + k) as usize]);
        control.check_after((end - first) as usize, &mut work)?;
        if found.len() <= count + (end - first) as usize {
            found.resize(2 * (count + (end - first) as usize), SharedPair::default());
        }
        for (y, &l) in (first..end).zip(&b.rights[first as usize..end as usize]) {
            found[count].pairs = [x as u32, y];
            count += usize::from(l.wrapping_sub(rights.first) < rights.length);
        }
        if count >= BATCH || x + 1 == a.lefts.len() {
            let mut kept = 0;
            for at in 0..std::mem::take(&mut count) {
                let pairs = found[at].pairs;
                let [x, y] = pairs.map(|pair| pair as usize);
                let (left, right) =
                    (index.get(a.lefts[x], b.lefts[y]), index.get(a.rights[x], b.rights[y]));
                found[kept] = SharedPair { pairs, left, right };
                kept += usize::from(left.max(right) < none);
            }
            visit(&found[..kept]);
        }
    }
    Ok(())
}
