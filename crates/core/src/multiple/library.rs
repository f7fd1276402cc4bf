//! Weighted matches between the bases of pairs of RNAs, and what third RNAs add to them.

use super::block::{Block, SparseSums};
use crate::pairwise::posterior::{LEAST_DECODED, Match};
use crate::{Control, Result};

/// The most third RNAs that are asked about one pair.
const WITNESSES: usize = super::ALL_PAIRS;

/// In consistency, a pair's own probabilities count as this many third RNAs.
const OWN_VOTES: f32 = 6.0;

/// The matches of one pair, by base of the first RNA.
#[derive(Debug, Clone, Default)]
pub(super) struct Edges {
    /// Where the edges of each base begin, and a last entry for their end.
    starts: Vec<u32>,
    /// The base of the second RNA, and the weight.
    ends: Vec<(u32, f32)>,
    /// For each base, one less the weights of its edges; empty once third RNAs have added to them.
    unmatched: Vec<f32>,
    second_length: usize,
}

impl Edges {
    pub fn new((n, m): (usize, usize), matches: impl Iterator<Item = Match> + Clone) -> Self {
        let mut starts = vec![0; n + 2];
        matches.clone().for_each(|x| starts[x.i as usize + 2] += 1);
        (1..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let mut ends = vec![(0, 0.0); starts[n + 1] as usize];
        let mut unmatched = vec![1.0_f32; n];
        for Match { i, k, p } in matches {
            unmatched[i as usize] = (unmatched[i as usize] - p).max(0.0);
            ends[starts[i as usize + 1] as usize] = (k, p);
            starts[i as usize + 1] += 1;
        }
        starts.pop();
        Self { starts, ends, unmatched, second_length: m }
    }

    pub fn lengths(&self) -> (usize, usize) {
        (self.starts.len().saturating_sub(1), self.second_length)
    }

    #[inline]
    pub fn of(&self, i: usize) -> &[(u32, f32)] {
        &self.ends[self.starts[i] as usize..self.starts[i + 1] as usize]
    }

    pub fn matches(&self) -> impl Iterator<Item = Match> + Clone + '_ {
        (0..self.lengths().0)
            .flat_map(|i| self.of(i).iter().map(move |&(k, p)| Match { i: i as u32, k, p }))
    }

    fn transposed(&self) -> Self {
        let (n, m) = self.lengths();
        Self::new((m, n), self.matches().map(|x| Match { i: x.k, k: x.i, p: x.p }))
    }
}

pub(super) struct Library {
    /// Each `(a, b)` has `a < b`.
    pub pairs: Vec<(usize, usize)>,
    pub edges: Vec<Edges>,
    /// For each RNA, its partners, ascending, each with the index of the pair.
    partners: Vec<Vec<(usize, usize)>>,
}

/// What the pairs across two blocks say of their columns, as a mean over those pairs.
pub(super) struct Across {
    /// Sorted.
    pub matches: Vec<Match>,
    /// For each column of both blocks, the share of pairs in which it holds a base, less the
    /// weight of that base's edges.
    pub unmatched: [Vec<f32>; 2],
}

impl Library {
    pub fn new(count: usize, pairs: Vec<(usize, usize)>, edges: Vec<Edges>) -> Self {
        let mut partners = vec![Vec::new(); count];
        for (index, &(a, b)) in pairs.iter().enumerate() {
            partners[a].push((b, index));
            partners[b].push((a, index));
        }
        partners.iter_mut().for_each(|list| list.sort_unstable());
        Self { pairs, edges, partners }
    }

    /// Probabilistic consistency (Do et al. 2005): `P_ab` becomes a mean of itself and, for each
    /// third RNA `c`, of `P_ac P_cb`. Where both bases face gaps in `c`, it knows nothing
    /// of them, and repeats `P_ab`; otherwise an insertion that few RNAs share would be voted down.
    pub fn consistent(&self, control: &Control) -> Result<Self> {
        self.through_others(
            |abstaining| OWN_VOTES + abstaining,
            |x, y| x * y,
            |sum, witnesses| Some(sum / (OWN_VOTES + witnesses)).filter(|&p| p >= LEAST_DECODED),
            control,
        )
    }

    /// Triplet extension (Otto 2005, equation 3.10): an edge gains the lesser weight of each two
    /// that lead to the same base through a third RNA.
    pub fn extended(&self, control: &Control) -> Result<Self> {
        self.through_others(|_| 1.0, f32::min, |sum, _| Some(sum), control)
    }

    /// `own` weighs a pair's own edge, given how many third RNAs match neither of its bases.
    fn through_others(
        &self,
        own: impl Fn(f32) -> f32 + Sync,
        linked: impl Fn(f32, f32) -> f32 + Sync,
        finished: impl Fn(f32, f32) -> Option<f32> + Sync,
        control: &Control,
    ) -> Result<Self> {
        control.begin("comparing pairs", 2 * self.pairs.len());
        let backward = control.map(&self.edges, true, |edges| Ok(edges.transposed()))?;
        let from = |rna: usize, index: usize| {
            if self.pairs[index].0 == rna { &self.edges[index] } else { &backward[index] }
        };
        let indices: Vec<usize> = (0..self.pairs.len()).collect();
        let edges = control.map(&indices, true, |&index| {
            let ((a, b), direct) = (self.pairs[index], &self.edges[index]);
            let onward = |&(c, first): &(usize, usize)| {
                let second = self.partners[b].binary_search_by_key(&c, |x| x.0).ok()?;
                let second = self.partners[b][second].1;
                Some((from(a, first), from(c, second), from(b, second)))
            };
            let routes: Vec<_> =
                self.partners[a].iter().filter_map(onward).take(WITNESSES).collect();
            let mut result =
                Edges { starts: vec![0], ends: Vec::new(), unmatched: Vec::new(), ..*direct };
            let mut sums = vec![0.0; direct.second_length];
            for i in 0..direct.lengths().0 {
                let (mut first, mut end) = (sums.len(), 0);
                let mut add = |k: u32, term: f32| {
                    sums[k as usize] += term;
                    (first, end) = (first.min(k as usize), end.max(k as usize + 1));
                };
                for &(k, p) in direct.of(i) {
                    let abstaining =
                        routes.iter().map(|x| x.0.unmatched[i] * x.2.unmatched[k as usize]);
                    add(k, own(abstaining.sum()) * p);
                }
                for (to_third, from_third, _) in &routes {
                    for &(j, p) in to_third.of(i) {
                        from_third.of(j as usize).iter().for_each(|&(k, q)| add(k, linked(p, q)));
                    }
                }
                for k in first..end {
                    let sum = Some(std::mem::take(&mut sums[k])).filter(|&sum| sum > 0.0);
                    result.ends.extend(
                        sum.and_then(|sum| finished(sum, routes.len() as f32))
                            .map(|p| (k as u32, p)),
                    );
                }
                result.starts.push(result.ends.len() as u32);
            }
            Ok(result)
        })?;
        Ok(Self { pairs: self.pairs.clone(), edges, partners: self.partners.clone() })
    }

    pub fn across(&self, blocks: [&Block; 2]) -> Across {
        let small = usize::from(blocks[1].rows.len() < blocks[0].rows.len());
        let others = blocks[1 - small].by_rna(self.partners.len());
        let mut sums = SparseSums::<f32>::new(blocks[0].width);
        let (mut unmatched, mut count) = (blocks.map(|block| vec![0.0; block.width]), 0_f32);
        for row in &blocks[small].rows {
            for &(other, index) in self.partners[row.rna].iter().filter(|x| !others[x.0].is_empty())
            {
                let columns = if small == 0 {
                    [&row.columns[..], others[other]]
                } else {
                    [others[other], &row.columns[..]]
                };
                let in_order = (row.rna < other) == (small == 0);
                for Match { i, k, p } in self.edges[index].matches() {
                    let (i, k) = if in_order { (i, k) } else { (k, i) };
                    *sums.at(columns[0][i as usize], columns[1][k as usize]) += p;
                }
                (0..2).for_each(|side| {
                    columns[side].iter().for_each(|&x| unmatched[side][x as usize] += 1.0)
                });
                count += 1.0;
            }
        }
        let share = 1.0 / count.max(1.0);
        let matches: Vec<_> =
            sums.sorted().map(|(i, k, sum)| Match { i, k, p: sum * share }).collect();
        unmatched.iter_mut().flatten().for_each(|x| *x *= share);
        for found in &matches {
            unmatched[0][found.i as usize] -= found.p;
            unmatched[1][found.k as usize] -= found.p;
        }
        Across { matches, unmatched }
    }
}
