//! Guide trees, which give the order in which the RNAs of a family are merged.

use crate::error::refuse;
use crate::{Control, Result};

/// A rooted binary tree. The leaves are nodes `0..N`, and merge `x` makes node `N + x`.
#[derive(Debug, Clone, PartialEq)]
pub struct Tree {
    /// The two children of each inner node, which come before it.
    pub merges: Vec<[usize; 2]>,
    /// For each node, the length of the branch above it.
    pub lengths: Vec<f32>,
}

/// A symmetric matrix.
#[derive(Debug, Clone)]
pub(super) struct Distances {
    pub count: usize,
    pub values: Vec<f32>,
}

impl Distances {
    /// How far each similarity lies below the greatest, or below 1, on a scale of 0 to 1.
    pub fn from_similarities(count: usize, pairs: &[(usize, usize)], similarities: &[f64]) -> Self {
        let (least, most) =
            similarities.iter().fold((0.0_f64, 1.0_f64), |(x, y), &z| (x.min(z), y.max(z)));
        let mut distances = Self { count, values: vec![0.0; count * count] };
        for (&(a, b), similarity) in pairs.iter().zip(similarities) {
            distances.set(a, b, ((most - similarity) / (most - least)) as f32);
        }
        distances
    }

    #[inline]
    pub fn get(&self, a: usize, b: usize) -> f32 {
        self.values[a * self.count + b]
    }

    fn set(&mut self, a: usize, b: usize, value: f32) {
        (self.values[a * self.count + b], self.values[b * self.count + a]) = (value, value);
    }

    /// Puts the members of each group nearer to one another than to anything else.
    pub fn gather(&mut self, groups: &[Option<usize>]) {
        for (index, value) in self.values.iter_mut().enumerate() {
            let (a, b) = (groups[index / groups.len()], groups[index % groups.len()]);
            *value += if a.is_some() && a == b { 0.0 } else { 2.0 };
        }
    }
}

impl Tree {
    /// Checks that the merges make one tree of `leaves` leaves.
    pub fn new(leaves: usize, merges: Vec<[usize; 2]>, lengths: Vec<f32>) -> Result<Self> {
        let mut used = vec![false; leaves + merges.len()];
        let mut is_new =
            |child: usize, node: usize| child < node && !std::mem::replace(&mut used[child], true);
        let joined =
            merges.iter().zip(leaves..).all(|(&[a, b], node)| is_new(a, node) && is_new(b, node));
        if !joined || merges.len() + 1 != leaves || lengths.len() != leaves + merges.len() {
            refuse!("the tree does not join each of the {leaves} RNAs once");
        }
        Ok(Self { merges, lengths })
    }

    /// The average-linkage tree of a symmetric matrix of finite distances, given row by row.
    pub fn from_matrix(values: Vec<f32>, control: &Control) -> Result<Self> {
        let count = values.len().isqrt();
        if count == 0 || count * count != values.len() || !values.iter().all(|x| x.is_finite()) {
            refuse!("the distances must be a square matrix of numbers");
        }
        Self::upgma(Distances { count, values }, control)
    }

    /// The neighbour-joining tree of a symmetric matrix that is not empty, given row by row.
    pub(crate) fn of_neighbours(values: Vec<f32>, control: &Control) -> Result<Self> {
        Self::neighbour_joining(Distances { count: values.len().isqrt(), values }, control)
    }

    /// Average linkage, in O(N²) by following chains of nearest neighbours.
    pub(super) fn upgma(mut distances: Distances, control: &Control) -> Result<Self> {
        let count = distances.count;
        let mut tree = Self { merges: Vec::new(), lengths: vec![0.0; 2 * count - 1] };
        // By row of the matrix: the node, its leaves and its height.
        let mut clusters: Vec<(usize, f32, f32)> =
            (0..count).map(|leaf| (leaf, 1.0, 0.0)).collect();
        let (mut live, mut chain): (Vec<usize>, Vec<usize>) = ((0..count).collect(), Vec::new());
        while live.len() > 1 {
            if chain.is_empty() {
                chain.push(live[0]);
            }
            // The one before wins a tie, so the chain has no cycle.
            let (a, before) = (chain[chain.len() - 1], chain.iter().rev().nth(1).copied());
            let others = before.into_iter().chain(live.iter().copied().filter(|&x| x != a));
            let b = others
                .min_by(|&x, &y| distances.get(a, x).total_cmp(&distances.get(a, y)))
                .unwrap_or(a);
            if Some(b) != before {
                chain.push(b);
                continue;
            }
            chain.truncate(chain.len() - 2);
            let (a, b) = (a.min(b), a.max(b));
            let (x, y, height) = (clusters[a], clusters[b], distances.get(a, b) / 2.0);
            live.retain(|&other| other != b);
            for &other in live.iter().filter(|&&other| other != a) {
                distances.set(
                    a,
                    other,
                    (x.1 * distances.get(a, other) + y.1 * distances.get(b, other)) / (x.1 + y.1),
                );
            }
            clusters[a] = (tree.join([x.0, y.0], [height - x.2, height - y.2]), x.1 + y.1, height);
            control.check()?;
        }
        Ok(tree)
    }

    /// Saitou and Nei (1987), in O(N³); the root is on the last branch.
    pub(super) fn neighbour_joining(mut distances: Distances, control: &Control) -> Result<Self> {
        let count = distances.count;
        let mut tree = Self { merges: Vec::new(), lengths: vec![0.0; 2 * count - 1] };
        let (mut nodes, mut live): (Vec<usize>, Vec<usize>) =
            ((0..count).collect(), (0..count).collect());
        while live.len() > 1 {
            let others = (live.len() - 2).max(1) as f32;
            let apart: Vec<f32> = live
                .iter()
                .map(|&a| live.iter().map(|&b| distances.get(a, b)).sum::<f32>() / others)
                .collect();
            let mut best = (f32::INFINITY, 0, 1);
            for y in 0..live.len() {
                for x in 0..y {
                    let cost = distances.get(live[y], live[x]) - apart[x] - apart[y];
                    best = if cost < best.0 { (cost, x, y) } else { best };
                }
            }
            let (a, b, lean) = (live[best.1], live.remove(best.2), apart[best.1] - apart[best.2]);
            let between = distances.get(a, b);
            for &other in live.iter().filter(|&&other| other != a) {
                distances.set(
                    a,
                    other,
                    (distances.get(a, other) + distances.get(b, other) - between) / 2.0,
                );
            }
            nodes[a] =
                tree.join([nodes[a], nodes[b]], [(between + lean) / 2.0, (between - lean) / 2.0]);
            control.check()?;
        }
        Ok(tree)
    }

    /// Adds a node, and returns it.
    fn join(&mut self, children: [usize; 2], lengths: [f32; 2]) -> usize {
        (0..2).for_each(|x| self.lengths[children[x]] = lengths[x].max(0.0));
        self.merges.push(children);
        self.leaf_count() + self.merges.len() - 1
    }

    fn leaf_count(&self) -> usize {
        self.lengths.len().div_ceil(2)
    }

    /// For each node, the number of leaves below it.
    pub(super) fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![1; self.leaf_count()];
        self.merges.iter().for_each(|&[a, b]| sizes.push(sizes[a] + sizes[b]));
        sizes
    }

    /// The indices of the merges, in groups that need only those of earlier groups.
    pub(super) fn levels(&self) -> Vec<Vec<usize>> {
        let (mut heights, mut levels) = (vec![0; self.leaf_count()], Vec::<Vec<usize>>::new());
        for (merge, &[a, b]) in self.merges.iter().enumerate() {
            let level = usize::max(heights[a], heights[b]);
            levels.resize_with(levels.len().max(level + 1), Vec::new);
            levels[level].push(merge);
            heights.push(level + 1);
        }
        levels
    }

    /// The leaves below a node, from left to right.
    pub(super) fn leaves(&self, node: usize) -> Vec<usize> {
        let (mut leaves, mut pending) = (Vec::new(), vec![node]);
        while let Some(node) = pending.pop() {
            match node.checked_sub(self.leaf_count()) {
                Some(merge) => pending.extend(self.merges[merge].iter().rev()),
                None => leaves.push(node),
            }
        }
        leaves
    }
}
