//! The features of one RNA: what the networks are told about each base and its neighbours.

use std::sync::OnceLock;

use super::side::{Side, Site};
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

/// The kinds of values in [`Planes`]: three roots, four bases, and six of a boundary.
const ROOTS: usize = 0;
const BASES: usize = 3;
const REPEATS: usize = 7;
const STACKED: usize = 8;
const ENDS: usize = 9;
const KINDS: usize = 13;
/// Zeros before the first base of a plane.
const MARGIN: usize = 2;
/// From this distance on, an end says nothing.
const FAR: usize = 64;

/// The values of one RNA's bases, kind by kind, so that a feature of a block of them is one copy.
#[derive(Debug, Clone)]
pub(super) struct Planes {
    values: Vec<f32>,
    stride: usize,
}

/// The feature for a distance from an end.
fn distance(bases: usize) -> f32 {
    static ALL: OnceLock<[f32; FAR + 1]> = OnceLock::new();
    ALL.get_or_init(|| std::array::from_fn(|d| (d as f32 + 1.0).ln() / 4.0 - 1.0))[bases.min(FAR)]
}

impl Planes {
    /// `stacked` is, for each boundary, the probability that the bases beside it are stacked.
    pub fn new(sites: &[Site], stacked: &[f32]) -> Self {
        let (n, stride) = (sites.len(), MARGIN + (sites.len() + 1).next_multiple_of(BLOCK) + 1);
        let mut values = vec![0.0; KINDS * stride];
        let mut set =
            |kind: usize, i: usize, value: f32| values[kind * stride + MARGIN + i] = value;
        for (i, site) in sites.iter().enumerate() {
            (0..3).for_each(|root| set(ROOTS + root, i, site.roots[root]));
            set(BASES + usize::from(site.code & 3), i, f32::from(site.bit != 0));
            set(REPEATS, i, f32::from(u32::from(site.bit) & site.after != 0));
        }
        for (i, stacked) in stacked.iter().enumerate() {
            set(STACKED, i, stacked.min(1.0));
            set(ENDS + 2, i, distance(i));
            set(ENDS + 3, i, distance(n - i));
        }
        set(ENDS, 0, 1.0);
        set(ENDS + 1, n, 1.0);
        Self { values, stride }
    }
}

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
