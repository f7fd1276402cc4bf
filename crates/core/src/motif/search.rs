//! Joins the occurrences of single strands into hits, whose strands all come from one variant.
//!
//! The strands of a loop may follow one another in any rotation of their order. If the closing
//! pairs must be probable, a strand is only looked for where a probable pair leads, so the many
//! other hits are never made.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::odds::MOST_ERRORS;
use super::odds::Odds;
use super::trie::Trie;
use super::{Bitap, Occurrence, Tolerance, Variants};
use crate::error::refuse;
use crate::rna::{Base, PairProbabilities};
use crate::{Control, Result};

/// The memory that one hit takes once it has become a Python object.
pub const BYTES_A_HIT: u64 = 680;

/// One place where a motif was found.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hit {
    /// Ascending.
    pub strands: Vec<Range<usize>>,
    /// Which strand of the motif comes first.
    pub rotation: usize,
    /// In all strands together.
    pub errors: usize,
    /// The index of the nearest variant; of several, the first.
    pub variant: usize,
}

/// Which hits count.
#[derive(Debug, Clone, Copy, Default)]
pub struct Query<'a> {
    /// Only those whose closing pairs are all among these.
    pub pairs: Option<&'a PairProbabilities>,
    /// Only those of at most so many bases from first to last.
    pub max_span: Option<usize>,
}

enum Matcher {
    Exact(Trie),
    Approximate(Bitap),
}

/// A motif, prepared to be searched for in any number of sequences.
pub struct Search {
    variants: Arc<Variants>,
    errors: usize,
    limits: [Option<usize>; 3],
    matchers: Vec<Matcher>,
    /// Made when it is first needed, since most short RNAs never get as far as a possible hit.
    index: OnceLock<VariantIndex>,
    odds: OnceLock<Odds>,
}

/// Leads from the patterns that were found to the variants that have them.
struct VariantIndex {
    /// For each strand, its [`Variants::choices`].
    choices: Vec<Vec<u32>>,
    /// For each pattern of the first strand, the variants that have it.
    variants_with: Vec<Vec<u32>>,
}

impl VariantIndex {
    fn new(variants: &Variants) -> Self {
        let choices = Vec::from_iter((0..variants.patterns.len()).map(|x| variants.choices(x)));
        let mut variants_with = vec![Vec::new(); variants.patterns[0].len()];
        for (&pattern, variant) in choices[0].iter().zip(0..) {
            variants_with[pattern as usize].push(variant);
        }
        Self { choices, variants_with }
    }
}

impl Search {
    /// Refuses so many errors that anything would be a hit.
    pub fn new(variants: impl Into<Arc<Variants>>, tolerance: Tolerance) -> Result<Self> {
        let variants = variants.into();
        if tolerance.errors > MOST_ERRORS {
            refuse!("at most {MOST_ERRORS} errors can be allowed");
        }
        let matcher = |patterns: &Vec<_>| match tolerance.errors {
            0 => Matcher::Exact(Trie::new(patterns)),
            _ => Matcher::Approximate(Bitap::new(patterns, tolerance)),
        };
        let matchers = variants.patterns.iter().map(matcher).collect();
        let Tolerance { errors, limits } = tolerance;
        Ok(Self {
            variants,
            errors,
            limits,
            matchers,
            index: OnceLock::new(),
            odds: OnceLock::new(),
        })
    }

    pub(super) fn odds(&self) -> &Odds {
        let Self { errors, limits, .. } = *self;
        self.odds.get_or_init(|| Odds::new(&self.variants, Tolerance { errors, limits }))
    }

    /// The variants searched for.
    pub fn variants(&self) -> &Variants {
        &self.variants
    }

    /// False if the text has no hit, however it folds. Takes linear time.
    pub fn may_occur(&self, text: &[Base], control: &Control) -> Result<bool> {
        Ok(self.starts(text, control)?.iter().all(|starts| !starts.is_empty()))
    }

    /// For each strand, the positions at which it may start.
    fn starts(&self, text: &[Base], control: &Control) -> Result<Vec<Vec<usize>>> {
        let starts = |matcher: &Matcher| match matcher {
            Matcher::Exact(trie) => {
                Ok((0..text.len()).filter(|&at| trie.find(&text[at..]).is_some()).collect())
            }
            Matcher::Approximate(bitap) => {
                let starts = bitap.starts(text, control)?;
                Ok((0..text.len()).filter(|&at| starts[at]).collect())
            }
        };
        self.matchers.iter().map(starts).collect()
    }

    /// All hits, by their strands, then by errors.
    pub fn hits(&self, text: &[Base], query: Query, control: &Control) -> Result<Vec<Hit>> {
        let starts = self.starts(text, control)?;
        let each = (self.errors + 1).pow(2)
            * self.variants.patterns.iter().map(|x| 64 + x.len() / 8).max().unwrap_or(0);
        let task = || format!("searching {} bases for a motif", text.len());
        control.require(
            (each * starts.iter().map(Vec::len).sum::<usize>()) as u64,
            task,
            "allow fewer errors `errors`",
        )?;
        let starts =
            starts.into_iter().map(|all| all.into_iter().map(|at| (at, OnceCell::new())).collect());
        let join = Join { search: self, text, query, starts: starts.collect() };
        let mut hits = Vec::new();
        for rotation in 0..self.matchers.len() {
            for (index, (start, _)) in join.starts[rotation].iter().enumerate() {
                if query.pairs.is_none_or(|pairs| !pairs.opening_at(*start).is_empty()) {
                    join.extend(rotation, index, &mut Vec::new(), &mut hits, control)?;
                }
            }
        }
        let key = |hit: &Hit| {
            (hit.strands.iter().map(|x| (x.start, x.end)).collect::<Vec<_>>(), hit.errors)
        };
        hits.sort_by_cached_key(key);
        Ok(hits)
    }

    fn occurrences(&self, strand: usize, text: &[Base], start: usize) -> Vec<Occurrence> {
        match &self.matchers[strand] {
            Matcher::Approximate(bitap) => bitap.occurrences(text, start),
            Matcher::Exact(trie) => Vec::from_iter(trie.find(&text[start..]).map(|pattern| {
                let mut within = vec![0; self.variants.patterns[strand].len().div_ceil(64)];
                within[pattern / 64] = 1 << (pattern % 64);
                Occurrence { end: start + trie.length, least: 0, within }
            })),
        }
    }

    /// The errors and the index of the nearest variant, given an occurrence for each strand.
    fn nearest<'a>(&self, of: impl Fn(usize) -> &'a Occurrence) -> Option<(usize, usize)> {
        let index = self.index.get_or_init(|| VariantIndex::new(&self.variants));
        let errors = |strand: usize, variant: u32| {
            let (pattern, Occurrence { least, within, .. }) =
                (index.choices[strand][variant as usize] as usize, of(strand));
            let words = within.len() / (self.errors + 1);
            (*least..=self.errors)
                .find(|level| within[level * words + pattern / 64] >> (pattern % 64) & 1 == 1)
        };
        let strands = 0..self.matchers.len();
        let spare =
            self.errors - strands.clone().skip(1).map(|strand| of(strand).least).sum::<usize>();
        let words = index.variants_with.len().div_ceil(64);
        let first = of(0).within[spare * words..][..words].iter().zip((0..).step_by(64));
        let patterns = first.flat_map(|(&word, offset)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| offset + rest.trailing_zeros() as usize)
        });
        let variants = patterns.flat_map(|pattern| &index.variants_with[pattern]);
        let total = |variant: u32| {
            strands.clone().rev().map(|strand| errors(strand, variant)).sum::<Option<usize>>()
        };
        variants
            .filter_map(|&x| Some((total(x)?, x as usize)))
            .min()
            .filter(|best| best.0 <= self.errors)
    }
}

/// Of sorted hits with the same closing pairs, keeps one with the fewest errors.
pub fn best_at_each_place(hits: &mut Vec<Hit>) {
    hits.dedup_by(|later, first| later.strands == first.strands);
}

struct Join<'a> {
    search: &'a Search,
    text: &'a [Base],
    query: Query<'a>,
    /// For each strand: where it may start, and once they are needed, its occurrences there.
    starts: Vec<Vec<(usize, OnceCell<Vec<Occurrence>>)>>,
}

impl Join<'_> {
    /// Adds the hits that go on from the strands `so_far` at the start `index` of the next strand.
    fn extend<'a>(
        &'a self,
        rotation: usize,
        index: usize,
        so_far: &mut Vec<(usize, &'a Occurrence)>,
        hits: &mut Vec<Hit>,
        control: &Control,
    ) -> Result<()> {
        let (count, strand) = (self.starts.len(), (rotation + so_far.len()) % self.starts.len());
        let (start, occurrences) = &self.starts[strand][index];
        let (first, made) = (
            so_far.first().map_or(*start, |x| x.0),
            so_far.iter().map(|x| x.1.least).sum::<usize>(),
        );
        let mut limit = first.saturating_add(self.query.max_span.unwrap_or(usize::MAX));
        if let Some(pairs) = self.query.pairs {
            limit = limit
                .min(pairs.pairs()[pairs.opening_at(first)].last().map_or(0, |pair| pair.j + 1));
        }
        if *start >= limit {
            return Ok(());
        }
        for found in occurrences.get_or_init(|| self.search.occurrences(strand, self.text, *start))
        {
            if made + found.least > self.search.errors || found.end > limit {
                continue;
            }
            so_far.push((*start, found));
            let next = &self.starts[(strand + 1) % count];
            let from = |position: usize| next.partition_point(|x| x.0 < position);
            match self.query.pairs {
                pairs if so_far.len() == count => {
                    if pairs.is_none_or(|pairs| pairs.probability(first, found.end - 1) > 0.0) {
                        self.complete(rotation, so_far, hits, control)?;
                    }
                }
                None => {
                    control.check()?;
                    (from(found.end)..from(limit))
                        .try_for_each(|x| self.extend(rotation, x, so_far, hits, control))?;
                }
                // A strand of one base would be in two closing pairs.
                Some(_) if found.end - start < 2 => {}
                Some(pairs) => {
                    control.check_row(index)?;
                    for pair in &pairs.pairs()[pairs.opening_at(found.end - 1)] {
                        if next.get(from(pair.j)).is_some_and(|x| x.0 == pair.j) {
                            self.extend(rotation, from(pair.j), so_far, hits, control)?;
                        }
                    }
                }
            }
            so_far.pop();
        }
        Ok(())
    }

    fn complete(
        &self,
        rotation: usize,
        strands: &[(usize, &Occurrence)],
        hits: &mut Vec<Hit>,
        control: &Control,
    ) -> Result<()> {
        let (count, (start, last)) = (strands.len(), strands[strands.len() - 1]);
        if self.query.pairs.is_some() && last.end - start < 2 {
            return Ok(());
        }
        if let Some((errors, variant)) =
            self.search.nearest(|strand| strands[(strand + count - rotation) % count].1)
        {
            hits.push(Hit {
                strands: strands.iter().map(|(start, found)| *start..found.end).collect(),
                rotation,
                errors,
                variant,
            });
        }
        let cure = "refine them `refine`, allow fewer errors `errors`, limit their span `max_span`";
        control.require(
            hits.len() as u64 * BYTES_A_HIT,
            || "listing the hits of a motif".into(),
            cure,
        )
    }
}
