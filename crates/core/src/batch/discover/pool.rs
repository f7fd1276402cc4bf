//! The RNAs in which motifs are sought, prepared for scanning.

use std::ops::Range;

use crate::chance::Composition;
use crate::dp::scan::{self, Column, Target};
use crate::rna::Base;
use crate::{Control, Result};

/// A longer RNA is scanned in pieces, so that the lanes of a vector are evenly filled.
const PIECE: usize = 1000;
/// Pieces overlap by more than the width of any profile.
const OVERLAP: usize = 150;
/// Less than any RNA with a base that is not masked can score.
const FLOOR: f32 = 1e-12;

/// Where a profile lies in one RNA.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Placement {
    pub rna: usize,
    /// Each `(column, base)`. There is at least one.
    pub matches: Vec<(usize, usize)>,
}

impl Placement {
    pub fn span(&self) -> Range<usize> {
        self.matches[0].1..self.matches[self.matches.len() - 1].1 + 1
    }
}

#[derive(Debug, Clone)]
pub(super) struct Pool<'a> {
    pub rnas: &'a [&'a [Base]],
    /// For each base, one over its probability by chance, or 0 once it is masked.
    pub weights: Vec<Vec<f32>>,
}

impl<'a> Pool<'a> {
    /// Chance follows the `common` composition if one is given, and else each RNA's own.
    pub fn new(rnas: &'a [&'a [Base]], common: Option<&Composition>) -> Self {
        let all = Composition::of(rnas.iter().copied());
        let weights = |bases: &&[Base]| match common {
            Some(common) => common.surprises(bases),
            None => all.own_surprises(bases),
        };
        Self { rnas, weights: rnas.iter().map(weights).collect() }
    }

    pub fn bases(&self) -> usize {
        self.rnas.iter().map(|bases| bases.len()).sum()
    }

    /// No later motif can use these bases.
    pub fn mask(&mut self, rna: usize, span: Range<usize>) {
        self.weights[rna][span].fill(0.0);
    }

    /// Whether an RNA has a base there that is not masked.
    pub fn is_open(&self, rna: usize, k: usize) -> bool {
        self.weights[rna].get(k).is_some_and(|&weight| weight > 0.0)
    }

    /// A stretch with a flank on each side, which stops at a masked base.
    pub fn around(
        &self,
        rna: usize,
        span: &Range<usize>,
        [left, right]: [usize; 2],
    ) -> Range<usize> {
        let is_open = |k: &usize| self.is_open(rna, *k);
        let before = (0..span.start).rev().take(left).take_while(is_open).count();
        span.start - before..span.end + (span.end..).take(right).take_while(is_open).count()
    }

    /// The [`Base::words`] of an RNA, but for those that start or end in a masked stretch.
    pub fn words(&self, rna: usize, length: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        Base::words(self.rnas[rna], length)
            .filter(move |&(k, _)| self.is_open(rna, k) && self.is_open(rna, k + length - 1))
    }

    fn pieces(&self, rna: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let length = self.rnas[rna].len();
        let starts = (0..length.saturating_sub(OVERLAP).max(1)).step_by(PIECE - OVERLAP);
        starts.map(move |start| start..length.min(start + PIECE))
    }

    fn target(&self, rna: usize, span: Range<usize>) -> Target<'_> {
        Target { bases: &self.rnas[rna][span.clone()], weights: &self.weights[rna][span] }
    }

    /// For each of some RNAs, the log odds that it has the profile somewhere, against chance.
    pub fn log_odds(
        &self,
        profile: &[Column],
        among: &[usize],
        control: &Control,
    ) -> Result<Vec<f64>> {
        let mut pieces: Vec<_> = (among.iter().enumerate())
            .flat_map(|(index, &rna)| self.pieces(rna).map(move |x| (index, self.target(rna, x))))
            .collect();
        pieces.sort_by_key(|(_, target)| target.bases.len());
        let targets: Vec<_> = pieces.iter().map(|piece| piece.1).collect();
        let mut sums = vec![0.0; among.len()];
        for ((index, _), score) in
            pieces.iter().zip(scan::log_sums(profile, &targets, FLOOR, control)?)
        {
            sums[*index] += f64::from(score).exp();
        }
        let places = among.iter().map(|&rna| self.rnas[rna].len() as f64);
        Ok(sums.into_iter().zip(places).map(|(sum, places)| (sum / places).ln()).collect())
    }

    /// Where the profile fits an RNA best, and the log of the weight of that one path.
    pub fn place(&self, profile: &[Column], rna: usize) -> Option<(Placement, f64)> {
        let paths =
            self.pieces(rna).map(|x| (x.start, scan::best_path(profile, self.target(rna, x))));
        let (start, (matches, weight)) = paths.max_by(|x, y| x.1.1.total_cmp(&y.1.1))?;
        let matches: Vec<_> = matches.into_iter().map(|(i, k)| (i, start + k)).collect();
        (!matches.is_empty()).then(|| (Placement { rna, matches }, weight.ln()))
    }
}
