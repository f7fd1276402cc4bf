//! How probable each base is by chance, given the one before it. Dinucleotide shuffles keep that.

use crate::rna::Base;

/// An RNA's own counts are filled up with this many of all RNAs', after each base.
const BORROWED: f32 = 6.0;
/// No base is taken to be less probable than this.
const LEAST: f32 = 0.04;

/// The probability of each base after each other.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Composition([[f32; 4]; 4]);

impl Composition {
    /// That of some RNAs together.
    pub fn of_all<'a>(rnas: impl IntoIterator<Item = &'a [Base]>) -> Self {
        Self([[0.25; 4]; 4]).refined_by(rnas)
    }

    /// That of one RNA. Where it has few bases, this one of all RNAs stands in.
    pub fn of_one(&self, bases: &[Base]) -> Self {
        self.refined_by([bases])
    }

    fn refined_by<'a>(&self, rnas: impl IntoIterator<Item = &'a [Base]>) -> Self {
        let mut counts = [[0_u64; 5]; 5];
        let steps = rnas.into_iter().flat_map(|bases| bases.windows(2));
        steps.for_each(|step| counts[step[0].code()][step[1].code()] += 1);
        Self(std::array::from_fn(|before| {
            let total = counts[before][..4].iter().sum::<u64>() as f32 + BORROWED;
            std::array::from_fn(|x| {
                (counts[before][x] as f32 + BORROWED * self.0[before][x]) / total
            })
        }))
    }

    /// How common each base is in a long sequence of this composition.
    pub fn shares(&self) -> [f64; 4] {
        let step = |before: [f64; 4], _| {
            std::array::from_fn(|x| (0..4).map(|y| before[y] * f64::from(self.0[y][x])).sum())
        };
        (0..16).fold([0.25; 4], step)
    }

    /// For each base, one over its probability. That of an ambiguous base is taken to be a quarter.
    pub fn surprises(&self, bases: &[Base]) -> Vec<f32> {
        let surprise = |k: usize| {
            let row = k.checked_sub(1).and_then(|before| self.0.get(bases[before].code()));
            row.and_then(|row| row.get(bases[k].code())).map_or(4.0, |p| p.max(LEAST).recip())
        };
        (0..bases.len()).map(surprise).collect()
    }
}
