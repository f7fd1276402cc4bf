//! One RNA as the rounds see it: its bases, their neighbours and their pairs. It is made once, however
//! many others the RNA is compared with.

use std::sync::OnceLock;

use super::LEAST_DECODED;
use super::shared::PairList;
use super::sites::{Planes, Site};
use super::unknown::is_unknown;
use crate::pairwise::Folded;
use crate::rna::Base;

/// Less probable pairs are left out when a match is checked against the structures.
const LEAST_PAIR: f32 = 1e-3;

/// A pair of one RNA, as part of a helix.
#[derive(Debug, Clone)]
pub(super) struct Rung {
    /// LocARNA's weight: 1 for a certain pair, and 0 for one that is as probable as by chance.
    pub weight: f32,
    /// The pairs that are stacked directly within it and around it, as bits 0 and 1.
    pub stacks: u8,
}

/// One RNA, prepared for every round.
#[derive(Debug, Clone)]
pub struct Side {
    /// With a blank one at each end, so that no look-up needs an edge case.
    pub(super) sites: Vec<Site>,
    /// The pairs that lend support; the index of the pair within each, if there is one; and the
    /// fourth roots of their probabilities.
    pub(super) pairs: PairList,
    pub(super) inner: Vec<Option<u32>>,
    pub(super) roots: Vec<f32>,
    /// The pairs that count in decoding.
    pub(crate) decoded: PairList,
    pub(super) planes: Planes,
    pub(super) rungs: OnceLock<Vec<Rung>>,
    pub(super) bases: Vec<Base>,
    /// Whether ambiguous bases are there, and count as unknown. In fitting they do not: the rule for
    /// them is fixed, and has no gradient.
    pub(super) has_unknown: bool,
}

impl Side {
    /// Prepares an RNA.
    pub fn new(rna: Folded) -> Self {
        let n = rna.bases.len();
        let bit = |base: Base| (1_u8 << base.code()) & 15;
        let code = |i: usize| rna.bases.get(i).map_or(Base::AMBIGUOUS, |base| base.code()) as u8;
        let mut sites = vec![Site { code: Base::AMBIGUOUS as u8, ..Site::default() }; n + 2];
        let (mut before, mut after) = (0, 0);
        for (i, profile) in rna.pairs.profile().into_iter().enumerate() {
            let (site, base, next) = (&mut sites[1 + i], rna.bases[i], code(i + 1));
            (site.roots, site.before) = (profile.map(|p| (p as f32).sqrt()), before);
            (site.bit, site.code) = (bit(base), code(i));
            site.with_previous = 5 * site.code + code(i.wrapping_sub(1));
            site.with_next = if site.code | next < 4 { 4 * site.code + next } else { 16 };
            sites[n - i].after = after;
            before = before << 4 | u32::from(bit(base));
            after = after << 4 | u32::from(bit(rna.bases[n - 1 - i]));
        }
        let (pairs, mut stacked) = (PairList::of(rna.pairs, LEAST_PAIR), vec![0.0; n + 1]);
        let within = |outer: usize| {
            let (i, j) = (pairs.lefts[outer] + 1, pairs.rights[outer]);
            let inner = pairs.find(i, j - 1)?;
            let both = pairs.probabilities[outer].min(pairs.probabilities[inner]);
            stacked[i as usize] += both;
            stacked[j as usize] += both;
            Some(inner as u32)
        };
        let inner = (0..pairs.lefts.len()).map(within).collect();
        Self {
            planes: Planes::new(&sites[1..=n], &stacked),
            sites,
            inner,
            roots: pairs.probabilities.iter().map(|p| p.sqrt().sqrt()).collect(),
            pairs,
            decoded: PairList::of(rna.pairs, LEAST_DECODED),
            rungs: OnceLock::new(),
            bases: rna.bases.to_vec(),
            has_unknown: rna.bases.iter().any(|&base| is_unknown(base)),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.bases.len()
    }

    /// Whether a base is left out of the means over a whole pair of RNAs.
    #[inline(always)]
    pub(super) fn is_unknown(&self, site: &Site) -> bool {
        self.has_unknown & (site.bit == 0)
    }
}
