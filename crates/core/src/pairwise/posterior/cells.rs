//! The features of each probable match, which the networks weigh in every round after the first.

use std::ops::Range;

use super::helices::{self, Helices};
use super::side::Side;
use super::sites::Site;
use super::summary::Summary;
use super::support::{PAIRABLE, Projection, Support, TOTAL, projections, support};
use crate::network::{BLOCK, Plane, log2};
use crate::pairwise::matches::{MatchProbabilities, kept};
use crate::{Control, Result};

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

/// In choosing the matches to weigh, a probability counts once more for each unit of a helix's strength,
/// and this many times more for a unit of support.
const HOPE: f32 = 50.0;

/// All that the features of the probable matches are made from.
pub(super) struct Cells<'a> {
    sides: [&'a Side; 2],
    known: &'a MatchProbabilities,
    /// The indices of the matches before and after each match on its diagonal. One more entry, the
    /// last, stands for none.
    beside: Vec<[u32; 2]>,
    support: Vec<Support>,
    /// For each match, and for none, the square roots of its probability and of its plain support.
    roots: Vec<[f32; 2]>,
    projections: [Vec<Projection>; 2],
    pub summary: Summary,
    helices: Option<helices::Evidence>,
    /// The matches that are worth weighing, and their indices among the known ones.
    pub weighed: MatchProbabilities,
    indices: Vec<u32>,
}

/// The values that are looked up for each match of a block. The rest is then done in vectors.
struct Gathered {
    /// The roots of both bases, and the bases that are equal before and after them.
    roots: [[Plane; 3]; 2],
    equal: [[u32; BLOCK]; 2],
    /// The bits that both bases have, and those that either has.
    bits: [[u32; BLOCK]; 2],
    /// Of the bases before and after: the products of the roots for being unpaired.
    unpaired: [Plane; 2],
}

/// Where a feature is among [`CELL_FEATURES`].
macro_rules! place {
    ($name:literal) => {
        const { place_of($name) }
    };
}

const fn place_of(name: &str) -> usize {
    let mut place = 0;
    while !CELL_FEATURES[place].eq_ignore_ascii_case(name) {
        place += 1;
    }
    place
}

impl<'a> Cells<'a> {
    /// The features of helices are made only if the RNAs are `distant`. A match is worth weighing
    /// if its probability, raised by what structure says for it, is `least` or more.
    pub fn new(
        sides: [&'a Side; 2],
        known: &'a MatchProbabilities,
        distant: bool,
        least: f32,
        control: &Control,
    ) -> Result<Self> {
        let (matches, index) = (known.matches(), known.index());
        let task = || format!("weighing {} probable matches", matches.len());
        control.require(
            200 * matches.len() as u64,
            task,
            "use a band `band` or anchors `anchors`",
        )?;
        let none = matches.len() as u32;
        let mut beside = vec![[none; 2]; matches.len() + 1];
        for (found, number) in matches.iter().zip(0..) {
            let next = index.get(found.i + 1, found.k + 1);
            (beside[number as usize][1], beside[next as usize][0]) = (next, number);
        }
        beside[matches.len()] = [none; 2];
        control.level.compiled(
            #[inline(always)]
            || {
                let mut helices = distant.then(|| Helices::new(sides, known, &beside));
                let support = support(sides, known, control, |shared| {
                    helices.iter_mut().for_each(|helices| helices.visit(shared))
                })?;
                let helices = helices.map(|helices| helices.evidence(control)).transpose()?;
                let mut roots = vec![[0.0; 2]; matches.len() + 1];
                for (roots, (found, support)) in roots.iter_mut().zip(matches.iter().zip(&support))
                {
                    *roots = [found.p, support.plain];
                }
                roots.as_flattened_mut().iter_mut().for_each(|x| *x = at_most(*x, 1.0).sqrt());
                let (summary, projections) =
                    (Summary::new(sides, known, &support), projections(sides, known));
                let is_hopeful = |&index: &u32| {
                    let index = index as usize;
                    let helix = helices.as_ref().map_or(0.0, |x| x.strength(index));
                    matches[index].p * (1.0 + HOPE * support[index].hopeful + helix) >= least
                };
                let indices = kept(&Vec::from_iter(0..none), is_hopeful);
                let weighed = known.chosen(&indices);
                Ok(Self {
                    sides,
                    known,
                    beside,
                    support,
                    roots,
                    projections,
                    summary,
                    helices,
                    weighed,
                    indices,
                })
            },
        )
    }

    /// [`CELL_FEATURES`] of one block of the weighed matches, and then any features of helices. Swapping the
    /// RNAs changes none of the first.
    #[inline(always)]
    pub fn features(&self, items: Range<usize>, planes: &mut [Plane]) {
        let (own, further) = planes.split_first_chunk_mut().expect("there is a plane for each");
        finish(&self.gather(items.clone(), own), own);
        for (plane, value) in own[place!("identity")..].iter_mut().zip(self.summary.overall) {
            *plane = [value; BLOCK];
        }
        if let Some(helices) = &self.helices {
            helices.features(self.known.matches(), &self.indices[items], further);
        }
    }

    /// Features that need no more than a function of their own go straight to their planes.
    #[inline(always)]
    fn gather(&self, items: Range<usize>, planes: &mut [Plane; CELL_FEATURES.len()]) -> Gathered {
        let mut all = Gathered {
            roots: [[[0.0; BLOCK]; 3]; 2],
            equal: [[0; BLOCK]; 2],
            bits: [[0; BLOCK]; 2],
            unpaired: [[0.0; BLOCK]; 2],
        };
        let ([a, b], Summary { matched, conserved, rarity, .. }) = (self.sides, &self.summary);
        let matches = &self.weighed.matches()[items.clone()];
        for (at, found) in (0..BLOCK).zip(matches) {
            let (xs, ys) = (&a.sites[found.i as usize..][..3], &b.sites[found.k as usize..][..3]);
            let (x, y) = (&xs[1], &ys[1]);
            for root in 0..3 {
                (all.roots[0][root][at], all.roots[1][root][at]) = (x.roots[root], y.roots[root]);
            }
            (all.equal[0][at], all.equal[1][at]) = (x.before & y.before, x.after & y.after);
            (all.bits[0][at], all.bits[1][at]) = ((x.bit & y.bit).into(), (x.bit | y.bit).into());
            let product = |site: usize, root: usize| xs[site].roots[root] * ys[site].roots[root];
            (all.unpaired[0][at], all.unpaired[1][at]) = (product(0, 2), product(2, 2));
            planes[place!("alike_beside")][at] =
                (product(0, 0) + product(0, 1)) + (product(2, 0) + product(2, 1));
            // How much of one base's pairing the other could share, how much there is, and how much it
            // could share together with its next base.
            let implied = |projection: &Projection, other: &Site| {
                let pairable = projection[PAIRABLE + usize::from(other.code.min(4))];
                [pairable, projection[TOTAL], projection[usize::from(other.with_next.min(16))]]
            };
            let from_a = implied(&self.projections[0][found.i as usize], y);
            let from_b = implied(&self.projections[1][found.k as usize], x);
            (0..3).for_each(|x| planes[place!("pairable") + x][at] = from_a[x] + from_b[x]);
        }
        for ((at, found), &index) in (0..BLOCK).zip(matches).zip(&self.indices[items]) {
            let (support, beside) = (&self.support[index as usize], self.beside[index as usize]);
            let (i, k) = (1 + found.i as usize, 1 + found.k as usize);
            let (previous, next) = (beside[0] as usize, beside[1] as usize);
            let [before, after] = [self.roots[previous], self.roots[next]];
            let far = [self.beside[previous][0] as usize, self.beside[next][1] as usize];
            planes[place!("log_p")][at] = found.p;
            planes[place!("p_beside")][at] = before[0] + after[0];
            planes[place!("matched")][at] = matched[0][i] + matched[1][k];
            planes[place!("strong")][at] = support.strong;
            planes[place!("plain")][at] = support.plain;
            planes[place!("weak")][at] = support.weak;
            planes[place!("hopeful")][at] = support.hopeful;
            planes[place!("covarying")][at] = support.covarying;
            planes[place!("support_before")][at] = before[1];
            planes[place!("support_after")][at] = after[1];
            planes[place!("support_2_away")][at] = self.roots[far[0]][1] + self.roots[far[1]][1];
            planes[place!("unique")][at] = rarity[0][i] * rarity[1][k];
            planes[place!("conserved")][at] = conserved[0][i] + conserved[1][k];
        }
        if matches.len() < BLOCK {
            planes.iter_mut().for_each(|plane| plane[matches.len()..].fill(0.0));
        }
        all
    }
}

/// Turns what was gathered into features.
#[inline(always)]
fn finish(all: &Gathered, planes: &mut [Plane; CELL_FEATURES.len()]) {
    for at in 0..BLOCK {
        macro_rules! of {
            ($name:literal) => {
                planes[place!($name)][at]
            };
        }
        let flag = |is: bool| if is { 1.0 } else { 0.0 };
        let [a, b] = &all.roots;
        let (x, y) = ([a[0][at], a[1][at], a[2][at]], [b[0][at], b[1][at], b[2][at]]);
        let (same, either) = (flag(all.bits[0][at] != 0), all.bits[1][at]);
        let (before, after) = (equal(all.equal[0][at]), equal(all.equal[1][at]));
        let count = |equal: u32| (equal.wrapping_mul(0x1111_1111) >> 28) as i32 as f32;
        // The equal bases up to the first that differs.
        let run = |equal: u32| count(equal & !(equal | 0xeeee_eeee).wrapping_add(1));
        let nearest = [flag(before & 1 != 0), flag(after & 1 != 0)];
        let unpaired = [all.unpaired[0][at], all.unpaired[1][at]];
        of!("root_p") = of!("log_p").sqrt();
        of!("log_p") = log2(of!("log_p")) / 8.0 + 1.0;
        of!("matched") -= 1.5;
        of!("same") = same;
        of!("transition") = flag((either == 0b0101) | (either == 0b1010));
        of!("same_gc") = same * flag(either & 0b0110 != 0);
        of!("same_beside") = nearest[0] + nearest[1] - 1.0;
        of!("same_2_away") = flag(before & 16 != 0) + flag(after & 16 != 0) - 1.0;
        of!("same_before") = count(before) * (1.0 / 3.0) - 1.0;
        of!("same_after") = count(after) * (1.0 / 3.0) - 1.0;
        of!("run") = same * (run(before) + run(after)) * 0.2;
        of!("alike_paired") = x[0] * y[0] + x[1] * y[1];
        of!("alike_unpaired") = x[2] * y[2];
        of!("opposed") = x[0] * y[1] + x[1] * y[0];
        of!("unpaired") = x[2] + y[2] - 1.0;
        of!("alike_beside") += unpaired[0] + unpaired[1] - 1.0;
        of!("unique") *= of!("hopeful");
        of!("strong") = at_most(of!("strong"), 1.0).sqrt();
        of!("plain") = log2(1.0 + 100.0 * at_most(of!("plain"), 1.0)) / 4.0;
        of!("weak") = at_most(of!("weak"), 2.0).sqrt();
        of!("hopeful") = at_most(of!("hopeful"), 2.0).sqrt();
        of!("covarying") = at_most(of!("covarying"), 1.0).sqrt();
        of!("conserved") = at_most(of!("conserved"), 2.0);
        of!("unpairable") = at_most(of!("unpairable") - of!("pairable"), 2.0);
        of!("pairable") = at_most(of!("pairable"), 2.0);
        of!("stackable") = at_most(of!("stackable"), 2.0);
        of!("same_unpaired") = same * x[2] * y[2];
        of!("same_a") = same * flag(either == 1);
        of!("purines") = same * flag(either & 0b0101 != 0);
        // Equal neighbours within unpaired stretches.
        of!("motif") = nearest[0] * unpaired[0] + nearest[1] * unpaired[1];
    }
}

/// The lesser of two numbers, in one instruction.
#[inline(always)]
fn at_most(value: f32, most: f32) -> f32 {
    if value < most { value } else { most }
}

/// The lowest bit of each group of four, set if any bit of the group is.
#[inline(always)]
fn equal(groups: u32) -> u32 {
    let pairs = groups | groups >> 2;
    (pairs | pairs >> 1) & 0x1111_1111
}
