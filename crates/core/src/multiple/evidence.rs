//! The evidence that each method draws from one pair of RNAs, before any merge.

use std::collections::HashMap;

use super::block::Block;
use super::library::Edges;
use super::{ALL_PAIRS, Family, mulora, only_for_pairs};
use crate::dp::{Anchors, Band};
use crate::epm::{Epms, Weight, reliable_size};
use crate::pairwise::posterior::{Match, Task, Weights, kept};
use crate::pairwise::{Guide, Method, Motifs, anchoring};
use crate::{Control, Result};

/// Less probable matches do not widen the band of a `sankoff` merge.
const LEAST_IN_BAND: f32 = 1e-3;

/// The evidence of the pairs that were compared in the search for fragments, so that none is compared
/// twice. Each is kept under `(a, b)` with `a < b`.
#[derive(Default)]
pub(super) struct Compared(HashMap<(usize, usize), (f64, Edges)>);

impl Compared {
    pub fn take(&mut self, a: usize, b: usize) -> Option<(f64, Edges)> {
        self.0.remove(&(a, b))
    }

    /// The matches from `a` to `b`, sorted. The two must have been compared, in either order.
    pub fn matches(&self, a: usize, b: usize) -> Vec<Match> {
        let (_, edges) = &self.0[&(a.min(b), a.max(b))];
        if a < b { edges.matches().collect() } else { edges.transposed() }
    }

    /// The pairs of those RNAs that have a new number, which must keep their order.
    pub fn renumbered(self, number: impl Fn(usize) -> Option<usize>) -> Self {
        let kept =
            self.0.into_iter().filter_map(|((a, b), x)| Some((number(a).zip(number(b))?, x)));
        Self(kept.collect())
    }
}

impl Family<'_> {
    /// Compares those of the `pairs` that have not been compared yet.
    pub(super) fn compare(
        &self,
        pairs: impl Iterator<Item = (usize, usize)>,
        stage: &'static str,
        method: Method,
        compared: &mut Compared,
        control: &Control,
    ) -> Result<()> {
        let ordered = pairs.map(|(a, b)| (a.min(b), a.max(b)));
        let due = Vec::from_iter(ordered.filter(|pair| !compared.0.contains_key(pair)));
        control.begin(stage, due.len());
        let found = control.map(&due, true, |&(a, b)| self.evidence(a, b, method, control))?;
        compared.0.extend(due.into_iter().zip(found));
        Ok(())
    }

    /// The similarity of two RNAs, for the tree, and their weighted matches.
    fn evidence(
        &self,
        a: usize,
        b: usize,
        method: Method,
        control: &Control,
    ) -> Result<(f64, Edges)> {
        let rnas = [a, b].map(|rna| self.rnas[rna].folded());
        let (n, m) = (rnas[0].bases.len(), rnas[1].bases.len());
        let anchors = self.pair_anchors(a, b, control)?;
        let near = self.near_reference([&Block::single(a, n), &Block::single(b, m)], &anchors);
        let band = match (near, self.band_width) {
            (Some(band), _) => band,
            (None, Some(width)) => Band::diagonal(n, m, width, &anchors),
            (None, None) => Band::automatic(rnas.map(|rna| rna.bases), &anchors),
        };
        let motifs = Motifs { sites: [&self.sites[a], &self.sites[b]], score: self.motif_score };
        let is_read = !matches!(method, Method::Profile(_));
        let sides = is_read.then(|| [a, b].map(|rna| self.rnas[rna].side()));
        let task = Task { rnas, sides, band: &band, anchors: &anchors, mode: self.mode, motifs };
        let needs_score = self.tree.is_none() && self.rnas.len() <= ALL_PAIRS;
        match method {
            Method::Posterior(weights) => {
                let known =
                    Weights::or_built_in(weights, task.mode).family_probabilities(task, control)?;
                let certain: f32 = known.matches().iter().map(|x| x.p * x.p).sum();
                let edges = Edges::new((n, m), known.matches().to_vec());
                Ok((2.0 * f64::from(certain) / (n + m) as f64, edges))
            }
            Method::Sankoff(scoring, _) => {
                let known = Weights::built_in(task.mode).after_rounds(1, task, control)?;
                let edges = Edges::new((n, m), kept(known.matches(), |x| x.p >= LEAST_IN_BAND));
                let guide = Guide::Matches(known);
                let solved = needs_score.then(|| {
                    scoring.problem(rnas, &guide, self.mode, motifs, control)?.solve(control)
                });
                Ok((solved.transpose()?.map_or(0, |solution| solution.score).into(), edges))
            }
            Method::Profile(scoring) => {
                let profiles = [self.rnas[a].profile()?, self.rnas[b].profile()?];
                let score = needs_score.then(|| scoring.score(profiles, &band, self.mode, control));
                Ok((score.transpose()?.unwrap_or(0.0), Edges::default()))
            }
            Method::Mulora(options) => mulora::evidence(options, task, control),
            Method::Edit(_) => Err(only_for_pairs(method)),
        }
    }

    fn pair_anchors(&self, a: usize, b: usize, control: &Control) -> Result<Anchors> {
        let (n, m) = (self.rnas[a].bases.len(), self.rnas[b].bases.len());
        if self.structures.is_empty() {
            return self.anchors_between([&Block::single(a, n), &Block::single(b, m)]);
        }
        let min_size = if self.predicted { reliable_size(n, m) } else { 2 };
        let epms = Epms::find([&self.structures[a], &self.structures[b]], min_size, control)?;
        let matches = epms
            .chain(Weight::Size, control)?
            .into_iter()
            .flat_map(|index| epms.get(index).matches());
        let matches = matches.map(|(i, k)| (i as usize, k as usize)).collect();
        let rnas = [a, b].map(|rna| self.rnas[rna].folded());
        Anchors::new(anchoring::supported(rnas, self.mode, matches, control)?, n, m)
    }
}
