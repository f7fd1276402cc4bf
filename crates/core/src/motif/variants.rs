//! A motif, and its expansion into all isosteric sequences.
//!
//! Bases that are linked by pairs form a *group*. Groups vary independently, so the variants are
//! counted as a product before any is listed. They are numbered as a product too: the number of a
//! variant has one digit for each group, and that of the last group changes fastest.

use std::collections::BTreeMap;
use std::ops::Range;

use super::isostericity::isosteric;
use super::{Pattern, WILDCARD};
use crate::Result;
use crate::error::refuse;
use crate::rna::{Base, Sequence};

/// A motif with more variants is refused.
pub const MOST_VARIANTS: u128 = 1_000_000;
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
    /// For each strand, what each group contributes to it.
    shares: Vec<Vec<Share>>,
    pub(super) groups: Vec<Group>,
}

/// What one group contributes to one strand. Several assignments of the group may put the same bases
/// there, which then count as one *form*.
#[derive(Debug, Clone)]
struct Share {
    /// For each assignment, the number of its form. Forms are numbered as they first occur.
    form_of: Vec<u32>,
    /// The number of forms.
    forms: u32,
}

/// The positions of a group, and the codes of each of its allowed assignments in turn.
pub(super) type Group = (Vec<usize>, Vec<u8>);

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
        let (groups, mut start) = (self.groups()?, 0);
        let mut found = Variants { patterns: Vec::new(), shares: Vec::new(), groups };
        for length in &self.lengths {
            let (patterns, shares) = strand_patterns(start..start + length, &found.groups);
            found.patterns.push(patterns);
            found.shares.push(shares);
            start += length;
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

/// The distinct patterns of the strand at these positions: every way to choose a form for each group.
fn strand_patterns(strand: Range<usize>, groups: &[Group]) -> (Vec<Pattern>, Vec<Share>) {
    let (mut patterns, mut shares) = (vec![vec![WILDCARD; strand.len()]], Vec::new());
    for (positions, assignments) in groups {
        let (mut numbers, mut forms, mut form_of) = (BTreeMap::new(), Vec::new(), Vec::new());
        for assignment in assignments.chunks(positions.len()) {
            let own = positions.iter().zip(assignment).filter(|(at, _)| strand.contains(at));
            let form = Vec::from_iter(own.map(|(at, &code)| (at - strand.start, code)));
            form_of.push(*numbers.entry(form).or_insert_with_key(|form| {
                forms.push(form.clone());
                forms.len() as u32 - 1
            }));
        }
        let combinations = patterns.iter().flat_map(|x| forms.iter().map(move |form| (x, form)));
        patterns = Vec::from_iter(combinations.map(|(pattern, form)| {
            let mut pattern = pattern.clone();
            form.iter().for_each(|&(at, code)| pattern[at] = code);
            pattern
        }));
        shares.push(Share { form_of, forms: forms.len() as u32 });
    }
    (patterns, shares)
}

impl Variants {
    /// How many there are.
    pub fn count(&self) -> usize {
        self.shares[0].iter().map(|share| share.form_of.len()).product()
    }

    /// For each variant, the index of its pattern for one strand.
    pub fn choices(&self, strand: usize) -> Vec<u32> {
        self.shares[strand].iter().fold(vec![0], |so_far, share| {
            let mut choices = Vec::with_capacity(so_far.len() * share.form_of.len());
            for earlier in so_far {
                choices.extend(share.form_of.iter().map(|form| earlier * share.forms + form));
            }
            choices
        })
    }

    /// One entry of [`Self::choices`].
    pub(super) fn choice(&self, strand: usize, mut variant: usize) -> usize {
        let (mut pattern, mut place_value) = (0, 1);
        for share in self.shares[strand].iter().rev() {
            pattern += place_value * share.form_of[variant % share.form_of.len()];
            place_value *= share.forms;
            variant /= share.form_of.len();
        }
        pattern as usize
    }

    /// The strands of one variant, with `N` for a wildcard.
    pub fn letters(&self, variant: usize) -> Vec<String> {
        let letter = |&code: &u8| char::from(b"ACGUN"[usize::from(code)]);
        let of_strand = |(strand, patterns): (usize, &Vec<Pattern>)| {
            patterns[self.choice(strand, variant)].iter().map(letter).collect()
        };
        self.patterns.iter().enumerate().map(of_strand).collect()
    }
}
