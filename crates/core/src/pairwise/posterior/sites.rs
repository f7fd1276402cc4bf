//! What is known of each base of an RNA: base by base for look-ups, and kind by kind for vectors.

use std::sync::OnceLock;

use crate::network::BLOCK;

/// One base.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Site {
    /// The square roots of the probabilities that it opens a pair, closes one, and is unpaired.
    pub roots: [f32; 3],
    /// The 8 bases before it and the 8 after, the nearest lowest: four bits each, one of them set
    /// unless the base is ambiguous or absent.
    pub before: u32,
    pub after: u32,
    /// The base itself, likewise.
    pub bit: u8,
    pub code: u8,
    /// Five times its code, plus that of the base before.
    pub with_previous: u8,
    /// Four times its code, plus that of the next base; 16 if either is unknown.
    pub with_next: u8,
}

/// The kinds of values in [`Planes`]: three roots, four bases, and six of a boundary.
pub(super) const ROOTS: usize = 0;
pub(super) const BASES: usize = 3;
pub(super) const REPEATS: usize = 7;
pub(super) const STACKED: usize = 8;
pub(super) const ENDS: usize = 9;
pub(super) const KINDS: usize = 13;
/// Zeros before the first base of a plane.
pub(super) const MARGIN: usize = 2;
/// From this distance on, an end says nothing.
pub(super) const FAR: usize = 64;

/// The values of one RNA's bases, kind by kind, so that a feature of a block of them is one copy.
#[derive(Debug, Clone)]
pub(super) struct Planes {
    pub values: Vec<f32>,
    pub stride: usize,
}

/// The feature for a distance from an end.
pub(super) fn distance(bases: usize) -> f32 {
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
