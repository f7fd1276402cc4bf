//! The short words of an RNA, as a set. Shared words tell quickly how alike two RNAs are.

use crate::rna::Base;

pub(super) struct Words {
    bits: Vec<u64>,
    length: usize,
    /// The number of different words.
    pub count: u32,
}

impl Words {
    /// The word length is chosen so that an RNA of the `usual` length has about a tenth of all
    /// possible words.
    pub fn of_each<'a>(rnas: impl Iterator<Item = &'a [Base]>, usual: usize) -> Vec<Self> {
        let length = ((10 * usual.max(1)).ilog2() as usize).div_ceil(2).clamp(3, 9);
        let words = |bases| {
            let mut bits = vec![0_u64; 1 << (2 * length - 6)];
            Base::words(bases, length).for_each(|(_, x)| bits[x / 64] |= 1 << (x % 64));
            Self { count: bits.iter().map(|word| word.count_ones()).sum(), bits, length }
        };
        rnas.map(words).collect()
    }

    /// The share of all possible words that are present.
    pub fn density(&self) -> f32 {
        self.count as f32 / (64 * self.bits.len()) as f32
    }

    /// The words of the other strand.
    pub fn reverse_complement(&self) -> Self {
        let mut bits = vec![0; self.bits.len()];
        for (at, mut present) in self.bits.iter().copied().enumerate() {
            while present != 0 {
                let word = 64 * at + present.trailing_zeros() as usize;
                // The codes of two bases that pair add up to 3.
                let x = (0..self.length).fold(0, |x, base| x << 2 | !word >> (2 * base) & 3);
                bits[x / 64] |= 1 << (x % 64);
                present &= present - 1;
            }
        }
        Self { bits, ..*self }
    }

    #[inline]
    pub fn shared(&self, other: &Self) -> u32 {
        self.bits.iter().zip(&other.bits).map(|(x, y)| (x & y).count_ones()).sum()
    }
}
