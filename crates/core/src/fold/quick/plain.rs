//! The oracle of the quick fold: every structure of a tiny RNA is listed, and weighed loop by loop.

use super::Fold;
use super::weights::{
    BULGE, EXTRA, GENERIC, HAIRPIN, LONGEST, MULTI, ONE_BY_ONE, ONE_BY_TWO, TWO_BY_TWO, Weights,
    key,
};
use crate::Control;
use crate::chance::Random;
use crate::fold::{EnergyModel, Parameters};
use crate::rna::{Base, Sequence};
use crate::simd::Level;

type Pairs = Vec<(usize, usize)>;

/// All structures of the bases `start..end`, each sorted.
fn structures(bases: &[Base], start: usize, end: usize) -> Vec<Pairs> {
    if start >= end {
        return vec![Vec::new()];
    }
    let mut all = structures(bases, start + 1, end);
    for j in (start + 4..end).filter(|&j| bases[start].pairs_with(bases[j])) {
        let after = structures(bases, j + 1, end);
        for within in structures(bases, start + 1, j) {
            all.extend(after.iter().map(|rest| [&[(start, j)], &within[..], rest].concat()));
        }
    }
    all
}

struct Plain<'a>(&'a [Base], &'a Weights);

impl Plain<'_> {
    /// A factor of the inward side 0, or the outward side 1, of a pair.
    fn side(&self, side: usize, (i, j): (usize, usize), kind: usize) -> f64 {
        let code = |at: usize| self.0.get(at).map(|x| x.code()).filter(|&x| x < 4).unwrap_or(1);
        let (x, y) = if side == 0 { (i + 1, j - 1) } else { (i.wrapping_sub(1), j + 1) };
        self.1.sides[side][4 * code(i) + code(x)][kind][code(j) / 2 * 4 + code(y)].into()
    }

    fn interior(&self, (i, j): (usize, usize), (k, l): (usize, usize)) -> f64 {
        let (a, b, code) = (k - i - 1, j - l - 1, |at: usize| self.0[at].code());
        let shape = |a: usize, b: usize| f64::from(self.1.shapes[a][b]);
        let (short, long) = (a.min(b), a.max(b));
        let (kind, weight) = match (short, long) {
            (0, ..=1) => {
                let stack = self.1.stacks[4 * code(i) + code(k)][0][code(j) / 2 * 4 + code(l)];
                return shape(a, b) * f64::from(stack);
            }
            (1, 1) => (ONE_BY_ONE, 1.0),
            (1, 2) => (ONE_BY_TWO, 1.0),
            (2, 2) => (TWO_BY_TWO, 1.0),
            (..=1, ..=LONGEST) => (BULGE, shape(a, b)),
            (2.., _) if long - short + 2 <= LONGEST => {
                let smallest = shape(2, if a == b { EXTRA } else { long - short + 2 });
                (GENERIC, smallest * shape(0, EXTRA).powi(short as i32 - 2))
            }
            _ => return 0.0,
        };
        weight * self.side(0, (i, j), kind) * self.side(1, (k, l), kind)
    }

    /// The weight of the loop that a pair closes around these `branches`.
    fn closed(&self, (i, j): (usize, usize), branches: &[(usize, usize)]) -> f64 {
        let of_branches: f64 = branches.iter().map(|&x| self.side(1, x, MULTI)).product();
        let as_multiloop = self.side(0, (i, j), MULTI) * of_branches;
        match branches {
            [] => {
                let (keys, bonuses) = &self.1.special;
                let special = keys.iter().position(|&x| j - i < 8 && x == key(&self.0[i..=j]));
                let own = self.1.hairpins[j - i - 1] * special.map_or(1.0, |x| bonuses[x]);
                as_multiloop + f64::from(own) * self.side(0, (i, j), HAIRPIN)
            }
            [inner] => as_multiloop + self.interior((i, j), *inner),
            _ => as_multiloop,
        }
    }

    fn weight(&self, pairs: &[(usize, usize)]) -> f64 {
        let outermost = |start: usize, end: usize| {
            let next = |from: usize| pairs.iter().copied().find(|x| (from..end).contains(&x.0));
            Vec::from_iter(std::iter::successors(next(start), |last| next(last.1)))
        };
        let free = |&pair: &(usize, usize)| self.side(1, pair, MULTI) * f64::from(self.1.exterior);
        let loops = pairs.iter().map(|&(i, j)| self.closed((i, j), &outermost(i + 1, j)));
        loops.chain(outermost(0, self.0.len()).iter().map(free)).product()
    }
}

#[test]
fn equals_enumeration() {
    let model = EnergyModel::new(&Parameters::turner_2004(), 37.0).unwrap();
    let weights = Weights::new(&model);
    // A special hairpin, a multiloop, and loops that have grown. Runs of N keep the structures few.
    let designed = ["GGCUUCGGCC", "GGNGCNNNGCNGCNNNGCNCC", "GCNNNNGGNNNNNCCNNNNNNGC", "A"];
    let mut random = Random::new(1);
    let mut drawn = |_| {
        let letters = (0..1 + random.below(31)).map(|_| b"ACGGCUNNNN"[random.below(10)] as char);
        String::from_iter(letters)
    };
    for text in (0..150).map(&mut drawn).chain(designed.map(String::from)) {
        let bases = Sequence::parse(&text).unwrap();
        let (n, plain) = (bases.len(), Plain(&bases, &weights));
        let (mut total, mut expected) = (0.0, vec![0.0; n * n]);
        for pairs in structures(&bases, 0, n) {
            let weight = plain.weight(&pairs);
            total += weight;
            pairs.iter().for_each(|(i, j)| expected[i * n + j] += weight);
        }
        for level in Level::available() {
            let control = Control::new(level);
            let fold = Fold {
                least_branch: 0.0,
                least_reported: 0.0,
                ..Fold::new(&model, &weights, &bases, &control)
            };
            let (pairs, energy) = level.run(&fold).unwrap().unwrap();
            assert!((energy + model.thermal_energy * total.ln()).abs() < 1e-4, "{text}");
            let mut found = vec![0.0; n * n];
            pairs.iter().for_each(|pair| found[pair.i * n + pair.j] = pair.p);
            assert!(
                found.iter().zip(&expected).all(|(x, y)| (x - y / total).abs() < 1e-4),
                "{text}"
            );
        }
    }
}
