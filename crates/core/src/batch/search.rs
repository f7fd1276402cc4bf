//! The search for one RNA in the windows of a database.
//!
//! Folding a window costs far more than reading it. So a filter that needs no folding scores every
//! window first, and only those that pass are folded and aligned locally with the query.

use crate::dp::scan::{self, Column, GAP_EXTENSION, Target};
use crate::dp::{Anchors, Band, Mode, Path};
use crate::fold::Folding;
use crate::pairwise::posterior::{Task, Weights};
use crate::pairwise::{Folded, Motifs};
use crate::rna::{Base, Sequence};
use crate::{Control, Result};

/// The filter's odds of a match, relative to chance. The first row is for a base of the query that
/// is certainly paired, the second for one that is certainly unpaired. The columns are for an equal
/// base, a transition and a transversion.
const ODDS: [[f32; 3]; 2] = [[2.2, 0.8, 0.5], [2.8, 0.56, 0.32]];
/// The filter's probability of opening a gap.
const GAP: f32 = 0.02;

/// The number of windows that one thread filters at a time.
const FILTERED_TOGETHER: usize = 64;

/// A query, prepared for any number of windows.
pub struct Scanner<'a> {
    query: Folded<'a>,
    folding: Folding<'a>,
    /// The filter's column for each base of the query.
    profile: Vec<Column>,
}

/// The local alignment of the query with a window.
#[derive(Debug, Clone, PartialEq)]
pub struct Found {
    /// The index of the window.
    pub window: usize,
    /// The filter's score.
    pub filter: f32,
    /// The filter's score, plus half the log of the summed weights of all local alignments. On the
    /// training families, that tells relatives from shuffles better than either part.
    pub score: f64,
    /// The best local alignment.
    pub path: Path,
}

impl<'a> Scanner<'a> {
    /// Prepares a folded query. `folding` says how the windows are folded.
    pub fn new(query: Folded<'a>, folding: Folding<'a>) -> Self {
        let of_base = |(base, [.., unpaired]): (&Base, [f64; 3])| {
            let odds =
                |kind: usize| ODDS[0][kind] + (ODDS[1][kind] - ODDS[0][kind]) * unpaired as f32;
            let odds: [f32; 5] = std::array::from_fn(|code| match code ^ base.code() {
                _ if code.max(base.code()) == Base::AMBIGUOUS => odds(1),
                0 => odds(0),
                2 => odds(1),
                _ => odds(2),
            });
            let (odds, gap) = (odds.map(|x| x * (1.0 - 2.0 * GAP)), GAP * (1.0 - GAP_EXTENSION));
            Column { odds, entry: 1.0, exit: 1.0, deletion: gap, insertion: gap }
        };
        Self {
            query,
            // The caller chooses windows to fit the query, so they are never cut short.
            folding: Folding { bounded_if_long: false, ..folding },
            profile: query.bases.iter().zip(query.pairs.profile()).map(of_base).collect(),
        }
    }

    /// Aligns the query with each of the `windows` whose filter score is `least` or more.
    pub fn scan(&self, windows: &[String], least: f32, control: &Control) -> Result<Vec<Found>> {
        let groups: Vec<_> = windows.chunks(FILTERED_TOGETHER).collect();
        let filtered = control.map(&groups, true, |group| {
            let windows =
                group.iter().map(|text| Sequence::parse(text)).collect::<Result<Vec<_>>>()?;
            let scores = self.filter(&Vec::from_iter(windows.iter().map(|x| &x[..])), control)?;
            Ok(Vec::from_iter(scores.into_iter().zip(windows)))
        })?;
        let numbered = filtered.iter().flatten().enumerate();
        let passed: Vec<_> = numbered.filter(|(_, (score, _))| *score >= least).collect();
        control.map(&passed, true, |&(index, (filter, window))| {
            self.align(index, window, *filter, control)
        })
    }

    /// The filter's score of each window: the log odds of all its local alignments with the query's
    /// profile, in which unpaired bases count for more.
    fn filter(&self, windows: &[&[Base]], control: &Control) -> Result<Vec<f32>> {
        let targets = Vec::from_iter(windows.iter().map(|bases| Target { bases, weights: &[] }));
        scan::log_sums(&self.profile, &targets, 1.0, control)
    }

    /// Folds a window, and aligns the query with it. `filter` is its score from the filter.
    fn align(
        &self,
        index: usize,
        window: &[Base],
        filter: f32,
        control: &Control,
    ) -> Result<Found> {
        let pairs = self.folding.fold(window, None, control)?.pairs;
        let (rnas, anchors) =
            ([self.query, Folded { bases: window, pairs: &pairs }], Anchors::default());
        let band = Band::full(self.query.bases.len(), window.len());
        let task = Task {
            rnas,
            band: &band,
            anchors: &anchors,
            mode: Mode::Local,
            motifs: Motifs::default(),
        };
        let known = Weights::built_in(task.mode).match_probabilities(task, control)?;
        Ok(Found {
            window: index,
            filter,
            score: f64::from(filter) + known.log_partition / 2.0,
            path: Weights::built_in(task.mode).decode(task, &known, control)?,
        })
    }
}
