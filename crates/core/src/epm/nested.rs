//! An RNA with a structure whose pairs do not cross.

use crate::Result;
use crate::error::refuse;
use crate::rna::{Base, Pair, PairProbabilities, is_nested};

/// The kinds of bases that can agree: four letters, each unpaired, opening or closing.
pub(super) const KINDS: usize = 12;

/// A sequence and its nested structure.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Nested {
    /// For each base, below [`KINDS`] unless it is ambiguous.
    pub(super) kinds: Vec<u8>,
    /// For each base, its partner, or itself.
    pub(super) partners: Vec<u32>,
}

impl Nested {
    /// Takes every pair, whatever its probability; refuses those that cross or share a base.
    pub fn new(bases: &[Base], pairs: &PairProbabilities) -> Result<Self> {
        if !is_nested(pairs.pairs().iter().map(|pair| (pair.i, pair.j))) {
            refuse!("the pairs are not those of a nested structure");
        }
        Ok(Self::with_pairs(bases, pairs.pairs().iter()))
    }

    /// Of pairs that share a base, the first is taken. Whether they cross is not checked.
    pub(super) fn with_pairs<'a>(bases: &[Base], pairs: impl Iterator<Item = &'a Pair>) -> Self {
        let mut partners: Vec<u32> = (0..bases.len() as u32).collect();
        for &Pair { i, j, .. } in pairs {
            if (partners[i], partners[j]) == (i as u32, j as u32) {
                partners.swap(i, j);
            }
        }
        let kind =
            |i: usize| 3 * bases[i].code() as u8 + (partners[i].cmp(&(i as u32)) as i8 + 1) as u8;
        Self { kinds: (0..bases.len()).map(kind).collect(), partners }
    }

    /// The number of bases.
    pub fn length(&self) -> u32 {
        self.kinds.len() as u32
    }

    /// Whether base `i` agrees with base `k` of `other`. A position beyond an end agrees with none.
    #[inline]
    pub fn agrees(&self, i: u32, other: &Self, k: u32) -> bool {
        let kinds = (self.kinds.get(i as usize), other.kinds.get(k as usize));
        matches!(kinds, (Some(x), Some(y)) if x == y && usize::from(*x) < KINDS)
    }
}
