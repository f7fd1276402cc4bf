//! One RNA as the rounds see it: its bases, their neighbours and their pairs.

use super::unknown::is_unknown;
use crate::pairwise::Folded;
use crate::rna::{Base, PairProbabilities};

/// Less probable pairs are left out when a match is checked against the structures.
const LEAST_PAIR: f64 = 1e-3;
/// Bases kept beyond either end, so that no look-up needs an edge case.
pub(super) const MARGIN: usize = 2;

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
    /// Whether [`Side::with_unknown_bases`] has marked it.
    pub is_unknown: bool,
}

/// One RNA, prepared for every round.
pub(super) struct Side {
    /// With [`MARGIN`] blank ones at each end.
    pub sites: Vec<Site>,
    /// The pairs that lend support.
    pub pairs: PairProbabilities,
    /// For each boundary, the probability that the bases beside it are stacked in a helix.
    pub stacked: Vec<f32>,
    pub bases: Vec<Base>,
    /// Whether any site is marked as unknown.
    pub has_unknown: bool,
}

impl Side {
    pub fn new(rna: Folded) -> Self {
        let n = rna.bases.len();
        let bit = |base: Base| (1_u8 << base.code()) & 15;
        let mut sites =
            vec![Site { code: Base::AMBIGUOUS as u8, ..Site::default() }; n + 2 * MARGIN];
        let (mut before, mut after) = (0, 0);
        for (i, profile) in rna.pairs.profile().into_iter().enumerate() {
            let (site, base) = (&mut sites[MARGIN + i], rna.bases[i]);
            (site.roots, site.before) = (profile.map(|p| (p as f32).sqrt()), before);
            (site.bit, site.code) = (bit(base), base.code() as u8);
            sites[MARGIN + n - 1 - i].after = after;
            before = before << 4 | u32::from(bit(base));
            after = after << 4 | u32::from(bit(rna.bases[n - 1 - i]));
        }
        let (pairs, mut stacked) = (rna.pairs.at_least(LEAST_PAIR), vec![0.0; n + 1]);
        for outer in pairs.pairs() {
            if let Some(inner) =
                pairs.pairs()[pairs.opening_at(outer.i + 1)].iter().find(|x| x.j + 1 == outer.j)
            {
                stacked[inner.i] += outer.p.min(inner.p) as f32;
                stacked[outer.j] += outer.p.min(inner.p) as f32;
            }
        }
        Self { sites, pairs, stacked, bases: rna.bases.to_vec(), has_unknown: false }
    }

    /// Marks the ambiguous bases, so that they count as unknown. Fitting does without this: the
    /// rule for them is fixed, and has no gradient.
    pub fn with_unknown_bases(mut self) -> Self {
        for (site, &base) in self.sites[MARGIN..].iter_mut().zip(&self.bases) {
            site.is_unknown = is_unknown(base);
            self.has_unknown |= site.is_unknown;
        }
        self
    }

    pub fn len(&self) -> usize {
        self.pairs.length()
    }
}
