//! Chooses the pairs to compare in a family that is too large to compare them all. A quick distance
//! from shared words gives the tree, and each merge of the tree gets a sample of pairs.

use super::tree::{Distances, Tree};
use super::words::Words;
use crate::pairwise::Subject;
use crate::{Control, Result};

/// The largest family in which all pairs are aligned.
pub const ALL_PAIRS: usize = 25;
/// A merge gets at least this many pairs, and two for each RNA on its smaller side.
const PAIRS_A_MERGE: usize = ALL_PAIRS / 3;

/// The distance of two RNAs is the share of words that the other lacks, counted in the RNA with
/// fewer words. That puts a fragment near the whole RNA.
pub(super) fn word_distances(rnas: &[Subject], control: &Control) -> Result<Distances> {
    let mean = rnas.iter().map(|rna| rna.bases.len()).sum::<usize>() / rnas.len();
    let sets = Words::of_each(rnas.iter().map(|rna| rna.bases), mean);
    control.begin("comparing words", sets.len());
    let rows = control.map(&sets, true, |a| {
        let distance = |b: &Words| 1.0 - a.shared(b) as f32 / a.count.min(b.count).max(1) as f32;
        Ok(Vec::from_iter(sets.iter().map(distance)))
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
