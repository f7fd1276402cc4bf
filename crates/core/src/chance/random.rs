//! Seeded random numbers that are the same on every system and in every release.

use crate::rna::Base;

/// A linear congruential generator with Knuth's constants, of which only the upper bits are used.
#[derive(Debug, Clone)]
pub struct Random(u64);

impl Random {
    /// The generator of a seed. Neighbouring seeds give unrelated numbers.
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    /// A number from 0 up to, but not including, `count`.
    pub fn below(&mut self, count: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * count as u64) >> 32) as usize
    }

    /// Puts the items in a random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|index| items.swap(index, self.below(index + 1)));
    }
}

/// A seed that depends only on the bases, so that an RNA has the same shuffles wherever it stands in
/// the input. It is their FNV-1a hash.
pub fn seed_of(bases: &[Base]) -> u64 {
    bases.iter().fold(0xcbf2_9ce4_8422_2325, |hash, base| {
        (hash ^ base.set() as u64).wrapping_mul(0x0100_0000_01b3)
    })
}
