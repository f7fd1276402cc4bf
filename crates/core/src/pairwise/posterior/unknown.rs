//! Ambiguous bases, such as N. The training families have too few for the networks to learn what
//! they mean, so a fixed rule replaces the networks' weights there.

use crate::dp::Mode;
use crate::dp::crf::{Boundary, CLASSES, MatchWeights, SLAB, Slab};
use crate::rna::Base;
use crate::simd::Level;

/// The share of equal bases that is assumed in weighing a partly known base, such as R.
const IDENTITY: f32 = 0.7;
/// Added to a log weight to make something a last resort. Anchors and bands may still require it.
const LAST_RESORT: f32 = -15.0;

/// Added to the log weight of a long insertion at an end of a run.
const AT_A_RUN: f32 = 1.5;

pub(super) fn is_unknown(base: Base) -> bool {
    base.code() == Base::AMBIGUOUS
}

/// By their sets, how much likelier two bases are as relatives than by chance. For an N, that is 1.
const ODDS: [[f32; 16]; 16] = {
    let (mut all, mut both) = ([[0.0; 16]; 16], 0_usize);
    while both < 15 * 15 {
        let (x, y) = (1 + both / 15, 1 + both % 15);
        let equal = (x & y).count_ones() as f32 / (x.count_ones() * y.count_ones()) as f32;
        all[x][y] = 4.0 * (equal * IDENTITY + (1.0 - equal) * (1.0 - IDENTITY) / 3.0);
        both += 1;
    }
    all
};

/// The weights that the networks gave to `matches`, but with the rule for ambiguous bases.
pub(super) struct WithUnknown<'a> {
    pub matches: &'a dyn MatchWeights,
    pub bases: [&'a [Base]; 2],
    /// The cost of aligning any base.
    pub penalty: f32,
}

impl MatchWeights for WithUnknown<'_> {
    fn fill(&self, slab: &Slab, weights: &mut [f32], level: Level) {
        self.matches.fill(slab, weights, level);
        let ([a, b], factor) = (self.bases, (-2.0 * self.penalty).exp());
        // The cell of a match lies one row and one column beyond its bases.
        let rows = slab.rows.start.max(1)..slab.rows.end.min(a.len() + 1);
        let columns =
            slab.first.saturating_sub(rows.end)..(slab.first + SLAB).saturating_sub(rows.start);
        let in_b = b.get(columns.start..columns.end.min(b.len())).unwrap_or_default();
        let any_in_b = in_b.iter().fold(false, |any, base| any | !base.set().is_power_of_two());
        for row in rows.filter(|row| any_in_b || is_unknown(a[row - 1])) {
            for step in 0..SLAB {
                let Some(&other) = b.get((slab.first + step).wrapping_sub(row + 1)) else {
                    continue;
                };
                let weight = &mut weights[step * slab.rows.len() + row - slab.rows.start];
                // A match that an earlier round has dropped stays so.
                if (is_unknown(a[row - 1]) || is_unknown(other)) && *weight > 0.0 {
                    *weight = factor * ODDS[a[row - 1].set()][other.set()];
                }
            }
        }
    }
}

/// Weighs the gaps of ambiguous bases. `penalty` is the cost of aligning any base.
pub(super) fn weigh_gaps(
    all: &mut [Vec<Boundary>; 2],
    bases: [&[Base]; 2],
    mode: Mode,
    penalty: f32,
) {
    for (bases, boundaries) in bases.into_iter().zip(all) {
        let mut start = 0;
        for run in bases.chunk_by(|&x, &y| is_unknown(x) == is_unknown(y)) {
            let end = start + run.len();
            if is_unknown(run[0]) {
                let is_inner = start > 0 && end < bases.len();
                weigh_run(&mut boundaries[start..=end], is_inner, mode, penalty);
            }
            start = end;
        }
    }
}

/// Weighs the `boundaries` from before a run of ambiguous bases to after it.
fn weigh_run(boundaries: &mut [Boundary], is_inner: bool, mode: Mode, penalty: f32) {
    let length = boundaries.len() - 1;
    let avoid = |weights: &mut [f32; CLASSES]| *weights = weights.map(|x| x + LAST_RESORT);
    // Nothing tells one place in the run from another, and the gaps at all of them together would
    // outweigh the alignment without any. So a gap that the lengths require lies at an end of it.
    for boundary in &mut boundaries[1..length] {
        avoid(&mut boundary.open);
        avoid(&mut boundary.site);
    }
    if is_inner {
        // The length of a run is often arbitrary, as between two contigs, so a surplus of any size
        // costs one gap.
        boundaries[..length].iter_mut().for_each(|x| x.extend = [-penalty; CLASSES]);
        // For the same reason, missing bases belong to the run rather than to its flanks. They may be
        // many, so this is for the class of long gaps.
        [0, length].into_iter().for_each(|end| boundaries[end].site[CLASSES - 1] += AT_A_RUN);
    } else {
        // At an end of the RNA, a surplus overhangs.
        avoid(&mut boundaries[0].open);
    }
    if mode == Mode::Local {
        // A local alignment may cross the run, but the run is no evidence for one.
        boundaries[..length].iter_mut().for_each(|x| x.begin += LAST_RESORT);
        boundaries[1..].iter_mut().for_each(|x| x.end += LAST_RESORT);
    }
}
