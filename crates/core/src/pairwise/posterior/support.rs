//! Structural support: a match is likelier if the partners of its two bases are matched too.

use super::shared::{SharedPair, each_shared};
use super::side::Side;
use crate::pairwise::matches::MatchProbabilities;
use crate::{Control, Result};

/// Sums over the pairs `(i, j)` of A and `(k, l)` of B at one match `(i, k)`, in either direction.
/// With `q` the geometric mean of their probabilities, and `P` the probability of matching `(j, l)`:
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Support {
    /// `q² P`
    pub strong: f32,
    /// `q P`
    pub plain: f32,
    /// `sqrt(q) P`
    pub weak: f32,
    /// `q sqrt(P)`
    pub hopeful: f32,
    /// `q P` where the bases at `j` and `l` differ.
    pub covarying: f32,
}

/// The support of each match. `visit` is shown the pairs that lend some.
#[inline(always)]
pub(super) fn support(
    [a, b]: [&Side; 2],
    known: &MatchProbabilities,
    control: &Control,
    mut visit: impl FnMut(&[SharedPair]),
) -> Result<Vec<Support>> {
    let matches = known.matches();
    // For each match, the first four sums and the last.
    let mut sums = vec![([0.0_f32; 4], 0.0); matches.len()];
    each_shared(
        [&a.pairs, &b.pairs],
        known,
        control,
        #[inline(always)]
        |all| {
            for &SharedPair { pairs: [x, y], left, right } in all {
                let root = a.roots[x as usize] * b.roots[y as usize];
                let mean = root * root;
                let factors = [mean * mean, mean, root, mean];
                for (here, there) in [(left, right), (right, left)] {
                    let (there, sum) = (&matches[there as usize], &mut sums[here as usize]);
                    let terms = [there.p, there.p, there.p, there.p.sqrt()];
                    sum.0 = std::array::from_fn(|x| sum.0[x] + factors[x] * terms[x]);
                    let same =
                        a.sites[1 + there.i as usize].bit & b.sites[1 + there.k as usize].bit;
                    sum.1 += f32::from(same == 0) * mean * there.p;
                }
            }
            visit(all);
        },
    )?;
    let named = |([strong, plain, weak, hopeful], covarying): ([f32; 4], f32)| Support {
        strong,
        plain,
        weak,
        hopeful,
        covarying,
    };
    Ok(sums.into_iter().map(named).collect())
}

/// What one RNA's pairs imply for the other, whatever that one folds into. For a base of the first:
/// how much of its pairing leads to a matched partner whose counterpart is of each kind.
///
/// Places 0 to 15 are by [`Site::with_next`](super::sites::Site): the share in which a base and the
/// next can pair, stacked, with the counterpart and the base before it. From [`PAIRABLE`], places are
/// by the code of a base: the share in which that can pair with the counterpart.
pub(super) type Projection = [f32; 24];
pub(super) const PAIRABLE: usize = 17;
pub(super) const TOTAL: usize = 22;

/// What a counterpart offers, by [`Site::with_previous`](super::sites::Site).
const OFFERS: [Projection; 32] = {
    const CAN_PAIR: [[f32; 4]; 5] =
        [[0., 0., 0., 1.], [0., 0., 1., 0.], [0., 1., 0., 1.], [1., 0., 1., 0.], [0.; 4]];
    let (mut all, mut step) = ([[0.0; 24]; 32], 0);
    while step < 25 * 16 {
        let (kind, code, next) = (step / 16, step / 4 % 4, step % 4);
        all[kind][4 * code + next] = CAN_PAIR[kind / 5][code] * CAN_PAIR[kind % 5][next];
        all[kind][PAIRABLE + code] = CAN_PAIR[kind / 5][code];
        all[kind][TOTAL] = 1.0;
        step += 1;
    }
    all
};

#[inline(always)]
fn add(sums: &mut Projection, factor: f32, terms: &Projection) {
    *sums = std::array::from_fn(|x| sums[x] + factor * terms[x]);
}

/// For each base of A and of B, its projection onto the other.
#[inline(always)]
pub(super) fn projections(sides: [&Side; 2], known: &MatchProbabilities) -> [Vec<Projection>; 2] {
    let [mut offers, mut all] = [(); 2].map(|()| sides.map(|side| vec![[0.0; 24]; side.len()]));
    for found in known.matches() {
        let (i, k) = (found.i as usize, found.k as usize);
        for (side, own, other) in [(0, i, k), (1, k, i)] {
            let kind = sides[1 - side].sites[1 + other].with_previous;
            add(&mut offers[side][own], found.p, &OFFERS[usize::from(kind % 32)]);
        }
    }
    for side in 0..2 {
        for (i, j, p) in sides[side].pairs.iter() {
            add(&mut all[side][i as usize], p, &offers[side][j as usize]);
            add(&mut all[side][j as usize], p, &offers[side][i as usize]);
        }
    }
    all
}
