//! The library: the weighted matches, or *edges*, between the bases of every pair of RNAs that was
//! compared.
//!
//! If a base of A matches a base of a third RNA, and that matches a base of B, the edge from A to B
//! gains weight. This makes the pairs more consistent with one another before they are merged.

use super::block::{Block, SparseSums};
use crate::pairwise::posterior::{LEAST_DECODED, Match};
use crate::{Control, Result};

/// The most third RNAs that add to the edges of one pair.
const WITNESSES: usize = super::ALL_PAIRS;

/// In consistency, a pair's own probabilities count as this many third RNAs.
const OWN_VOTES: f32 = 6.0;

/// The pairs across two blocks are summed in parts of this size, so that rounding does not depend on
/// the number of threads.
const LINKS_IN_A_PART: usize = 256;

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
    /// The say of this pair in a merge, against that of others.
    pub weight: f32,
    /// Under `mulora`, whether the two RNAs are more alike than by chance.
    pub related: bool,
    /// Under `mulora`, a lighter edge is in no local alignment.
    pub least_aligned: f32,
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
        Self { starts, ends, unmatched, second_length: m, weight: 1.0, ..Self::default() }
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

    pub fn transposed(&self) -> Self {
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

    pub fn across(&self, blocks: [&Block; 2], control: &Control) -> Result<Across> {
        let small = usize::from(blocks[1].rows.len() < blocks[0].rows.len());
        let others = blocks[1 - small].by_rna(self.partners.len());
        let mut links = Vec::new();
        for row in &blocks[small].rows {
            for &(other, index) in self.partners[row.rna].iter().filter(|x| !others[x.0].is_empty())
            {
                let mut columns = [&row.columns[..], others[other]];
                columns.swap(0, small);
                let in_order = (row.rna < other) == (small == 0);
                links.push(Link { edges: &self.edges[index], columns, in_order });
            }
        }
        let widths = blocks.map(|block| block.width);
        let parts: Vec<_> = links.chunks(LINKS_IN_A_PART).collect();
        let mut parts = control.map_parts(&parts, |part| Ok(summed(part, widths)))?.into_iter();
        let (mut sums, mut unmatched) = parts.next().unwrap_or_else(|| summed(&[], widths));
        for (more, bases) in parts {
            more.sorted().for_each(|(i, k, sum)| *sums.at(i, k) += sum);
            unmatched.iter_mut().flatten().zip(bases.iter().flatten()).for_each(|(x, y)| *x += y);
        }
        let share = 1.0 / links.iter().map(|link| link.edges.weight).sum::<f32>().max(1.0);
        let matches: Vec<_> =
            sums.sorted().map(|(i, k, sum)| Match { i, k, p: sum * share }).collect();
        unmatched.iter_mut().flatten().for_each(|x| *x *= share);
        for found in &matches {
            unmatched[0][found.i as usize] -= found.p;
            unmatched[1][found.k as usize] -= found.p;
        }
        Ok(Across { matches, unmatched })
    }
}

/// A pair with one RNA in each of two blocks.
struct Link<'a> {
    edges: &'a Edges,
    /// Those of its bases, in each block.
    columns: [&'a [u32]; 2],
    /// Whether the edges lead from the first block to the second.
    in_order: bool,
}

/// The weights between columns, and the number of bases in each column.
fn summed(links: &[Link], widths: [usize; 2]) -> (SparseSums<f32>, [Vec<f32>; 2]) {
    let (mut sums, mut bases) = (SparseSums::new(widths[0]), widths.map(|width| vec![0.0; width]));
    for &Link { edges, columns, in_order } in links {
        edges.matches().for_each(|Match { i, k, p }| {
            let (i, k) = if in_order { (i, k) } else { (k, i) };
            *sums.at(columns[0][i as usize], columns[1][k as usize]) += edges.weight * p;
        });
        for (bases, columns) in bases.iter_mut().zip(columns) {
            columns.iter().for_each(|&x| bases[x as usize] += edges.weight);
        }
    }
    (sums, bases)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Level;

    #[test]
    fn sums_in_parts_are_the_plain_mean_on_any_number_of_threads() {
        const COUNT: usize = 50;
        let weight = |a: usize, b: usize| 1.0 / (2 + a + 3 * b) as f32;
        let pairs = Vec::from_iter((0..COUNT).flat_map(|b| (0..b).map(move |a| (a, b))));
        let edges = |&(a, b): &(usize, usize)| {
            Edges::new((2, 2), [Match { i: 0, k: 1, p: weight(a, b) }].into_iter())
        };
        let library = Library::new(COUNT, pairs.clone(), pairs.iter().map(edges).collect());
        let [a, b] = Block::from_rows(0, &vec!["AC".into(); COUNT]).split(|rna| rna % 3 > 0);
        let links = a.rows.len() * b.rows.len();
        assert!(links > 2 * LINKS_IN_A_PART);
        // The edge leads from column 0 of the block that holds the earlier RNA.
        let mut expected = [0.0; 2];
        for &(x, y) in pairs.iter().filter(|(x, y)| (x % 3 > 0) != (y % 3 > 0)) {
            expected[usize::from(x % 3 == 0)] += weight(x, y) / links as f32;
        }
        let [one, two] = [1, 2].map(|threads| {
            let mut control = Control::new(Level::best());
            control.threads = threads;
            let Across { matches, unmatched } = library.across([&a, &b], &control).unwrap();
            (Vec::from_iter(matches.iter().map(|x| (x.i, x.k, x.p))), unmatched)
        });
        assert_eq!(one, two);
        assert_eq!(Vec::from_iter(one.0.iter().map(|x| (x.0, x.1))), [(0, 1), (1, 0)]);
        for (column, expected) in expected.into_iter().enumerate() {
            assert!((one.0[column].2 - expected).abs() < 1e-6);
            assert!((one.1[0][column] - (1.0 - expected)).abs() < 1e-6);
        }
    }
}
