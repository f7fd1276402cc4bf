//! The distances by which clustering decides whether two EPMs are near one another.

use std::ops::Range;

use super::Nested;
use crate::{Control, Result};

/// How the distance between two EPMs is measured in each RNA.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Distance {
    /// Along the backbone.
    Sequence,
    /// Along the backbone, and differing between the RNAs by at most this.
    SequenceWithin(u32),
    /// The fewest steps along the backbone and across base pairs.
    ShortestPath,
}

impl Distance {
    /// For each base, the earlier bases at most `limit` from it, as ranges, the last first.
    pub(super) fn reach(
        self,
        rna: &Nested,
        limit: u32,
        control: &Control,
    ) -> Result<Vec<Vec<Range<u32>>>> {
        let n = rna.length();
        if self != Self::ShortestPath {
            return Ok((0..n)
                .map(|i| std::iter::once(i.saturating_sub(limit)..i).collect())
                .collect());
        }
        let mut seen_from = vec![n; n as usize];
        let around = |i: u32| {
            control.check_row(i as usize)?;
            let mut reached = vec![(i, 0)];
            seen_from[i as usize] = i;
            let mut next = 0;
            while let Some(&(at, steps)) = reached.get(next).filter(|x| x.1 < limit) {
                for to in [at.saturating_sub(1), (at + 1).min(n - 1), rna.partners[at as usize]] {
                    if std::mem::replace(&mut seen_from[to as usize], i) != i {
                        reached.push((to, steps + 1));
                    }
                }
                next += 1;
            }
            reached.retain(|x| x.0 < i);
            reached.sort_unstable();
            let runs = reached.chunk_by(|x, y| x.0 + 1 == y.0).rev();
            Ok(runs.map(|run| run[0].0..run[0].0 + run.len() as u32).collect())
        };
        (0..n).map(around).collect()
    }

    /// Whether two distances along the backbones are alike enough.
    #[inline]
    pub(super) fn allows(self, in_a: u32, in_b: u32) -> bool {
        !matches!(self, Self::SequenceWithin(most) if in_a.abs_diff(in_b) > most)
    }
}
