//! The cascade on one strand of some targets: the first filter proposes places, and a window around
//! each goes on to the second filter and the structural stage.

use std::ops::Range;

use super::model::{Evidence, weighted};
use super::sketch::Sketch;
use super::profile::Profile;
use super::structural;
use crate::dp::Path;
use crate::dp::scan::{self, Target};
use crate::{Control, Result};

/// The first filter takes a long target in segments of so many bases, one in each lane.
const SEGMENT: usize = 3125;
/// It starts to read at most so far before a segment.
const RUN_UP: usize = 400;
/// The weight of the alignments that end at a base still counts by this share at the next.
const FADING: f32 = 0.85;
/// A hit of this score is taken for a real one: its bases are kept out of other windows, where it
/// would hide a weaker neighbour.
const STRONG: f32 = 18.0;
/// Neighbouring hits may share so many bases.
const SHARED: usize = 6;

/// One strand of a target.
pub(super) struct Strand<'a> {
    pub target: Target<'a>,
    /// The bases at which the first filter looks. The others only complete windows.
    pub own: Range<usize>,
    /// Whether its start, and its end, is that of a contig.
    pub is_cut: [bool; 2],
}

/// The alignment of a profile with one place of a strand.
#[derive(Debug, Clone)]
pub(super) struct Aligned {
    pub path: Path,
    pub evidence: Evidence,
    /// The scores of the two filters, and the final score.
    pub scores: [f32; 3],
}

/// A profile, with the least scores that pass its two filters.
pub(super) struct Scanner<'a> {
    pub profile: &'a Profile,
    pub least: [f32; 2],
    pub control: &'a Control<'a>,
}

impl Scanner<'_> {
    /// For each of the own bases of each strand, the first filter's odds that a hit ends there.
    pub fn odds(&self, strands: &[Strand]) -> Result<Vec<Vec<f32>>> {
        let (mut segments, mut owners) = (Vec::new(), Vec::new());
        for (index, Strand { target, own, .. }) in strands.iter().enumerate() {
            for start in own.clone().step_by(SEGMENT) {
                let run_up = self.profile.reach.min(RUN_UP).min(start);
                let range = start - run_up..own.end.min(start + SEGMENT);
                segments.push(part(*target, range));
                owners.push((index, run_up));
            }
        }
        let mut odds = vec![Vec::new(); strands.len()];
        let endings = scan::endings(&self.profile.columns, &segments, self.control)?;
        for (mut endings, (index, run_up)) in endings.into_iter().zip(owners) {
            (1..endings.len()).for_each(|k| endings[k] += FADING * endings[k - 1]);
            odds[index].extend(&endings[run_up..]);
        }
        Ok(odds)
    }

    /// The bases at which the `odds` are highest for some way, and pass the first filter. The
    /// highest come first.
    pub fn peaks(&self, odds: &[f32]) -> Vec<usize> {
        let (apart, least) = (self.profile.columns.len() / 2 + 5, self.least[0].exp());
        let mut peaks: Vec<usize> = Vec::new();
        for k in (0..odds.len()).filter(|&k| odds[k] >= least) {
            match peaks.last_mut() {
                Some(last) if k - *last <= apart && odds[k] > odds[*last] => *last = k,
                Some(last) if k - *last <= apart => {}
                _ => peaks.push(k),
            }
        }
        peaks.sort_by(|&x, &y| odds[y].total_cmp(&odds[x]));
        peaks
    }

    /// The window in which a hit that ends near this base is looked for, within the `free` bases.
    pub fn window(&self, peak: usize, free: &Range<usize>) -> Range<usize> {
        let ahead = self.profile.columns.len() / 4 + 10;
        peak.saturating_sub(self.profile.reach).max(free.start)..(peak + ahead).min(free.end)
    }

    /// All that passes both filters. Hits may overlap.
    pub fn hits(&self, strand: &Strand, odds: &[f32]) -> Result<Vec<Aligned>> {
        let mut waiting = self.peaks(odds);
        waiting.reverse();
        let (mut hits, mut taken) = (Vec::new(), Vec::<Range<usize>>::new());
        while let Some(peak) = waiting.pop() {
            let at = strand.own.start + peak;
            let next = taken.partition_point(|x| x.end <= at);
            let start = next.checked_sub(1).map_or(0, |last| taken[last].end);
            let free = start..taken.get(next).map_or(strand.target.bases.len(), |x| x.start);
            if !free.contains(&at) {
                continue;
            }
            let (window, first) = (self.window(at, &free), odds[peak].ln());
            let Some(mut hit) = self.aligned(strand, window.clone(), first)? else { continue };
            if hit.scores[2] >= STRONG {
                let wider = self.room_for(&hit.path, &free);
                if wider.start < window.start || wider.end > window.end {
                    hit = self.aligned(strand, wider, first)?.unwrap_or(hit);
                }
                let (start, end) = (hit.path.start.1 + SHARED, hit.path.end().1.saturating_sub(SHARED));
                if start < end {
                    taken.insert(next, start..end);
                    // The odds rose on through a neighbour that ends just before it.
                    let before = start.saturating_sub(strand.own.start).min(odds.len());
                    let from = before.saturating_sub(self.profile.columns.len() / 2 + 5);
                    waiting.extend(self.peaks(&odds[from..before]).first().map(|k| from + k));
                }
            }
            hits.push(hit);
        }
        Ok(hits)
    }

    /// The `free` bases in which the columns that an alignment lacks could still be found.
    fn room_for(&self, path: &Path, free: &Range<usize>) -> Range<usize> {
        let (n, end) = (self.profile.columns.len(), path.end());
        let room = |columns: usize| columns * self.profile.reach / n + 10;
        let start = path.start.1.saturating_sub(room(path.start.0));
        start.max(free.start)..(end.1 + room(n - end.0)).min(free.end)
    }

    /// The sketch of a window, and its score in the second filter.
    pub fn sketch(&self, window: Target) -> Result<(Sketch, f32)> {
        let sketch = Sketch::new(self.profile, window, self.control)?;
        let score = weighted(&sketch.evidence, &self.profile.weights[0]);
        Ok((sketch, score))
    }

    fn aligned(&self, strand: &Strand, range: Range<usize>, first: f32) -> Result<Option<Aligned>> {
        let window = part(strand.target, range.clone());
        let (sketch, second) = self.sketch(window)?;
        if second < self.least[1] {
            return Ok(None);
        }
        let at_ends = [range.start == 0, range.end == strand.target.bases.len()];
        let is_cut = [0, 1].map(|side| strand.is_cut[side] && at_ends[side]);
        let found = structural::align(self.profile, window, is_cut, &sketch, self.control)?;
        Ok(found.map(|(mut path, evidence)| {
            path.start.1 += range.start;
            let scores = [first, second, weighted(&evidence, &self.profile.weights[1])];
            Aligned { path, evidence, scores }
        }))
    }
}

pub(super) fn part(target: Target<'_>, range: Range<usize>) -> Target<'_> {
    Target { bases: &target.bases[range.clone()], weights: &target.weights[range] }
}
