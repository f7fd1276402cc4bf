//! The features of each probable match, which the networks weigh in every round after the first.

use super::helices;
use super::side::{MARGIN, Side, Site};
use super::summary::Summary;
use super::support::{Projection, Support, projection};
use crate::network::{Batch, log2};
use crate::pairwise::matches::MatchProbabilities;

/// The inputs of a round's network for cells. `docs/posterior.md` defines them.
pub const CELL_FEATURES: [&str; 37] = [
    "log_p",
    "root_p",
    "p_beside",
    "matched",
    "same",
    "transition",
    "same_gc",
    "same_beside",
    "same_2_away",
    "same_before",
    "same_after",
    "run",
    "alike_paired",
    "alike_unpaired",
    "opposed",
    "unpaired",
    "alike_beside",
    "strong",
    "plain",
    "weak",
    "hopeful",
    "covarying",
    "support_before",
    "support_after",
    "support_2_away",
    "unique",
    "conserved",
    "pairable",
    "unpairable",
    "stackable",
    "identity",
    "certainty",
    "agreement",
    "same_unpaired",
    "same_a",
    "purines",
    "motif",
];

/// The indices of the matches before and after each match on its diagonal. One more entry, the last,
/// stands for none.
pub(super) fn neighbours(known: &MatchProbabilities) -> Vec<[usize; 2]> {
    let count = known.matches().len();
    let mut beside = vec![[count; 2]; count + 1];
    for (index, found) in known.matches().iter().enumerate() {
        if let Some(next) = known.find(found.i as usize + 1, found.k as usize + 1) {
            (beside[index][1], beside[next][0]) = (next, index);
        }
    }
    beside
}

/// [`CELL_FEATURES`] of each match, and then as many of its `helices` as fill the `WIDTH`. Swapping
/// the RNAs changes none of the first.
pub(super) fn features<const WIDTH: usize>(
    sides: &[Side; 2],
    known: &MatchProbabilities,
    beside: &[[usize; 2]],
    support: &[Support],
    summary: &Summary,
    helices: &[helices::Features],
) -> Batch {
    let [a, b] = sides;
    let projections = [0, 1].map(|from| projection(sides, known, from));
    let mut offered = [vec![1e-2; a.len()], vec![1e-2; b.len()]];
    for (found, support) in known.matches().iter().zip(support) {
        offered[0][found.i as usize] += support.hopeful;
        offered[1][found.k as usize] += support.hopeful;
    }
    let offered =
        offered.map(|sums| sums.into_iter().map(|sum: f32| 1.0 / sum.sqrt()).collect::<Vec<_>>());
    let values: Vec<[f32; 2]> = known
        .matches()
        .iter()
        .zip(support)
        .map(|(found, support)| [found.p.sqrt(), support.plain.min(1.0).sqrt()])
        .chain([[0.0; 2]])
        .collect();

    Batch::from_fn(known.matches().len(), |index| -> [f32; WIDTH] {
        let (found, support) = (known.matches()[index], support[index]);
        let (i, k) = (found.i as usize, found.k as usize);
        let (xs, ys) = (&a.sites[MARGIN + i - 1..][..3], &b.sites[MARGIN + k - 1..][..3]);
        let (x, y) = (&xs[1], &ys[1]);
        let (same, both) = (f32::from(x.bit & y.bit != 0), x.bit | y.bit);
        let (before, after) = (equal(x.before & y.before), equal(x.after & y.after));
        let count = |equal: u32| (equal.wrapping_mul(0x1111_1111) >> 28) as f32;
        let run = |equal: u32| (equal ^ 0x1111_1111).trailing_zeros() / 4;
        let alike = |x: &Site, y: &Site| {
            x.roots[0] * y.roots[0] + x.roots[1] * y.roots[1] + x.roots[2] * y.roots[2]
        };
        let [previous, next] = beside[index];
        let (from_a, from_b) = (implied(&projections[0], i, ys), implied(&projections[1], k, xs));
        let common: [f32; CELL_FEATURES.len()] = [
            log2(found.p) / 8.0 + 1.0,
            values[index][0],
            values[previous][0] + values[next][0],
            summary.matched[0][i] + summary.matched[1][k] - 1.5,
            same,
            f32::from(both == 0b0101 || both == 0b1010),
            same * f32::from(both & 0b0110 != 0),
            ((before & 1) + (after & 1)) as f32 - 1.0,
            ((before >> 4 & 1) + (after >> 4 & 1)) as f32 - 1.0,
            count(before) / 3.0 - 1.0,
            count(after) / 3.0 - 1.0,
            same * (run(before) + run(after)) as f32 / 5.0,
            x.roots[0] * y.roots[0] + x.roots[1] * y.roots[1],
            x.roots[2] * y.roots[2],
            x.roots[0] * y.roots[1] + x.roots[1] * y.roots[0],
            x.roots[2] + y.roots[2] - 1.0,
            alike(&xs[0], &ys[0]) + alike(&xs[2], &ys[2]) - 1.0,
            support.strong.min(1.0).sqrt(),
            log2(1.0 + 100.0 * support.plain.min(1.0)) / 4.0,
            support.weak.min(2.0).sqrt(),
            support.hopeful.min(2.0).sqrt(),
            support.covarying.min(1.0).sqrt(),
            values[previous][1],
            values[next][1],
            values[beside[previous][0]][1] + values[beside[next][1]][1],
            support.hopeful * offered[0][i] * offered[1][k],
            (summary.conserved[0][i] + summary.conserved[1][k]).min(2.0),
            (from_a[0] + from_b[0]).min(2.0),
            (from_a[1] + from_b[1]).min(2.0),
            (from_a[2] + from_b[2]).min(2.0),
            summary.identity,
            summary.certainty,
            summary.agreement,
            same * x.roots[2] * y.roots[2],
            same * f32::from(both == 1),
            same * f32::from(both & 0b0101 != 0),
            // Equal neighbours within unpaired stretches.
            (before & 1) as f32 * xs[0].roots[2] * ys[0].roots[2]
                + (after & 1) as f32 * xs[2].roots[2] * ys[2].roots[2],
        ];
        let mut all = [0.0; WIDTH];
        let (first, rest) = all.split_at_mut(common.len());
        first.copy_from_slice(&common);
        if !rest.is_empty() {
            rest.copy_from_slice(&helices[index]);
        }
        all
    })
}

/// How much of the pairing of base `i` the base amid `others` could share, could not, and could
/// share together with its next base.
#[inline(always)]
fn implied(projection: &Projection, i: usize, others: &[Site]) -> [f32; 3] {
    let (code, next) = (usize::from(others[1].code), usize::from(others[2].code));
    let pairable = &projection.pairable[i];
    let stackable = if code | next < 4 { projection.stackable[i][code * 4 + next] } else { 0.0 };
    [pairable[code], pairable[5] - pairable[code], stackable]
}

/// The lowest bit of each group of four, set if any bit of the group is.
#[inline(always)]
fn equal(groups: u32) -> u32 {
    let pairs = groups | groups >> 2;
    (pairs | pairs >> 1) & 0x1111_1111
}
