//! The features of one RNA: what the networks are told about each base and its neighbours.

use super::side::Side;
use super::sites::{BASES, ENDS, FAR, KINDS, MARGIN, Planes, REPEATS, ROOTS, STACKED, distance};
use super::summary::Summary;
use crate::network::{BLOCK, Plane};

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
    /// [`BASE_FEATURES`] of the block of boundaries from the `first`. `other` is the length of the
    /// other RNA, or `None` if the lengths and ends say nothing. `side` is this RNA's index in
    /// `summary`, which the first round does not have.
    #[inline(always)]
    pub(super) fn features(
        &self,
        first: usize,
        other: Option<usize>,
        summary: Option<(&Summary, usize)>,
        features: &mut [Plane],
    ) {
        let Planes { values, stride } = &self.planes;
        let mut features = features.iter_mut();
        let mut push = |plane: &Plane| *features.next().expect("the names are as many") = *plane;
        fn from(values: &[f32], first: usize) -> &Plane {
            values[first..].first_chunk().expect("the values fill whole blocks")
        }
        // `place` is 2 for the base after the boundary.
        let own = |kind: usize, place: usize| from(values, kind * stride + first + place);
        (0..12).for_each(|x| push(own(ROOTS + x % 3, x / 3)));
        (0..8).for_each(|x| push(own(BASES + x % 4, 1 + x / 4)));
        [REPEATS, STACKED].into_iter().for_each(|kind| push(own(kind, MARGIN)));
        let n = self.len() as f32;
        let longer = other.map_or(0.0, |m| (n - m as f32) / (n + m as f32));
        match other {
            Some(_) => (ENDS..KINDS).for_each(|kind| push(own(kind, MARGIN))),
            None => {
                [0.0, 0.0, distance(FAR), distance(FAR)].iter().for_each(|&x| push(&[x; BLOCK]))
            }
        }
        push(&[longer.signum() * longer.abs().sqrt(); BLOCK]);
        push(&[longer.abs().sqrt(); BLOCK]);
        let Some((summary, side)) = summary else {
            return features.for_each(|x| *x = [0.0; BLOCK]);
        };
        for values in [&summary.matched[side], &summary.conserved[side]] {
            push(from(values, first));
            push(from(values, first + 1));
        }
        summary.overall.iter().for_each(|&x| push(&[x; BLOCK]));
    }
}
