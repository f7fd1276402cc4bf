//! Ambiguous bases, such as N. The training families have too few for the networks to learn what
//! they mean, so a fixed rule replaces the networks' weights there.

use crate::dp::Mode;
use crate::dp::crf::{Boundary, CLASSES, Field};
use crate::rna::Base;

/// The share of equal bases that is assumed in weighing a partly known base, such as R.
const IDENTITY: f32 = 0.7;
/// Added to a log weight to make something a last resort. Anchors and bands may still require it.
const LAST_RESORT: f32 = -15.0;

pub(super) fn is_unknown(base: Base) -> bool {
    base.code() == Base::AMBIGUOUS
}

/// How much likelier two bases are as relatives than by chance. For an N, that is 1.
fn odds(x: Base, y: Base) -> f32 {
    let count = |set: usize| set.count_ones() as f32;
    let equal = count(x.set() & y.set()) / (count(x.set()) * count(y.set()));
    4.0 * (equal * IDENTITY + (1.0 - equal) * (1.0 - IDENTITY) / 3.0)
}

/// Weighs the matches and gaps of ambiguous bases. `penalty` is the cost of aligning any base.
pub(super) fn weigh(field: &mut Field, [a, b]: [&[Base]; 2], penalty: f32) {
    let (band, factor) = (field.band, (-2.0 * penalty).exp());
    let unknown_in_b = Vec::from_iter((0..b.len()).filter(|&k| is_unknown(b[k])));
    for (i, &base) in a.iter().enumerate() {
        let mut set = |k: usize| {
            let weight = &mut field.matches[band.index(i + 1, k + 1)];
            // A match that an earlier round has dropped stays so.
            if *weight > 0.0 {
                *weight = factor * odds(base, b[k]);
            }
        };
        let partners = band.partners(i);
        if is_unknown(base) {
            partners.for_each(set);
        } else {
            let first = unknown_in_b.partition_point(|&k| k < partners.start);
            unknown_in_b[first..].iter().take_while(|&&k| k < partners.end).for_each(|&k| set(k));
        }
    }
    for (bases, boundaries) in [a, b].into_iter().zip(&mut field.boundaries) {
        let mut start = 0;
        for run in bases.chunk_by(|&x, &y| is_unknown(x) == is_unknown(y)) {
            let end = start + run.len();
            if is_unknown(run[0]) {
                let is_inner = start > 0 && end < bases.len();
                weigh_run(&mut boundaries[start..=end], is_inner, field.mode, penalty);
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
