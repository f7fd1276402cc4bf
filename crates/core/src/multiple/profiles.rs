//! The profile of a block, which is all that a merge reads of it: the bases, pairs and motif sites
//! of its rows, averaged by column.

use super::Family;
use super::block::Block;
use super::sums::summed;
use crate::dp::Match;
use crate::pairwise::Site;
use crate::pairwise::posterior::{LEAST_DECODED, PairList, kept};
use crate::rna::{Base, Pair, PairProbabilities};

/// The most rows whose pairs are averaged for a merge.
pub(super) const AVERAGED_ROWS: usize = 32;

/// All that the `posterior` method reads of a block.
pub(super) struct Digest {
    pub occupancy: Vec<f32>,
    /// The mean pairs that count in decoding.
    pub pairs: PairList,
}

impl Family<'_> {
    /// For each two columns, the mean over at most `rows` rows of the probability that their bases
    /// pair. Probabilities below `least` count as 0.
    pub(super) fn pair_means(
        &self,
        block: &Block,
        rows: usize,
        least: f64,
    ) -> impl Iterator<Item = (usize, usize, f32)> {
        let pairs = |rna: usize| {
            let probable = self.rnas[rna].pairs.pairs().iter().filter(move |pair| pair.p >= least);
            probable.map(|pair| (pair.i as u32, pair.j as u32, pair.p as f32))
        };
        means(block, rows, pairs).into_iter().map(|x| (x.i as usize, x.k as usize, x.p))
    }

    pub(super) fn digest(&self, block: &Block) -> Digest {
        let all = means(block, AVERAGED_ROWS, |rna| self.rnas[rna].side().decoded.iter());
        let pairs = PairList::new(block.width, &kept(&all, |pair| pair.p >= LEAST_DECODED));
        Digest { occupancy: block.occupancy(), pairs }
    }

    /// The mean pair probabilities that are `least` or more.
    pub(super) fn mean_pairs(&self, block: &Block, least: f64) -> PairProbabilities {
        let means = self.pair_means(block, AVERAGED_ROWS, least).map(|(i, j, p)| Pair {
            i,
            j,
            p: p.min(1.0).into(),
        });
        PairProbabilities::from_sorted(block.width, means.filter(|pair| pair.p >= least).collect())
    }

    /// For each column, the bases in it, each with its share of the rows.
    pub(super) fn frequencies(&self, block: &Block) -> Vec<Vec<(Base, f64)>> {
        let mut counts = vec![[0_u32; 16]; block.width];
        for row in &block.rows {
            row.columns
                .iter()
                .zip(self.rnas[row.rna].bases)
                .for_each(|(&x, base)| counts[x as usize][base.set()] += 1);
        }
        let shares = |counts: [u32; 16]| {
            let present = Base::all().filter(|base| counts[base.set()] > 0);
            present
                .map(|base| (base, f64::from(counts[base.set()]) / block.rows.len() as f64))
                .collect()
        };
        counts.into_iter().map(shares).collect()
    }

    /// The sites of the rows, in columns. Each weighs the mean of its weights in the rows.
    pub(super) fn sites_in(&self, block: &Block) -> Vec<Site> {
        let mut merged: Vec<Site> = Vec::new();
        for (row, site) in
            block.rows.iter().flat_map(|row| self.sites[row.rna].iter().map(move |x| (row, x)))
        {
            let strands = site
                .strands
                .iter()
                .map(|x| row.columns[x.start] as usize..row.columns[x.end - 1] as usize + 1);
            let site = Site {
                strands: strands.collect(),
                weight: site.weight / block.rows.len() as f64,
                ..*site
            };
            match merged.iter_mut().find(|x| x.kind == site.kind && x.strands == site.strands) {
                Some(known) => known.weight += site.weight,
                None => merged.push(site),
            }
        }
        merged
    }
}

/// The means over at most `rows` rows of their `pairs`, with the left column as `i` and the right as `k`.
fn means<I: Iterator<Item = (u32, u32, f32)>>(
    block: &Block,
    rows: usize,
    pairs: impl Fn(usize) -> I,
) -> Vec<Match> {
    let rows = block.sample(rows);
    let (share, mut terms) =
        (1.0 / rows.len() as f32, Vec::with_capacity(rows.len() * block.width));
    for row in rows {
        let column = |base: u32| row.columns[base as usize];
        terms.extend(pairs(row.rna).map(|(i, j, p)| Match {
            i: column(i),
            k: column(j),
            p: p * share,
        }));
    }
    summed(terms, block.width)
}
