//! Structural support: a match is likelier if the partners of its two bases are matched too.

use super::side::{MARGIN, Side};
use crate::dp::sankoff::each_arc_match;
use crate::pairwise::matches::MatchProbabilities;
use crate::{Control, Result};

/// A pair of A and a pair of B whose ends are probable matches, all by their indices.
#[derive(Debug, Clone, Copy)]
pub(super) struct SharedPair {
    pub pairs: [usize; 2],
    pub left: usize,
    pub right: usize,
}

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

/// The support of each match. `visit` is shown each two pairs that lend some.
pub(super) fn support(
    [a, b]: &[Side; 2],
    known: &MatchProbabilities,
    control: &Control,
    mut visit: impl FnMut(SharedPair),
) -> Result<Vec<Support>> {
    let mut sums = vec![Support::default(); known.matches().len()];
    let roots = [a, b].map(|side| {
        side.pairs.pairs().iter().map(|x| (x.p as f32).sqrt().sqrt()).collect::<Vec<_>>()
    });
    let ends: Vec<[f32; 3]> = known
        .matches()
        .iter()
        .map(|x| {
            let same = a.sites[MARGIN + x.i as usize].bit & b.sites[MARGIN + x.k as usize].bit != 0;
            [x.p, x.p.sqrt(), if same { 0.0 } else { x.p }]
        })
        .collect();
    let plausible = |i, k| known.position(i, k).is_some();
    each_arc_match([&a.pairs, &b.pairs], known.band(), control, plausible, 0, |(x, p), (y, q)| {
        let Some((left, right)) = known.position(p.i, q.i).zip(known.position(p.j, q.j)) else {
            return;
        };
        visit(SharedPair { pairs: [x, y], left, right });
        let root = roots[0][x] * roots[1][y];
        let mean = root * root;
        for (here, there) in [(left, right), (right, left)] {
            let (sum, [p, root_p, differing]) = (&mut sums[here], ends[there]);
            sum.strong += mean * mean * p;
            sum.plain += mean * p;
            sum.weak += root * p;
            sum.hopeful += mean * root_p;
            sum.covarying += mean * differing;
        }
    })?;
    Ok(sums)
}

/// What one RNA's pairs imply for the other, whatever that one folds into. For each base of the
/// first: how much of its pairing leads to a matched partner whose counterpart is of each kind.
pub(super) struct Projection {
    /// By the code of a base: the share in which the counterpart can pair with it. Then the total.
    pub pairable: Vec<[f32; 6]>,
    /// By the codes of a base and the next: the share in which both can pair, stacked.
    pub stackable: Vec<[f32; 16]>,
}

/// The projection of side `from` onto the other.
pub(super) fn projection(sides: &[Side; 2], known: &MatchProbabilities, from: usize) -> Projection {
    const CAN_PAIR: [[f32; 4]; 5] =
        [[0., 0., 0., 1.], [0., 0., 1., 0.], [0., 1., 0., 1.], [1., 0., 1., 0.], [0.; 4]];
    let (own, other) = (&sides[from], &sides[1 - from]);
    // For each base, its counterpart's code and that of the base before the counterpart.
    let mut counterparts = vec![[0.0; 25]; own.len()];
    for found in known.matches() {
        let (j, l) = if from == 0 { (found.i, found.k) } else { (found.k, found.i) };
        let [before, at] =
            [MARGIN - 1, MARGIN].map(|offset| usize::from(other.sites[l as usize + offset].code));
        counterparts[j as usize][at * 5 + before] += found.p;
    }
    let offers: Vec<([f32; 6], [f32; 16])> = counterparts
        .iter()
        .map(|kinds| {
            let (mut pairable, mut stackable) = ([0.0; 6], [0.0; 16]);
            for at in 0..5 {
                let (mut total, mut next) = (0.0, [0.0; 4]);
                for before in 0..5 {
                    total += kinds[at * 5 + before];
                    (0..4).for_each(|code| {
                        next[code] += kinds[at * 5 + before] * CAN_PAIR[before][code]
                    });
                }
                pairable[5] += total;
                for code in 0..4 {
                    pairable[code] += total * CAN_PAIR[at][code];
                    (0..4).for_each(|second| {
                        stackable[code * 4 + second] += CAN_PAIR[at][code] * next[second]
                    });
                }
            }
            (pairable, stackable)
        })
        .collect();
    let mut projection =
        Projection { pairable: vec![[0.0; 6]; own.len()], stackable: vec![[0.0; 16]; own.len()] };
    for pair in own.pairs.pairs() {
        for (i, j) in [(pair.i, pair.j), (pair.j, pair.i)] {
            (0..6).for_each(|x| projection.pairable[i][x] += pair.p as f32 * offers[j].0[x]);
            (0..16).for_each(|x| projection.stackable[i][x] += pair.p as f32 * offers[j].1[x]);
        }
    }
    projection
}
