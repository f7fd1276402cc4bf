//! The second filter, which needs the probabilities of matches but no alignment.

use std::array::from_fn;
use std::ops::Range;

use super::profile::{Pairing, Profile};
use super::model::Evidence;
use super::translation::boundary_of_base;
use crate::dp::crf::Field;
use crate::dp::scan::Target;
use crate::dp::{Band, Mode};
use crate::rna::Base;
use crate::{Control, Result};

/// What the alignments of a window by sequence alone say.
pub(super) struct Sketch {
    /// The plausible matches, column by column: the base and the probability.
    matches: Vec<(usize, f32)>,
    /// For each column, where its matches are in that list.
    of_column: Vec<Range<usize>>,
    pub evidence: Evidence,
}

impl Sketch {
    pub fn new(profile: &Profile, window: Target, control: &Control) -> Result<Self> {
        let (columns, m) = (&profile.columns, window.bases.len());
        let band = Band::full(columns.len(), m);
        let task = || format!("comparing {} columns with {m} bases", columns.len());
        control.require(12 * band.table_size() as u64, task, "search with a part of the query")?;
        let of_code: [Vec<f32>; 5] = from_fn(|code| {
            let weights = window.bases.iter().zip(window.weights);
            weights.map(|(base, weight)| weight * f32::from(base.code() == code)).collect()
        });
        let mut table = vec![0.0; band.table_size()];
        for (i, column) in columns.iter().enumerate() {
            let row = &mut table[band.indices(i + 1, 1..m + 1)];
            let ([a, c, g, u, n], odds) = (of_code.each_ref().map(|x| &x[..m]), column.odds);
            for (k, cell) in row.iter_mut().enumerate().take(m) {
                *cell = a[k] * odds[0] + c[k] * odds[1] + g[k] * odds[2] + u[k] * odds[3] + n[k] * odds[4];
            }
        }
        let boundaries = [profile.boundaries.clone(), vec![boundary_of_base(); m + 1]];
        let field = Field { band: &band, mode: Mode::Local, matches: table, boundaries };
        let marginals = field.marginals(control)?;

        let mut sketch =
            Self { matches: Vec::new(), of_column: Vec::new(), evidence: Evidence::default() };
        for i in 0..columns.len() {
            let (row, start) = (&marginals.matches[band.indices(i + 1, 1..m + 1)], sketch.matches.len());
            for (group, values) in row.chunks(8).enumerate() {
                if values.iter().fold(false, |any, &p| any | (p >= profile.plausible)) {
                    let found = (8 * group..).zip(values.iter().copied());
                    sketch.matches.extend(found.filter(|x| x.1 >= profile.plausible));
                }
            }
            sketch.of_column.push(start..sketch.matches.len());
        }
        sketch.evidence[0] = marginals.log_partition as f32;
        for pair in &profile.pairs {
            sketch.evidence[1] += sketch.support(&[pair], window.bases);
            let inner = |by: usize| profile.pair(pair.i + by, pair.j.checked_sub(by)?);
            if let (Some(second), Some(third)) = (inner(1), inner(2)) {
                sketch.evidence[2] += sketch.support(&[pair, second, third], window.bases);
            }
        }
        Ok(sketch)
    }

    /// The plausible matches of a column: the base, and the probability.
    pub fn matches(&self, column: usize) -> &[(usize, f32)] {
        &self.matches[self.of_column[column].clone()]
    }

    /// The log of the mean odds of some stacked pairs, the outermost first, over the plausible places
    /// of their two strands. Wherever a strand is not plausible, the odds count as 1.
    fn support<const N: usize>(&self, stem: &[&Pairing; N], bases: &[Base]) -> f32 {
        let mut gain = 0.0;
        for &(k, left) in self.matches(stem[0].i) {
            let Some(strand) = bases.get(k..k + N) else { break };
            let odds: [&[f32; 5]; N] = from_fn(|x| &stem[x].odds[strand[x].code()]);
            for &(l, right) in self.matches(stem[0].j).iter().filter(|x| x.0 >= k + 2 * N - 1) {
                let product: f32 = (0..N).map(|x| odds[x][bases[l - x].code()]).product();
                gain += left * right * (product - 1.0);
            }
        }
        gain.max(-0.999).ln_1p()
    }
}

