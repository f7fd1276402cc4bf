//! EPMs over ensembles, weighted by the evidence that their matches are true.
//!
//! Between distant RNAs, true EPMs are hardly larger than those of chance, so the largest chain is
//! often wrong. The `posterior` method knows better: it sees the pair probabilities of both RNAs,
//! and the bases around a match that are only similar. So an EPM weighs the number of its matches
//! that are expected to be true, less a little for each match. The constants here, and those of
//! [`EnsembleEpms`], were chosen on the training families.

use super::Folded;
use super::posterior::{Task, Weights};
use crate::dp::{Anchors, Band, Mode};
use crate::epm::{Described, EnsembleEpms, GapCosts, POINT, Probable, Weight, Weighted};
use crate::{Control, Result};

/// A match that is less probable than this takes weight from its EPM.
const DOUBT: f32 = 0.35;
/// What a matched pair of probability 1 adds, so that an EPM outweighs its own parts.
const PAIR_BONUS: f32 = 0.05;

/// The RNAs in an order that depends only on what they are, and whether that swaps them. Work that
/// is done in this order, ties and rounding included, is the same whichever was given first.
pub(super) fn in_fixed_order([a, b]: [Folded; 2]) -> ([Folded; 2], bool) {
    fn key<'a>(rna: Folded<'a>) -> impl Iterator<Item = (usize, usize, u64)> + 'a {
        let pairs = rna.pairs.pairs().iter().map(|pair| (pair.i, pair.j, pair.p.to_bits()));
        rna.bases.iter().map(|base| (base.set(), 0, 0)).chain(pairs)
    }
    if key(b).gt(key(a)) { ([b, a], true) } else { ([a, b], false) }
}

/// The EPMs of two ensembles, sorted by their first match.
pub struct SupportedEpms {
    /// As they were found, for the RNAs in their fixed order.
    found: EnsembleEpms,
    weighted: Weighted,
    swapped: bool,
    /// For each of our indices, that in `found`.
    listed: Vec<usize>,
}

impl SupportedEpms {
    /// All EPMs of `min_size` matches or more.
    pub fn find(rnas: [Folded; 2], min_size: u32, control: &Control) -> Result<Self> {
        let (rnas, swapped) = in_fixed_order(rnas);
        let (anchors, mode) = (&Anchors::default(), Mode::Global);
        let band = &Band::automatic(rnas.map(|rna| rna.bases), anchors);
        let task = Task::new(rnas, band, anchors, mode);
        let known = Weights::built_in(mode).match_probabilities(task, control)?;
        let ensembles = rnas.map(|rna| Probable::new(rna.bases, rna.pairs));
        let found = EnsembleEpms::find(ensembles.each_ref(), min_size, control)?;
        let epms = found.weighted().epms();
        let mut weighted = Weighted::new(epms.clone(), |run| {
            let matches = (run.i as usize..).zip(run.k as usize..).take(run.length as usize);
            let points: f32 = matches.map(|(i, k)| known.probability(i, k) - DOUBT).sum();
            (points * POINT).round() as i32
        });
        for index in 0..epms.len() {
            let pairs: f32 = found.bridges(index).iter().map(|bridge| bridge.probability).sum();
            weighted.add(index, (PAIR_BONUS * pairs * POINT).round() as i32);
        }
        let mut listed: Vec<usize> = (0..epms.len()).collect();
        if swapped {
            listed.sort_by_cached_key(|&index| epms.get(index).0[0].transposed().area().start);
        }
        Ok(Self { found, weighted, swapped, listed })
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.listed.len()
    }

    /// The EPM of an index below [`Self::count`].
    pub fn get(&self, index: usize) -> Described {
        let index = self.listed[index];
        let epm = self.found.described(index, self.weighted.weight(index));
        if self.swapped { epm.transposed() } else { epm }
    }

    /// The indices of at most `count` of them, the largest first.
    pub fn largest(&self, count: usize) -> Vec<usize> {
        let mut indices: Vec<usize> = (0..self.count()).collect();
        let size = |&index: &usize| self.weighted.epms().get(self.listed[index]).size();
        indices.sort_by_cached_key(|index| std::cmp::Reverse(size(index)));
        indices.truncate(count);
        indices
    }

    /// The numbers of bases of A, and of B, that lie in any of them.
    pub fn covered(&self) -> [usize; 2] {
        let [a, b] = self.weighted.epms().covered();
        if self.swapped { [b, a] } else { [a, b] }
    }

    /// The indices, ascending, of a chain of greatest weight. Under [`Weight::SquaredSize`], each
    /// weight is multiplied by the size of its EPM.
    pub fn chain(&self, weight: Weight, control: &Control) -> Result<Vec<usize>> {
        let squared = (weight == Weight::SquaredSize).then(|| self.weighted.times_size());
        let weighted = squared.as_ref().unwrap_or(&self.weighted);
        let best =
            weighted.local_chains(GapCosts::default(), 1, control)?.pop().unwrap_or_default();
        let is_member = |&index: &usize| best.members.binary_search(&self.listed[index]).is_ok();
        Ok((0..self.count()).filter(is_member).collect())
    }
}
