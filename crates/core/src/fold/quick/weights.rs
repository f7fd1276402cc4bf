//! The weights of the quick fold, derived from those of the exact one.
//!
//! An interior loop weighs a number for its shape, times a factor for each of its two *sides*. A
//! side is a pair with its two neighbours in the loop. Turner's rules have this form for large
//! loops. For the small ones that they tabulate, a side gets the mean energy of its loops, less half
//! the mean of all.

use crate::fold::model::{
    EnergyModel, MAX_LOOP, MIN_HAIRPIN, SMALL_LOOPS, side_3, side_5, strand_3, strand_5,
};
use crate::rna::Base;

/// The kinds of loop for which a side has a factor. Bulges share theirs with 1 x n loops.
pub(super) const BULGE: usize = 0;
pub(super) const ONE_BY_ONE: usize = 1;
pub(super) const ONE_BY_TWO: usize = 2;
pub(super) const TWO_BY_TWO: usize = 3;
pub(super) const GENERIC: usize = 4;
pub(super) const MULTI: usize = 5;
pub(super) const HAIRPIN: usize = 6;
pub(super) const KINDS: usize = 7;

/// The most unpaired bases on a strand of a loop that has a weight in [`Weights::shapes`].
pub(super) const LONGEST: usize = 5;
/// In a row of the shapes, this place follows the weights by length.
pub(super) const EXTRA: usize = LONGEST + 1;

/// By the 5' base of a pair and its neighbour, as four times the one plus the other; by kind; and by
/// whether the 3' base is G or U, and its neighbour, likewise.
pub(super) type Sides<const COUNT: usize> = [[[f32; 8]; COUNT]; 16];

/// The weights of the quick fold.
#[derive(Debug, Clone)]
pub struct Weights {
    /// The side of a pair that faces inward, and the one that faces outward.
    pub(super) sides: [Sides<KINDS>; 2],
    /// A stack. The neighbours are the bases of the inner pair.
    pub(super) stacks: Sides<1>,
    /// By the unpaired bases on the 5' and on the 3' strand. A generic loop can grow by one base on
    /// both strands any number of times. [`EXTRA`] holds the factor for that in row 0, and in row 2
    /// the weight from which a 2 x 2 loop grows.
    pub(super) shapes: [[f32; 8]; LONGEST + 1],
    /// By the number of unpaired bases.
    pub(super) hairpins: [f32; MAX_LOOP + 1],
    /// The weight of a branch that lies in no loop, over that of one in a multiloop.
    pub(super) exterior: f32,
    /// Each hairpin with a weight of its own, as its [`key`], and that weight over the usual one.
    pub(super) special: (Vec<u32>, Vec<f32>),
}

/// Up to eight bases as a number.
#[inline(always)]
pub(super) fn key(bases: &[Base]) -> u32 {
    bases.iter().rev().fold(0, |key, base| key << 4 | base.set() as u32)
}

/// The base that pairs with `left`, and is G or U if `is_late`.
pub(super) fn partner(left: usize, is_late: bool) -> Option<usize> {
    match (left, is_late) {
        (0 | 2, true) => Some(3),
        (1 | 3, true) => Some(2),
        (2, false) => Some(1),
        (3, false) => Some(0),
        _ => None,
    }
}

/// Every pair with two neighbours: its left and right base, and the neighbour of each.
fn all_sides() -> impl Iterator<Item = [usize; 4]> + Clone {
    let side = |x: usize| Some([x >> 5, partner(x >> 5, x & 16 != 0)?, x >> 2 & 3, x & 3]);
    (0..128).filter_map(side)
}

fn geometric_mean(weights: impl Iterator<Item = f32>) -> f32 {
    let (product, count) = weights.fold((1.0, 0.0), |all, x| (all.0 * f64::from(x), all.1 + 1.0));
    f64::powf(product, 1.0 / count) as f32
}

impl Weights {
    /// Derives them from those of the exact fold.
    pub fn new(model: &EnergyModel) -> Self {
        let small = |outer: [usize; 2], strands: [&[usize]; 2], inner: [usize; 2]| {
            let shape = (strands[0].len(), strands[1].len());
            let table = SMALL_LOOPS.iter().position(|&x| x == shape).expect("it is tabulated");
            let row = model.small_loops[table].row(strand_5(outer[0], strands[0], inner[0]));
            row[strand_3(inner[1], strands[1], outer[1])]
        };
        // G-U pairs are rare at the ends of helices, so the other side of a loop is never one.
        let pairs = || (0..4).map(|k| [k, 3 - k]);
        let means = Vec::from_iter(all_sides().map(|[i, j, x, y]| {
            let with = |count: usize| pairs().flat_map(move |pair| (0..count).zip([pair; 16]));
            let uneven = |(z, inner)| small([i, j], [&[x, z], &[y]], inner);
            let mirrored = |(z, inner)| small([i, j], [&[x], &[z, y]], inner);
            [
                geometric_mean(pairs().map(|inner| small([i, j], [&[x], &[y]], inner))),
                geometric_mean(with(4).map(uneven).chain(with(4).map(mirrored))),
                geometric_mean(
                    with(16).map(|(z, inner)| small([i, j], [&[x, z / 4], &[z % 4, y]], inner)),
                ),
            ]
        }));
        // Both sides of a 1 x 1 loop see the same two bases, so each such mismatch has its own mean.
        let centre = |kind: usize, mismatch: Option<[usize; 2]>| {
            let counts = |side: [usize; 4]| {
                side[0] + side[1] == 3 && mismatch.is_none_or(|x| x == side[2..])
            };
            let counted = all_sides().zip(&means).filter(|x| counts(x.0));
            geometric_mean(counted.map(|x| x.1[kind])).sqrt()
        };
        let of_mismatch = [0, 1, 2, 3].map(|x| [0, 1, 2, 3].map(|y| centre(0, Some([x, y]))));
        let of_all = [centre(1, None), centre(2, None)];

        let (mut sides, mut stacks) = ([[[[0.0; 8]; KINDS]; 16]; 2], [[[0.0; 8]; 1]; 16]);
        for ([i, j, x, y], means) in all_sides().zip(&means) {
            let centres = [of_mismatch[x][y], of_all[0], of_all[1]];
            let [one, uneven, two] = [0, 1, 2].map(|kind| means[kind] / centres[kind]);
            // From within a loop, the outward side of a pair looks like an inward one turned round.
            let views = [(&model.inner_side, [i, j, x, y]), (&model.outer_side, [j, i, y, x])];
            for (side, (exact, [i, j, x, y])) in sides.iter_mut().zip(views) {
                let own = exact[side_5(i, x)][side_3(j, y)];
                let factors = [own.bulge, one, uneven, two, own.generic, own.multi, own.terminal];
                (0..KINDS).for_each(|kind| side[4 * i + x][kind][j / 2 * 4 + y] = factors[kind]);
            }
            if partner(x, y >= 2) == Some(y) {
                stacks[4 * i + x][0][j / 2 * 4 + y] = small([i, j], [&[], &[]], [x, y]);
            }
        }

        let by_length = &model.by_longer_strand;
        let mut shapes = [[0.0; 8]; LONGEST + 1];
        let mut set = |a: usize, b: usize, weight| (shapes[a][b], shapes[b][a]) = (weight, weight);
        let closed = |strand: &[usize]| small([1, 2], [strand, &[]], [1, 2]);
        set(0, 1, closed(&[0]) / closed(&[]));
        [(0, 0), (1, 1), (1, 2), (2, 2)].into_iter().for_each(|(a, b)| set(a, b, 1.0));
        (2..=LONGEST).for_each(|b| set(0, b, by_length[b][0]));
        (3..LONGEST).for_each(|b| set(1, b, by_length[b][1]));
        set(2, 3, model.two_by_three);
        (4..=LONGEST).for_each(|b| set(2, b, by_length[b][2] * by_length[b][3]));
        let growth = (by_length[10][3] / by_length[4][3]).cbrt();
        (shapes[0][EXTRA], shapes[2][EXTRA]) = (growth, by_length[4][3] / growth);

        let inner = |[i, j, x, y]: [usize; 4]| model.inner_side[side_5(i, x)][side_3(j, y)];
        let mut hairpins = std::array::from_fn(|length| model.hairpin_of_length(length));
        hairpins[..MIN_HAIRPIN].fill(0.0);
        // The neighbours of the smallest hairpin's pair do not count.
        hairpins[MIN_HAIRPIN] *=
            geometric_mean(all_sides().map(inner).map(|x| x.bulge / x.terminal));
        let special = model.special_hairpins.iter().map(|(bases, weight)| {
            let ends = [0, bases.len() - 1, 1, bases.len() - 2].map(|at| bases[at].code());
            (key(bases), weight / (hairpins[bases.len() - 2] * inner(ends).terminal))
        });
        let branch = model.outer_side[side_5(1, 0)][side_3(2, 0)];
        let (exterior, special) = (branch.terminal / branch.multi, special.unzip());
        Self { sides, stacks, shapes, hairpins, exterior, special }
    }
}
