//! Progressive alignment of a family.
//!
//! First, pairs of RNAs are compared. That gives *evidence*: weighted matches between their bases,
//! and a similarity. The similarities give a guide tree. Going up the tree, the Sankoff engine then
//! merges two alignments, called *blocks*, at a time. Methods differ in the evidence and in the
//! scores of a merge.
//!
//! In a family of up to [`ALL_PAIRS`] RNAs, every pair is compared. In a larger one, a tree from
//! shared words chooses O(N log N) pairs.
//!
//! The default method does more for real input. It sets fragments aside and places them last, lets
//! insertions share columns, and judges how well each base and each row fits.

mod block;
mod consensus;
mod evidence;
mod extents;
mod fragments;
mod insertions;
mod library;
mod merge;
mod mulora;
mod outliers;
mod placing;
mod profiles;
mod reference;
mod refine;
mod result;
mod sampling;
mod strands;
mod sums;
mod support;
mod tree;
mod words;

pub use block::Block;
pub use consensus::consensus_sequence;
pub use extents::{extents, reference_line, span};
pub use result::FamilyAlignment;
pub use sampling::ALL_PAIRS;
pub use strands::{Strands, is_strand_doubtful};
pub use tree::Tree;

use crate::dp::{Anchors, Mode};
use crate::epm::Nested;
use crate::error::refuse;
use crate::pairwise::{Flavour, Method, ProfileScoring, Site, Subject};
use crate::{Control, Error, Result};
use evidence::Compared;
use fragments::Fragments;
use library::Library;
use support::Support;
use tree::Distances;

/// RNAs, and what their alignment must keep.
pub struct Family<'a> {
    /// The RNAs; there must be two or more.
    pub rnas: &'a [Subject<'a>],
    /// Alignments of some of them, whose columns are kept. No RNA is in two.
    pub given: &'a [Block],
    /// Bases that must share a column: for each anchor, a position in some of the RNAs.
    pub anchors: &'a [Vec<Option<usize>>],
    /// Either empty, or a nested structure for each RNA. Then each pair is anchored on the
    /// probable matches in its best chain of exact pattern matches (EPMs).
    pub structures: &'a [Nested],
    /// Whether those are predicted, so that only EPMs of a reliable size are chained.
    pub predicted: bool,
    /// The motif sites of each RNA.
    pub sites: &'a [Vec<Site>],
    /// The bonus for matching two sites.
    pub motif_score: f64,
    /// The order of the merges, in place of a computed one.
    pub tree: Option<&'a Tree>,
    /// If given, two RNAs are compared only this far from their diagonal, or from the `reference`.
    pub band_width: Option<usize>,
    /// An earlier alignment of all the RNAs, in their order. Every merge stays near it.
    pub reference: Option<&'a Block>,
    /// Which ends are free. The rows hold all bases whatever it is.
    pub mode: Mode,
    /// Whether the consensus structure may have pairs that nothing stacks on.
    pub lonely_pairs: bool,
}

/// All rows in their columns, and what was learnt on the way.
struct Aligned {
    block: Block,
    tree: Tree,
    /// The score of the last merge.
    score: f64,
    /// The pairs of rows that the score of the family is taken from.
    scored: Vec<(usize, usize)>,
    /// The evidence of the pairs of whole RNAs, which it numbers without the fragments.
    direct: Library,
    /// Under `posterior`, the support of each RNA.
    support: Vec<Support>,
    /// The RNAs that were placed as fragments.
    fragments: Fragments,
}

/// The error for a method that has no way to merge alignments.
fn only_for_pairs(method: Method) -> Error {
    let name = method.name();
    Error::Input(format!(
        "method '{name}' aligns only two RNAs; for a family, use posterior, sankoff, mulora or gassp"
    ))
}

/// Refuses RNAs of these `lengths` if their alignment, with their folds, would not fit in memory.
pub fn require_memory(lengths: &[usize], control: &Control) -> Result<()> {
    let (count, bases) = (lengths.len() as u64, lengths.iter().sum::<usize>() as u64);
    let longest = lengths.iter().copied().max().unwrap_or(0) as u64;
    // Three terms: for each base, its pairs and its matches in about 24 other RNAs; the matrix of
    // distances; and the tables of each thread.
    let bytes = 4000 * bases
        + 8 * count * count
        + 12 * longest * longest.min(2500) * count.min(control.threads as u64);
    let task = || format!("aligning {count} RNAs of up to {longest} bases");
    control.require(bytes, task, "use fewer threads `threads`, align a part and add the rest to it")
}

impl Family<'_> {
    /// Aligns the family, or refuses a method that can only align two RNAs. The result does not
    /// depend on the number of threads.
    pub fn align(&self, method: Method, control: &Control) -> Result<FamilyAlignment> {
        if let Method::Edit(_)
        | Method::Profile(ProfileScoring { flavour: Flavour::Lassp { .. }, .. }) = method
        {
            return Err(only_for_pairs(method));
        }
        if let Some(Block { rows, .. }) = self.reference {
            let lengths = self.rnas.iter().map(|rna| rna.bases.len());
            if !lengths.eq(rows.iter().map(|row| row.columns.len())) {
                refuse!("the reference alignment needs a row with all bases of each RNA");
            }
        }
        let mut compared = Compared::default();
        let fragments = match method {
            // A reference has placed the fragments already.
            Method::Posterior(_) if self.reference.is_none() => {
                self.fragments(method, &mut compared, control)?
            }
            _ => Fragments::default(),
        };
        let aligned = match fragments.rnas().count() {
            0 => self.all_together(method, compared, control)?,
            _ => self.with_fragments(fragments, method, compared, control)?,
        };
        self.check_anchors(&aligned.block)?;
        self.result(aligned, method, control)
    }

    /// Aligns the RNAs as whole members. Some of their pairs may have been `compared` already.
    fn all_together(
        &self,
        method: Method,
        mut compared: Compared,
        control: &Control,
    ) -> Result<Aligned> {
        let count = self.rnas.len();
        let build = |distances| self.guide_tree(distances, method, control);
        let mut tree = self.tree.cloned();
        let pairs: Vec<_> = if count <= ALL_PAIRS {
            (0..count).flat_map(|b| (0..b).map(move |a| (a, b))).collect()
        } else {
            let distances = sampling::word_distances(self.rnas, control)?;
            let tree = match &tree {
                Some(given) => given,
                None => tree.insert(build(distances.clone())?),
            };
            sampling::pairs(tree, &distances, &self.groups())
        };
        self.compare(pairs.iter().copied(), "aligning pairs", method, &mut compared, control)?;
        let found = pairs.iter().filter_map(move |&(a, b)| compared.take(a, b));
        let (similarities, edges): (Vec<_>, Vec<_>) = found.unzip();
        let direct = Library::new(count, pairs, edges);
        let tree = match tree {
            Some(tree) => tree,
            None => build(Distances::from_similarities(count, &direct.pairs, &similarities))?,
        };
        let extended = match method {
            Method::Posterior(_) => Some(direct.consistent(control)?),
            Method::Mulora(_) => Some(direct.extended(control)?),
            _ => None,
        };
        let library = extended.as_ref().unwrap_or(&direct);
        let (mut block, score) = self.progressive(&tree, method, library, control)?;
        let mut support = Vec::new();
        if let Method::Posterior(_) = method {
            block = self.narrowed(self.refined(block, &tree, method, library, control)?);
            support = support::of_rows(&block.by_rna(count), block.width, &direct);
            self.given.iter().flat_map(|x| &x.rows).for_each(|row| support[row.rna].bases.clear());
        }
        let scored = direct.pairs.clone();
        Ok(Aligned { block, tree, score, scored, direct, support, fragments: Fragments::default() })
    }

    fn is_anchored(&self, rna: usize) -> bool {
        self.anchors.iter().any(|anchor| anchor[rna].is_some())
    }

    /// For each RNA, the index of the given alignment that it is in.
    fn groups(&self) -> Vec<Option<usize>> {
        let mut groups = vec![None; self.rnas.len()];
        for (group, block) in self.given.iter().enumerate() {
            block.rows.iter().for_each(|row| groups[row.rna] = Some(group));
        }
        groups
    }

    fn guide_tree(
        &self,
        mut distances: Distances,
        method: Method,
        control: &Control,
    ) -> Result<Tree> {
        if matches!(method, Method::Mulora(_)) && self.given.is_empty() {
            return Tree::neighbour_joining(distances, control);
        }
        if !self.given.is_empty() {
            distances.gather(&self.groups());
        }
        Tree::upgma(distances, control)
    }

    /// The alignment, and the score of its last merge.
    fn progressive(
        &self,
        tree: &Tree,
        method: Method,
        library: &Library,
        control: &Control,
    ) -> Result<(Block, f64)> {
        let groups = self.groups();
        let single = |(rna, folded): (usize, &Subject)| Block::single(rna, folded.bases.len());
        let mut blocks: Vec<Block> = self.rnas.iter().enumerate().map(single).collect();
        for given in self.given {
            given.rows.iter().for_each(|row| {
                blocks[row.rna] = Block { rows: vec![row.clone()], width: given.width }
            });
        }
        blocks.resize_with(self.rnas.len() + tree.merges.len(), Block::default);
        let mut score = 0.0;
        control.begin("merging", tree.merges.len());
        for level in tree.levels() {
            let paths = control.map(&level, true, |&merge| {
                let [a, b] = tree.merges[merge].map(|node| &blocks[node]);
                let group = groups[a.rows[0].rna];
                let aligned = group.is_some()
                    && a.rows.iter().chain(&b.rows).all(|row| groups[row.rna] == group);
                (!aligned).then(|| self.merge([a, b], method, library, control)).transpose()
            })?;
            for (merge, found) in level.into_iter().zip(paths) {
                let [mut a, b] = tree.merges[merge].map(|node| std::mem::take(&mut blocks[node]));
                match found {
                    Some((path, own)) => (a, score) = (a.joined(b, &path), own),
                    None => a.rows.extend(b.rows),
                }
                blocks[self.rnas.len() + merge] = a;
            }
        }
        Ok((blocks.pop().unwrap_or_default(), score))
    }

    /// The anchors that two blocks share, as columns. An earlier merge may have made some of them
    /// cross. Those are dropped here, and [`Self::check_anchors`] reports them at the end.
    fn anchors_between(&self, blocks: [&Block; 2]) -> Result<Anchors> {
        let column = |anchor: &Vec<Option<usize>>, block: &Block| {
            block.rows.iter().find_map(|row| Some(row.columns[anchor[row.rna]?] as usize))
        };
        let mut shared: Vec<_> = self
            .anchors
            .iter()
            .filter_map(|x| column(x, blocks[0]).zip(column(x, blocks[1])))
            .collect();
        shared.sort_unstable();
        shared.dedup_by(|later, kept| later.0 <= kept.0 || later.1 <= kept.1);
        Anchors::new(shared, blocks[0].width, blocks[1].width)
    }

    fn check_anchors(&self, block: &Block) -> Result<()> {
        for (anchor, number) in self.anchors.iter().zip(1..) {
            let mut columns =
                block.rows.iter().filter_map(|row| Some(row.columns[anchor[row.rna]?]));
            if columns.next().is_some_and(|first| columns.any(|column| column != first)) {
                refuse!(
                    "anchor {number} cannot be met beside the others; give it a position in more RNAs, or drop it"
                );
            }
        }
        Ok(())
    }
}
