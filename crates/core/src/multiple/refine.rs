//! Refinement: parts of a finished alignment are taken out, and merged with the rest again.

use super::library::Library;
use super::{ALL_PAIRS, Block, Family, Tree};
use crate::pairwise::Method;
use crate::{Control, Result};

/// The most branches of the tree across which an alignment is cut.
const BRANCHES: usize = 2 * ALL_PAIRS;
/// A large family is realigned row by row in this many batches.
const BATCHES: usize = 32;

impl Family<'_> {
    /// Realigns across the branches of the tree. In a small family those include the branch of
    /// every single RNA; a large one is then also realigned row by row.
    pub(super) fn refined(
        &self,
        block: Block,
        tree: &Tree,
        method: Method,
        library: &Library,
        control: &Control,
    ) -> Result<Block> {
        let block = self.across_branches(block, tree, method, library, control)?;
        if self.rnas.len() <= ALL_PAIRS {
            return Ok(block);
        }
        self.row_by_row(block, tree, method, library, control)
    }

    /// Cuts at each branch in turn, those with the most RNAs on both sides first.
    fn across_branches(
        &self,
        mut block: Block,
        tree: &Tree,
        method: Method,
        library: &Library,
        control: &Control,
    ) -> Result<Block> {
        let (sizes, groups) = (tree.sizes(), self.groups());
        let mut branches: Vec<usize> = (0..sizes.len() - 1).collect();
        branches
            .sort_by_key(|&node| std::cmp::Reverse(sizes[node].min(self.rnas.len() - sizes[node])));
        // The two branches below the root make the same cut.
        branches.retain(|&node| tree.merges.last().is_none_or(|root| node != root[1]));
        branches.truncate(BRANCHES);
        control.begin("refining", branches.len());
        for node in branches {
            let mut below = vec![false; self.rnas.len()];
            tree.leaves(node).into_iter().for_each(|leaf| below[leaf] = true);
            let cuts = |rna: usize| {
                groups[rna].is_some_and(|x| below[rna] != below[self.given[x].rows[0].rna])
            };
            if !(0..below.len()).any(cuts) {
                let [a, b] = block.split(|rna| below[rna]);
                let (path, _) = self.merge([&a, &b], method, library, control)?;
                block = a.joined(b, &path);
            }
            control.advance();
            control.check()?;
        }
        Ok(block)
    }

    /// Aligns each RNA with the rest. Those that are out together lie far apart in the tree, so they
    /// know little of one another, and can be aligned in parallel.
    fn row_by_row(
        &self,
        mut block: Block,
        tree: &Tree,
        method: Method,
        library: &Library,
        control: &Control,
    ) -> Result<Block> {
        let (groups, mut free) = (self.groups(), tree.leaves(tree.sizes().len() - 1));
        // RNAs of one batch are aligned independently, so those that a given alignment or an anchor
        // ties to others must stay in place.
        free.retain(|&rna| groups[rna].is_none() && !self.is_anchored(rna));
        control.begin("refining rows", free.len());
        for first in 0..BATCHES.min(free.len()) {
            let mut out: Vec<usize> = free[first..].iter().step_by(BATCHES).copied().collect();
            out.sort_unstable();
            let [_, rest] = block.split(|rna| out.binary_search(&rna).is_ok());
            let digest = self.digest(&rest);
            let paths = control.map(&out, true, |&rna| {
                let single = Block::single(rna, self.rnas[rna].bases.len());
                let (path, _) =
                    self.merge_with([&rest, &single], Some(&digest), method, library, control)?;
                Ok((rna, path.completed(rest.width, single.width)))
            })?;
            block = rest.with_rows(&paths);
        }
        Ok(block)
    }
}
