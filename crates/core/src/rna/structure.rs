//! Dot-bracket strings: structures, and constraints on folding.

use super::Base;
use crate::Result;
use crate::error::refuse;

/// Base pairs, each position in at most one. They may cross.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Structure {
    partners: Vec<Option<u32>>,
}

impl Structure {
    /// Reads a dot-bracket string of `length` positions. Pairs are `()`, `[]`, `{}`, `<>` and
    /// `Aa` to `Zz`; any of `.,:_-~` is unpaired.
    pub fn parse(text: &str, length: usize) -> Result<Self> {
        Self::parse_as("structure", text, length, |symbol| match symbol {
            '.' | ',' | ':' | '_' | '-' | '~' => Some(Symbol::Unpaired),
            '(' | '[' | '{' | '<' | 'A'..='Z' => Some(Symbol::Opens),
            ')' => Some(Symbol::Closes('(')),
            ']' => Some(Symbol::Closes('[')),
            '}' => Some(Symbol::Closes('{')),
            '>' => Some(Symbol::Closes('<')),
            'a'..='z' => Some(Symbol::Closes(symbol.to_ascii_uppercase())),
            _ => None,
        })
    }

    fn parse_as(
        kind: &str,
        text: &str,
        length: usize,
        meaning: impl Fn(char) -> Option<Symbol>,
    ) -> Result<Self> {
        let found = text.chars().count();
        if found != length {
            refuse!("the {kind} has {found} positions but the sequence has {length}");
        }
        let mut partners = vec![None; length];
        let mut open: Vec<Vec<usize>> = vec![Vec::new(); 128];
        for (j, symbol) in text.chars().enumerate() {
            let at = j + 1;
            match meaning(symbol) {
                None => refuse!("{symbol:?} at position {at} has no meaning in a {kind}"),
                Some(Symbol::Unpaired) => {}
                Some(Symbol::Opens) => open[symbol as usize].push(j),
                Some(Symbol::Closes(opener)) => {
                    let Some(i) = open[opener as usize].pop() else {
                        refuse!("unbalanced {kind}: {symbol:?} at position {at} closes nothing");
                    };
                    (partners[i], partners[j]) = (Some(j as u32), Some(i as u32));
                }
            }
        }
        if let Some(&i) = open.iter().flatten().min() {
            let symbol = char::from(text.as_bytes()[i]);
            refuse!("unbalanced {kind}: {symbol:?} at position {} is never closed", i + 1);
        }
        Ok(Self { partners })
    }

    /// The position that `i` pairs with.
    pub fn partner(&self, i: usize) -> Option<usize> {
        self.partners[i].map(|j| j as usize)
    }

    /// All pairs `(i, j)` with `i < j`, by `i`.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.partners.len()).filter_map(|i| self.partner(i).filter(|&j| j > i).map(|j| (i, j)))
    }

    /// Writes pairs that do not cross as a dot-bracket string.
    pub fn dot_bracket(length: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> String {
        let mut symbols = vec!['.'; length];
        for (i, j) in pairs {
            (symbols[i], symbols[j]) = ('(', ')');
        }
        symbols.into_iter().collect()
    }
}

/// Whether no two of these sorted pairs cross or share a position.
pub fn is_nested(pairs: impl IntoIterator<Item = (usize, usize)>) -> bool {
    let (mut enclosing, mut last) = (Vec::new(), None);
    pairs.into_iter().all(|(i, j)| {
        while enclosing.pop_if(|end| *end < i).is_some() {}
        let fits = enclosing.last().is_none_or(|&end| j < end) && last.replace(i) != Some(i);
        enclosing.push(j);
        fits
    })
}

enum Symbol {
    Unpaired,
    Opens,
    Closes(char),
}

/// What a [`Constraint`] demands of one position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    /// `.`
    Free,
    /// `x`
    Unpaired,
    /// `|`
    Paired,
    /// `<`: paired with a later position.
    Opens,
    /// `>`: paired with an earlier position.
    Closes,
    /// `(` or `)`: paired with this position.
    PairedWith(usize),
}

/// A hard constraint: only structures that meet every demand count.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Constraint(Vec<Demand>);

impl Constraint {
    /// Reads a string of `.x|<>()` for `sequence`.
    pub fn parse(text: &str, sequence: &[Base]) -> Result<Self> {
        let forced = Structure::parse_as("constraint", text, sequence.len(), |c| match c {
            '.' | 'x' | '|' | '<' | '>' => Some(Symbol::Unpaired),
            '(' => Some(Symbol::Opens),
            ')' => Some(Symbol::Closes('(')),
            _ => None,
        })?;
        for (i, j) in forced.pairs() {
            let (left, right) = (sequence[i], sequence[j]);
            if j - i < 4 || !left.pairs_with(right) {
                let cause = if j - i < 4 { "enclose fewer than 3 bases" } else { "cannot pair" };
                let (left, right) = (left.letter(), right.letter());
                refuse!("the constraint joins {left}{} and {right}{}, which {cause}", i + 1, j + 1);
            }
        }
        let demand = |(i, symbol)| match symbol {
            'x' => Demand::Unpaired,
            '|' => Demand::Paired,
            '<' => Demand::Opens,
            '>' => Demand::Closes,
            _ => forced.partner(i).map_or(Demand::Free, Demand::PairedWith),
        };
        Ok(Self(text.chars().enumerate().map(demand).collect()))
    }

    /// What is demanded of position `i`.
    #[inline]
    pub fn demand(&self, i: usize) -> Demand {
        self.0[i]
    }

    /// Whether position `i` may be unpaired.
    #[inline]
    pub fn allows_unpaired(&self, i: usize) -> bool {
        matches!(self.0[i], Demand::Free | Demand::Unpaired)
    }

    /// Whether the demands of `i` and `j`, with `i < j`, allow them to pair.
    #[inline]
    pub fn allows_pair(&self, i: usize, j: usize) -> bool {
        use Demand::{Closes, Free, Opens, Paired, PairedWith};
        self.0[i] == PairedWith(j)
            || matches!((self.0[i], self.0[j]), (Free | Paired | Opens, Free | Paired | Closes))
    }
}
