//! Realignment: each merge stays near an earlier alignment of the same RNAs, the *reference*.
//!
//! Each column of a block is given a place: the mean of the columns that its bases have in the
//! reference. Putting the columns of two blocks in the order of their places gives a path, and the
//! band lies around that path. If both blocks agree with the reference, the path is its own.

use super::Family;
use super::block::Block;
use crate::dp::{Anchors, Band};

impl Family<'_> {
    /// The band for two blocks, if there is a reference.
    pub(super) fn near_reference(&self, blocks: [&Block; 2], anchors: &Anchors) -> Option<Band> {
        let reference = self.reference?;
        let [a, b] = blocks.map(|block| places(block, reference));
        let (mut i, mut k, mut cells) = (0, 0, vec![(0, 0)]);
        while i < a.len() || k < b.len() {
            let [x, y] = [a.get(i), b.get(k)].map(|place| *place.unwrap_or(&usize::MAX));
            (i, k) = (i + usize::from(x <= y), k + usize::from(y <= x));
            cells.push((i, k));
        }
        let width = self.band_width.unwrap_or(0);
        Some(Band::covering(a.len(), b.len(), cells, width).anchored(anchors))
    }
}

/// For each column of the block, its place in the reference, whose rows are in the order of the RNAs.
fn places(block: &Block, reference: &Block) -> Vec<usize> {
    let mut sums = vec![(0, 0); block.width];
    for row in &block.rows {
        for (&column, &place) in row.columns.iter().zip(&reference.rows[row.rna].columns) {
            let (sum, count) = &mut sums[column as usize];
            (*sum, *count) = (*sum + place as usize, *count + 1);
        }
    }
    sums.into_iter().map(|(sum, count)| (sum + count / 2) / usize::max(count, 1)).collect()
}
