//! Chooses the pairs to compare in a family that is too large to compare them all. A quick distance
//! from shared words gives the tree, and each merge of the tree gets a sample of pairs.

use super::tree::{Distances, Tree};
use crate::pairwise::Subject;
use crate::rna::Base;
use crate::{Control, Result};

/// The largest family in which all pairs are aligned.
pub const ALL_PAIRS: usize = 25;
/// A merge gets at least this many pairs, and two for each RNA on its smaller side.
const PAIRS_A_MERGE: usize = ALL_PAIRS / 2;

/// The distance of two RNAs is the share of words that the other lacks, counted in the RNA with
/// fewer words. That puts a fragment near the whole RNA. The word length is chosen so that an RNA
/// has about a tenth of all possible words.
pub(super) fn word_distances(rnas: &[Subject], control: &Control) -> Result<Distances> {
    let mean = rnas.iter().map(|rna| rna.bases.len()).sum::<usize>() / rnas.len();
    let length = ((10 * mean).ilog2() as usize).div_ceil(2).clamp(3, 9);
    let words = |rna: &Subject| {
        let mut bits = vec![0_u64; 1 << (2 * length - 6)];
        rna.bases
            .windows(length)
            .filter_map(Base::word_index)
            .for_each(|x| bits[x / 64] |= 1 << (x % 64));
        (bits.iter().map(|word| word.count_ones()).sum::<u32>().max(1), bits)
    };
    let sets: Vec<_> = rnas.iter().map(words).collect();
    control.begin("comparing words", sets.len());
    let rows = control.map(&sets, true, |a| {
        let shared = |b: &[u64]| a.1.iter().zip(b).map(|(x, y)| (x & y).count_ones()).sum::<u32>();
        Ok(Vec::from_iter(sets.iter().map(|b| 1.0 - shared(&b.1) as f32 / a.0.min(b.0) as f32)))
    })?;
    Ok(Distances { count: rnas.len(), values: rows.concat() })
}

/// Sorted pairs `(a, b)` with `a < b`. Across each merge, every RNA of the smaller side is paired
/// with its nearest on the other side, and with some that are spread over it.
pub(super) fn pairs(
    tree: &Tree,
    distances: &Distances,
    groups: &[Option<usize>],
) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    for children in &tree.merges {
        let mut sides = children.map(|node| tree.leaves(node));
        sides.sort_by_key(Vec::len);
        let [few, many] = sides;
        let group = groups[few[0]];
        if group.is_some() && few.iter().chain(&many).all(|&rna| groups[rna] == group) {
            continue;
        }
        let each = PAIRS_A_MERGE.div_ceil(few.len()).max(2).min(many.len());
        for (index, &a) in few.iter().enumerate() {
            let nearest =
                many.iter().min_by(|&&x, &&y| distances.get(a, x).total_cmp(&distances.get(a, y)));
            let spread = (0..each)
                .map(|turn| &many[(turn * few.len() + index) * many.len() / (each * few.len())]);
            pairs.extend(spread.chain(nearest).map(|&b| (a.min(b), a.max(b))));
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
