//! What the networks see of a pair of columns. `docs/consensus.md` explains the names.

use super::candidates::{Candidates, Rivals};
use super::columns::{Columns, PAIRS};

/// The features of a pair that need no fold of the alignment.
#[rustfmt::skip]
pub const PAIR_FEATURES: [&str; 44] = [
    "able", "mismatched", "one_gap", "present", "strong", "wobble", "single", "double", "kinds",
    "beyond_chance", "conserved_5", "conserved_3", "filled", "p", "root_p", "fourth_p", "most_p",
    "rival_5", "rival_3", "paired", "span", "tight",
    "outer_able", "outer_double", "outer_root", "inner_able", "inner_double", "inner_root",
    "outside_able", "inside_able", "helix_mismatched", "helix_single", "helix_double", "helix_root",
    "helix_strong", "uneven", "near_conserved",
    "rows", "two_rows", "identity", "columns", "gc", "all_paired", "all_sure",
];

/// The further features of the second round, from the fold of the alignment.
#[rustfmt::skip]
pub const FOLD_FEATURES: [&str; 18] = [
    "q", "log_q", "bonus", "outer_q", "inner_q", "outside_q", "inside_q", "helix_bonus",
    "q_rival_5", "q_rival_3", "q_paired", "q_paired_outside", "q_paired_inside",
    "q_all_paired", "q_all_sure", "all_double", "all_mismatched", "all_agree",
];

/// The further features of a pair that crosses the nested structure.
#[rustfmt::skip]
pub const KNOT_FEATURES: [&str; 22] = [
    "taken_5", "taken_3", "outside_free", "inside_free", "helix_taken", "nested_p", "helix_nested_p",
    "in_hairpin_5", "in_hairpin_3", "in_exterior", "loop_5", "loop_3", "crossed", "crossed_p",
    "abuts", "score", "score_lead", "score_best", "helix_wobble", "helix_conserved",
    "all_free", "taken_double",
];

pub(super) type PairFeatures = [f32; PAIR_FEATURES.len()];

/// Sums along a helix count each further pair this much less.
pub(super) const FADE: f32 = 0.8;

pub(super) fn of_pairs(columns: &Columns, candidates: &Candidates) -> Vec<PairFeatures> {
    let (all, width) = (&candidates.all, columns.width());
    let conserved = Vec::from_iter((0..width).map(|column| columns.conservation(column)));
    let near = |column: usize| {
        let around = &conserved[column.saturating_sub(3)..width.min(column + 4)];
        around.iter().sum::<f32>() / around.len() as f32
    };
    let near = Vec::from_iter((0..width).map(near));
    let rivals = Rivals::new(width, all, |index| all[index].own[0]);
    let values = Vec::from_iter(all.iter().map(|pair| {
        let (tally, [single, double]) = (&pair.tally, pair.tally.covariation());
        [tally.able, tally.mismatched, single, double, pair.own[1], tally.kinds[2] + tally.kinds[3]]
    }));
    let along = candidates.along(&values, FADE);

    let rows = 1.0 / columns.weights.iter().map(|x| x * x).sum::<f32>();
    let mean = |sum: f32| sum / width.max(1) as f32;
    let differing = mean(conserved.iter().map(|x| 1.0 - x).sum()) * rows / (rows - 1.0).max(0.5);
    let gc = mean(columns.shares.iter().map(|x| x[1] + x[2]).sum());
    let [all_paired, all_sure] = rivals.means();
    // Alignments beyond those that the networks were fitted on count as the largest of those.
    let (many, long) = (rows.min(40.0).ln() / 2.0 - 1.0, (width.clamp(30, 500) as f32).ln() - 4.7);
    let skipped = |column: usize| match columns.places.get(column.wrapping_add(1)) {
        Some(next) if column < width => f32::from(next - columns.places[column] > 1),
        _ => 0.0,
    };

    let features = |(index, pair): (usize, &super::candidates::Candidate)| {
        let (i, j, tally, [p, root, fourth, most]) = (pair.i, pair.j, &pair.tally, pair.own);
        let [able, mismatched, single, double, _, strong] = values[index];
        let by_chance: f32 =
            PAIRS.iter().map(|&(x, y)| columns.shares[i][x] * columns.shares[j][y]).sum();
        let [outer, inner] =
            candidates.stacked[index].map(|x| x.map_or([0.0; 6], |x| values[x as usize]));
        let [outside, inside] = along[index];
        let helix = |x: usize| outside[x] + inside[x];
        #[rustfmt::skip]
        let features = [
            able, 2.0 * mismatched, 2.0 * tally.one_gap, tally.present.max(0.5), strong,
            tally.kinds[4] + tally.kinds[5], 2.0 * single, 2.0 * double,
            tally.kinds[..4].iter().map(|&x| f32::from(x > 0.0)).sum::<f32>() / 2.0,
            2.0 * (able / (able + mismatched).max(1e-6) - by_chance),
            2.0 * conserved[i] - 1.0, 2.0 * conserved[j] - 1.0,
            columns.filled[i] * columns.filled[j], 2.0 * p, 2.0 * root, 2.0 * fourth, most,
            rivals.best_other(i, p).sqrt(), rivals.best_other(j, p).sqrt(),
            rivals.sum(i) + rivals.sum(j) - 1.0,
            ((j - i).min(400) as f32).sqrt().sqrt() - 2.3, (8.0 - (j - i) as f32).max(0.0) / 3.0,
            outer[0], 2.0 * outer[3], outer[4], inner[0], 2.0 * inner[3], inner[4],
            outside[0] / 2.0, inside[0] / 2.0, helix(1), helix(2), helix(3), helix(4) / 2.0,
            helix(5) / 2.0,
            skipped(i) + skipped(j) + skipped(i.wrapping_sub(1)) + skipped(j - 1),
            2.0 * (near[i] + near[j]) - 3.0,
            many, f32::from(rows < 2.5), 1.0 - 3.0 * differing.min(0.7), long, 5.0 * gc - 2.5,
            4.0 * all_paired - 2.0, 4.0 * all_sure - 1.5,
        ];
        features
    };
    all.iter().enumerate().map(features).collect()
}

/// The features of the candidates with these `indices`, given the `bonus` that each candidate had
/// in the fold of the alignment, and its probability `q` there.
pub(super) fn of_fold(
    width: usize,
    candidates: &Candidates,
    bonus: &[f32],
    q: &[f32],
    indices: &[usize],
) -> Vec<[f32; FOLD_FEATURES.len()]> {
    let (all, rivals) = (&candidates.all, Rivals::new(width, &candidates.all, |index| q[index]));
    let values = Vec::from_iter(q.iter().zip(bonus).map(|(&q, &bonus)| [q, bonus]));
    let along = candidates.along(&values, FADE);
    let [all_paired, all_sure] = rivals.means();
    let mut sums = [1e-3, 0.0, 0.0, 0.0];
    for &index in indices {
        let pair = &all[index];
        let terms = [1.0, pair.tally.covariation()[1], pair.tally.mismatched, pair.own[0]];
        (0..4).for_each(|x| sums[x] += q[index] * terms[x]);
    }
    let features = |&index: &usize| {
        let (i, j, own) = (all[index].i, all[index].j, q[index]);
        let [outer, inner] = candidates.stacked[index].map(|x| x.map_or(0.0, |x| q[x as usize]));
        let [outside, inside] = along[index];
        let beside = |a: usize, b: usize| rivals.sum(a) + rivals.sum(b) - 1.0;
        #[rustfmt::skip]
        let features = [
            2.0 * own, ((own + 1e-3) / (1.002 - own)).ln() / 3.0, bonus[index] / 2.0, outer, inner,
            outside[0] / 2.0, inside[0] / 2.0, (outside[1] + inside[1]) / 6.0,
            rivals.best_other(i, own).sqrt(), rivals.best_other(j, own).sqrt(),
            beside(i, j), beside(i.wrapping_sub(1), j + 1), beside(i + 1, j - 1),
            4.0 * all_paired - 2.0, 4.0 * all_sure - 1.5,
            4.0 * sums[1] / sums[0], 8.0 * sums[2] / sums[0], 4.0 * sums[3] / sums[0] - 2.0,
        ];
        features
    };
    indices.iter().map(features).collect()
}

/// Two lists of features as one.
#[inline]
pub(super) fn joined<const N: usize>(first: &[f32], second: &[f32]) -> [f32; N] {
    let mut all = [0.0; N];
    all[..first.len()].copy_from_slice(first);
    all[first.len()..].copy_from_slice(second);
    all
}
