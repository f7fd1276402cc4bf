//! The features of one RNA: what the networks are told about each base and its neighbours.

use super::side::{Side, Site};
use super::summary::Summary;
use crate::network::Batch;

/// The inputs of a round's network for bases, at the boundary before base 0. `docs/posterior.md`
/// defines them.
pub const BASE_FEATURES: [&str; 35] = [
    "opens-2",
    "closes-2",
    "unpaired-2",
    "opens-1",
    "closes-1",
    "unpaired-1",
    "opens",
    "closes",
    "unpaired",
    "opens+1",
    "closes+1",
    "unpaired+1",
    "A-1",
    "C-1",
    "G-1",
    "U-1",
    "A",
    "C",
    "G",
    "U",
    "repeats",
    "stacked",
    "is_start",
    "is_end",
    "from_start",
    "to_end",
    "longer",
    "unequal",
    "matched-1",
    "matched",
    "conserved-1",
    "conserved",
    "identity",
    "certainty",
    "agreement",
];

impl Side {
    /// [`BASE_FEATURES`] of each boundary. `other` is the length of the other RNA, or `None` if the
    /// lengths and ends say nothing. `side` is this RNA's index in `summary`.
    pub fn features(&self, other: Option<usize>, summary: &Summary, side: usize) -> Batch {
        let n = self.len();
        let longer = other.map_or(0.0, |m| (n as f32 - m as f32) / (n + m) as f32);
        let distances: [f32; 65] = std::array::from_fn(|d| (d as f32 + 1.0).ln() / 4.0 - 1.0);
        let distance = |bases: usize| distances[other.map_or(64, |_| bases.min(64))];
        let (matched, conserved) = (&summary.matched[side], &summary.conserved[side]);
        Batch::from_fn(n + 1, |i| -> [f32; BASE_FEATURES.len()] {
            let [s0, s1, s2, s3] = [0, 1, 2, 3].map(|offset| &self.sites[i + offset]);
            let is = |site: &Site, code: u8| f32::from(site.code == code);
            let at = |values: &[f32], i: usize| values.get(i).copied().unwrap_or(0.0);
            [
                s0.roots[0],
                s0.roots[1],
                s0.roots[2],
                s1.roots[0],
                s1.roots[1],
                s1.roots[2],
                s2.roots[0],
                s2.roots[1],
                s2.roots[2],
                s3.roots[0],
                s3.roots[1],
                s3.roots[2],
                is(s1, 0),
                is(s1, 1),
                is(s1, 2),
                is(s1, 3),
                is(s2, 0),
                is(s2, 1),
                is(s2, 2),
                is(s2, 3),
                f32::from(s2.bit & s3.bit != 0),
                self.stacked[i].min(1.0),
                f32::from(i == 0 && other.is_some()),
                f32::from(i == n && other.is_some()),
                distance(i),
                distance(n - i),
                longer.signum() * longer.abs().sqrt(),
                longer.abs().sqrt(),
                at(matched, i.wrapping_sub(1)),
                at(matched, i),
                at(conserved, i.wrapping_sub(1)),
                at(conserved, i),
                summary.identity,
                summary.certainty,
                summary.agreement,
            ]
        })
    }
}
