//! Finds the RNAs of a family that are only parts of it.
//!
//! Two fragments need not overlap, and a fragment folds unlike the whole RNA. So fragments must have
//! no say in the alignment of the others, and are [placed](super::placing) afterwards.
//!
//! An *excerpt* is an exact part of a longer RNA. Any other fragment is much shorter than the family's
//! whole length, and lacks the ends of the longer RNAs, not their middle.

use std::collections::HashMap;

use super::Family;
use super::evidence::Compared;
use super::words::Words;
use crate::pairwise::Method;
use crate::pairwise::posterior::Match;
use crate::rna::Base;
use crate::{Control, Result};

/// An RNA is short if it has less than this share of the whole length.
const SHORT: f32 = 0.75;
/// An excerpt has at most this share of the RNA that holds it.
const LONGEST_EXCERPT: f32 = 0.9;
/// A shorter RNA could be an excerpt by chance.
const SHORTEST_EXCERPT: usize = 10;
/// The whole length is measured on one of this many longest RNAs, by this many others.
const SCAFFOLDS: usize = 3;
const MEASURING: usize = 24;
/// Those others must match the long RNA this surely, or it is taken to be no member.
const LEAST_SURE: f32 = 0.35;
/// A base belongs to the whole length if it is matched this often, as a share of the best bases.
const LEAST_COVERED: f32 = 0.2;
/// A fragment is compared with this many of the nearest whole RNAs, and as many of the others.
const PARTNERS: usize = 5;
/// An end of an RNA is located by this many matched bases.
const END: f32 = 6.0;

/// An exact part of another RNA.
#[derive(Debug, Clone, Copy)]
pub(super) struct Excerpt {
    pub rna: usize,
    /// The RNA that holds it, which is no excerpt itself.
    pub host: usize,
    /// Where it begins in the host.
    pub start: usize,
}

/// A fragment that is no excerpt, and the whole RNAs that it has been compared with.
pub(super) struct Part {
    pub rna: usize,
    /// The nearest comes first.
    pub partners: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Fragments {
    pub excerpts: Vec<Excerpt>,
    pub parts: Vec<Part>,
}

impl Fragments {
    pub fn rnas(&self) -> impl Iterator<Item = usize> + '_ {
        self.excerpts.iter().map(|x| x.rna).chain(self.parts.iter().map(|x| x.rna))
    }
}

impl Family<'_> {
    /// The fragments. An RNA that a given alignment or an anchor ties to others is never one.
    pub(super) fn fragments(
        &self,
        method: Method,
        compared: &mut Compared,
        control: &Control,
    ) -> Result<Fragments> {
        let (groups, length) = (self.groups(), |rna: usize| self.rnas[rna].bases.len());
        let is_free = |rna: usize| groups[rna].is_none() && !self.is_anchored(rna);
        let mut by_length = Vec::from_iter(0..self.rnas.len());
        by_length.sort_by_key(|&rna| std::cmp::Reverse(length(rna)));
        let excerpts = self.excerpts(&by_length, is_free, control)?;
        let mut is_excerpt = vec![false; self.rnas.len()];
        excerpts.iter().for_each(|excerpt| is_excerpt[excerpt.rna] = true);
        by_length.retain(|&rna| !is_excerpt[rna]);

        let is_short = |rna: usize, whole: usize| (length(rna) as f32) < SHORT * whole as f32;
        if !by_length.iter().any(|&rna| is_free(rna) && is_short(rna, length(by_length[0]))) {
            return Ok(Fragments { excerpts, parts: Vec::new() });
        }
        let given = Vec::from_iter(by_length.iter().filter(|&&rna| groups[rna].is_some()));
        let whole = match given.get(given.len() / 4) {
            Some(&&rna) => length(rna),
            None => self.whole_length(&by_length, method, compared, control)?,
        };
        let (long, short) = by_length.split_at(by_length.partition_point(|&x| !is_short(x, whole)));
        let short = Vec::from_iter(short.iter().copied().filter(|&rna| is_free(rna)));
        let words = Words::of_each(self.rnas.iter().map(|rna| rna.bases), whole);
        let mut parts = control
            .map(&short, false, |&rna| Ok(Part { rna, partners: partners(rna, long, &words) }))?;
        let pairs = parts.iter().flat_map(|part| part.partners.iter().map(|&x| (part.rna, x)));
        self.compare(pairs, "comparing fragments", method, compared, control)?;
        parts.retain(|part| {
            let votes = part.partners.iter().map(|&other| {
                let matches = compared.matches(part.rna, other);
                let missing = (length(other) - length(part.rna)) as f32;
                sureness(&matches) * (1.0 - 2.0 * inner_gaps(&matches) / missing)
            });
            votes.sum::<f32>() > 0.0
        });
        Ok(Fragments { excerpts, parts })
    }

    /// Each excerpt, in the longest RNA that holds it. One that begins or ends with it is preferred.
    fn excerpts(
        &self,
        by_length: &[usize],
        is_free: impl Fn(usize) -> bool,
        control: &Control,
    ) -> Result<Vec<Excerpt>> {
        let bases = |rna: usize| self.rnas[rna].bases;
        let fits =
            |rna, host| bases(rna).len() as f32 <= LONGEST_EXCERPT * bases(host).len() as f32;
        let key = |word: &[Base]| word.iter().fold(0, |key, base| key << 4 | base.set() as u64);
        let mut by_first_word = HashMap::<u64, Vec<usize>>::new();
        for &rna in by_length.iter().filter(|&&rna| is_free(rna) && fits(rna, by_length[0])) {
            if let Some(word) = bases(rna).get(..SHORTEST_EXCERPT) {
                by_first_word.entry(key(word)).or_default().push(rna);
            }
        }
        let mut found: Vec<Option<Excerpt>> = vec![None; self.rnas.len()];
        for &host in by_length.iter().filter(|_| !by_first_word.is_empty()) {
            if found[host].is_some() {
                continue;
            }
            for (start, word) in bases(host).windows(SHORTEST_EXCERPT).enumerate() {
                for &rna in by_first_word.get(&key(word)).into_iter().flatten() {
                    let at_end = |x: Excerpt| {
                        x.start == 0 || x.start + bases(rna).len() == bases(x.host).len()
                    };
                    let excerpt = Excerpt { rna, host, start };
                    let is_better = found[rna].is_none_or(|old| !at_end(old) && at_end(excerpt));
                    if is_better && fits(rna, host) && bases(host)[start..].starts_with(bases(rna))
                    {
                        found[rna] = Some(excerpt);
                    }
                }
            }
            control.check()?;
        }
        Ok(found.into_iter().flatten().collect())
    }

    /// The number of bases of a long member that a fair share of the others match. No average of the
    /// lengths would do: most RNAs may be fragments, and the longest may have flanks or insertions.
    fn whole_length(
        &self,
        by_length: &[usize],
        method: Method,
        compared: &mut Compared,
        control: &Control,
    ) -> Result<usize> {
        for (rank, &scaffold) in by_length[..by_length.len() - 1].iter().enumerate().take(SCAFFOLDS)
        {
            let mut others = by_length[rank + 1..].to_vec();
            others.sort_unstable();
            let others = spread(&others, MEASURING);
            let pairs = others.iter().map(|&other| (scaffold, other));
            self.compare(pairs, "looking for fragments", method, compared, control)?;
            let (mut covered, mut sure) = (vec![0.0; self.rnas[scaffold].bases.len()], 0.0);
            for &other in &others {
                let matches = compared.matches(scaffold, other);
                matches.iter().for_each(|x| covered[x.i as usize] += x.p);
                sure += sureness(&matches) / self.rnas[other].bases.len() as f32;
            }
            if sure >= LEAST_SURE * others.len() as f32 {
                let least = LEAST_COVERED * covered.iter().copied().fold(0.0, f32::max);
                return Ok(covered.into_iter().filter(|&x| x >= least).count());
            }
        }
        Ok(self.rnas[by_length[by_length.len() / 2]].bases.len())
    }
}

/// At most `most` of the RNAs, evenly spread.
pub(super) fn spread(rnas: &[usize], most: usize) -> Vec<usize> {
    let count = most.min(rnas.len());
    (0..count).map(|turn| rnas[turn * rnas.len() / count]).collect()
}

fn partners(rna: usize, long: &[usize], words: &[Words]) -> Vec<usize> {
    let mut ranked = long.to_vec();
    ranked.sort_by_cached_key(|&other| std::cmp::Reverse(words[rna].shared(&words[other])));
    let (nearest, others) = ranked.split_at(PARTNERS.min(ranked.len()));
    [nearest, &spread(others, PARTNERS)].concat()
}

/// The expected number of matches on which two alignments agree, if both are drawn at random.
fn sureness(matches: &[Match]) -> f32 {
    matches.iter().map(|x| x.p * x.p).sum()
}

/// How many more bases the second RNA has than the first, between the first's two ends.
fn inner_gaps(matches: &[Match]) -> f32 {
    fn offset<'a>(from_the_end: impl Iterator<Item = &'a Match>) -> f32 {
        let (mut sum, mut weight) = (0.0, 0.0);
        for x in from_the_end {
            (sum, weight) = (sum + x.p * (x.k as f32 - x.i as f32), weight + x.p);
            if weight >= END {
                break;
            }
        }
        sum / weight.max(f32::MIN_POSITIVE)
    }
    offset(matches.iter().rev()) - offset(matches.iter())
}
