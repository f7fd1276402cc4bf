//! A motif, and its expansion into all isosteric sequences.
//!
//! Bases that are linked by pairs form a *group*. Groups vary independently, so the variants are
//! counted as a product before any is listed.

use std::collections::BTreeMap;

use super::isostericity::isosteric;
use super::{Pattern, WILDCARD};
use crate::Result;
use crate::error::refuse;
use crate::rna::{Base, Sequence};

/// A motif with more variants is refused.
const MOST_VARIANTS: u128 = 1_000_000;
const MOST_BASES: usize = 200;
const MOST_STRANDS: usize = 12;

/// Strands, and the pairs among their bases. Positions count through all the strands.
#[derive(Debug, Clone)]
pub struct Motif {
    bases: Vec<Base>,
    lengths: Vec<usize>,
    pairs: Vec<([usize; 2], [[bool; 4]; 4])>,
}

/// All variants of a motif.
#[derive(Debug, Clone)]
pub struct Variants {
    /// For each strand, its distinct patterns.
    pub patterns: Vec<Vec<Pattern>>,
    /// For each strand and variant, the index of its pattern.
    pub choices: Vec<Vec<u32>>,
}

/// The positions of a group, and the codes of each of its allowed assignments in turn.
type Group = (Vec<usize>, Vec<u8>);

impl Motif {
    /// A motif without pairs.
    pub fn new(strands: Vec<Sequence>) -> Result<Self> {
        let bases: Vec<Base> = strands.iter().flat_map(|strand| strand.iter().copied()).collect();
        if !(1..=MOST_STRANDS).contains(&strands.len()) || bases.len() > MOST_BASES {
            refuse!(
                "a motif has 1 to {MOST_STRANDS} strands, of at most {MOST_BASES} bases in all"
            );
        }
        if strands.iter().any(|strand| strand.len() < 2) {
            refuse!(
                "a strand needs two bases or more, since it begins and ends with a closing pair"
            );
        }
        Ok(Self {
            bases,
            lengths: strands.iter().map(|strand| strand.len()).collect(),
            pairs: Vec::new(),
        })
    }

    /// Adds a pair of a `family` such as `tSH`, in which base `i` uses the first edge.
    pub fn add_pair(&mut self, i: usize, j: usize, family: &str) -> Result<()> {
        if i.max(j) >= self.bases.len() {
            let (outside, length) = (i.max(j).saturating_add(1), self.bases.len());
            refuse!("position {outside} lies outside the {length} bases of the strands");
        }
        if i == j {
            refuse!("position {} cannot pair with itself", i + 1);
        }
        self.pairs.push(([i, j], isosteric(family, [self.bases[i], self.bases[j]])?));
        Ok(())
    }

    /// The number of variants.
    pub fn count(&self) -> Result<u128> {
        let counts =
            self.groups()?.into_iter().map(|group| (group.1.len() / group.0.len()) as u128);
        Ok(counts.fold(1, u128::saturating_mul))
    }

    /// Refuses, before listing any, more than a million.
    pub fn variants(&self) -> Result<Variants> {
        let count = self.count()?;
        if count > MOST_VARIANTS {
            refuse!(
                "it has {count} variants, and at most {MOST_VARIANTS} can be searched; leave out a pair"
            );
        }
        let groups = self.groups()?;
        let mut numbers = vec![BTreeMap::<Pattern, u32>::new(); self.lengths.len()];
        let mut found = Variants {
            patterns: vec![Vec::new(); numbers.len()],
            choices: vec![Vec::new(); numbers.len()],
        };
        let mut codes = vec![WILDCARD; self.bases.len()];
        for mut index in 0..count as usize {
            for (positions, assignments) in groups.iter().rev() {
                let count = assignments.len() / positions.len();
                let assignment = &assignments[index % count * positions.len()..];
                positions.iter().zip(assignment).for_each(|(&at, &code)| codes[at] = code);
                index /= count;
            }
            let mut rest = &codes[..];
            for (strand, &length) in self.lengths.iter().enumerate() {
                let (pattern, patterns) = (&rest[..length], &mut found.patterns[strand]);
                if !numbers[strand].contains_key(pattern) {
                    numbers[strand].insert(pattern.to_vec(), patterns.len() as u32);
                    patterns.push(pattern.to_vec());
                }
                found.choices[strand].push(numbers[strand][pattern]);
                rest = &rest[length..];
            }
        }
        Ok(found)
    }

    fn groups(&self) -> Result<Vec<Group>> {
        let (mut groups, mut seen) = (Vec::new(), vec![false; self.bases.len()]);
        for first in (0..seen.len()).filter(|at| self.pairs.iter().any(|pair| pair.0.contains(at)))
        {
            if std::mem::replace(&mut seen[first], true) {
                continue;
            }
            let (mut positions, mut assignments) = (vec![first], vec![0, 1, 2, 3]);
            let onward = |seen: &[bool]| self.pairs.iter().find(|([i, j], _)| seen[*i] != seen[*j]);
            while let Some(&([i, j], _)) = onward(&seen) {
                positions.push(if seen[i] { j } else { i });
                (seen[i], seen[j]) = (true, true);
                assignments = self.extended(&positions, &assignments)?;
            }
            groups.push((positions, assignments));
        }
        Ok(groups)
    }

    /// The assignments of `positions` that extend those of all but the last, and meet every pair.
    fn extended(&self, positions: &[usize], shorter: &[u8]) -> Result<Vec<u8>> {
        let index = |at: usize| positions.iter().position(|&x| x == at);
        let tests: Vec<_> = self
            .pairs
            .iter()
            .filter_map(|([i, j], allowed)| Some((index(*i)?, index(*j)?, allowed)))
            .collect();
        let mut longer = Vec::new();
        for start in shorter.chunks(positions.len() - 1) {
            for last in 0..4 {
                let code = |at: usize| usize::from(*start.get(at).unwrap_or(&last));
                if tests.iter().all(|&(x, y, allowed)| allowed[code(x)][code(y)]) {
                    longer.extend(start.iter().chain([&last]));
                }
            }
            if (longer.len() / positions.len()) as u128 > MOST_VARIANTS {
                refuse!("its linked bases have over {MOST_VARIANTS} variants; leave out a pair");
            }
        }
        Ok(longer)
    }
}

impl Variants {
    /// How many there are.
    pub fn count(&self) -> usize {
        self.choices[0].len()
    }

    /// The strands of one of them, with `N` for a wildcard.
    pub fn letters(&self, variant: usize) -> Vec<String> {
        let strands = self.patterns.iter().zip(&self.choices);
        let letter = |&code: &u8| char::from(b"ACGUN"[usize::from(code)]);
        strands
            .map(|(patterns, choices)| {
                patterns[choices[variant] as usize].iter().map(letter).collect()
            })
            .collect()
    }
}
