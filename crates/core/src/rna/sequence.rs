//! Bases and sequences.

use std::fmt;

use crate::Result;
use crate::error::refuse;

/// The IUPAC letter of each set of bases, where A, C, G and U are bits 0 to 3.
const LETTERS: &[u8; 16] = b"?ACMGRSVUWYHKDBN";

/// A base, or an IUPAC set of bases.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Base(u8);

impl Base {
    /// The [`Self::code`] of every ambiguous base.
    pub const AMBIGUOUS: usize = 4;

    /// All fifteen.
    pub fn all() -> impl Iterator<Item = Self> {
        (1..16).map(Self)
    }

    /// Reads a letter of either case; T is U.
    pub fn from_letter(letter: char) -> Option<Self> {
        const SETS: [u8; 128] = {
            let (mut sets, mut set) = ([0; 128], 1);
            while set < 16 {
                sets[LETTERS[set] as usize] = set as u8;
                set += 1;
            }
            sets[b'T' as usize] = sets[b'U' as usize];
            sets
        };
        SETS.get(letter.to_ascii_uppercase() as usize).filter(|&&set| set > 0).map(|&set| Self(set))
    }

    /// The upper-case letter.
    pub fn letter(self) -> char {
        char::from(LETTERS[self.set()])
    }

    /// 0 to 3 for A, C, G and U, and [`Self::AMBIGUOUS`] for the rest.
    #[inline]
    pub fn code(self) -> usize {
        const CODES: [u8; 16] = [4, 0, 1, 4, 2, 4, 4, 4, 3, 4, 4, 4, 4, 4, 4, 4];
        usize::from(CODES[self.set()])
    }

    /// The bases meant, as bits 0 to 3 for A, C, G and U.
    #[inline]
    pub fn set(self) -> usize {
        usize::from(self.0 & 15)
    }

    /// The codes of the bases meant.
    pub fn meanings(self) -> impl Iterator<Item = usize> + Clone {
        (0..4).filter(move |code| self.0 >> code & 1 == 1)
    }

    /// A short word as a number in base 4, unless it is ambiguous.
    pub fn word_index(word: &[Self]) -> Option<usize> {
        word.iter().try_fold(0, |index, base| (base.code() < 4).then(|| index * 4 + base.code()))
    }

    /// Each word of a `length` that is not ambiguous: its start, and its [`Self::word_index`].
    pub fn words(bases: &[Self], length: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let (mut index, mut run) = (0, 0);
        bases.iter().enumerate().filter_map(move |(k, base)| {
            run = if base.code() < Self::AMBIGUOUS { run + 1 } else { 0 };
            index = (index << 2 | base.code() & 3) & ((1 << (2 * length)) - 1);
            (run >= length).then(|| (k + 1 - length, index))
        })
    }

    /// The other strand of these bases, read in its own direction.
    pub fn reverse_complement(bases: &[Self]) -> Vec<Self> {
        bases.iter().rev().map(|base| Self(base.0.reverse_bits() >> 4)).collect()
    }

    /// Whether both are the same, unambiguous base.
    #[inline]
    pub fn matches(self, other: Self) -> bool {
        self == other && self.0.is_power_of_two()
    }

    /// Whether the two form a Watson-Crick or G-U pair. An ambiguous base pairs with nothing.
    #[inline]
    pub fn pairs_with(self, other: Self) -> bool {
        const PARTNERS: [u8; 5] = [0b1000, 0b0100, 0b1010, 0b0101, 0];
        PARTNERS[self.code()] >> other.code() & 1 == 1
    }
}

/// One or more bases.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sequence(Vec<Base>);

impl Sequence {
    /// Reads IUPAC letters of either case, DNA or RNA.
    pub fn parse(text: &str) -> Result<Self> {
        if text.is_empty() {
            refuse!("the sequence is empty");
        }
        let read = |(index, letter)| match Base::from_letter(letter) {
            Some(base) => Ok(base),
            None => refuse!(
                "{letter:?} at position {} is not a base; use A, C, G, U, T or IUPAC codes",
                index + 1
            ),
        };
        text.chars().enumerate().map(read).collect::<Result<_>>().map(Self)
    }
}

impl std::ops::Deref for Sequence {
    type Target = [Base];

    fn deref(&self) -> &[Base] {
        &self.0
    }
}

impl fmt::Display for Sequence {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.iter().map(|base| base.letter()).collect::<String>())
    }
}
