//! The search for one RNA in the windows of a database.
//!
//! Folding a window costs far more than reading it. So a filter that needs no folding scores every
//! window first, and only those that pass are folded and aligned locally with the query.

use crate::dp::{Anchors, Band, Mode, Path};
use crate::fold::Folding;
use crate::pairwise::posterior::{Task, Weights};
use crate::pairwise::{Folded, Motifs};
use crate::rna::{Base, Sequence};
use crate::simd::{Aligned, Simd, Vector, WithSimd};
use crate::{Control, Result};

/// The filter's odds of a match, relative to chance. The first row is for a base of the query that
/// is certainly paired, the second for one that is certainly unpaired. The columns are for an equal
/// base, a transition and a transversion.
const ODDS: [[f32; 3]; 2] = [[2.2, 0.8, 0.5], [2.8, 0.56, 0.32]];
/// The filter's probabilities of opening a gap, and of extending one.
const GAP: [f32; 2] = [0.02, 0.5];

/// The number of windows that one thread filters at a time.
const FILTERED_TOGETHER: usize = 64;

/// A query, prepared for any number of windows.
pub struct Scanner<'a> {
    query: Folded<'a>,
    folding: Folding<'a>,
    /// For each base of the query, by the code of a base of the window.
    odds: Vec<[f32; 5]>,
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
            std::array::from_fn(|code| match code ^ base.code() {
                _ if code.max(base.code()) == Base::AMBIGUOUS => odds(1),
                0 => odds(0),
                2 => odds(1),
                _ => odds(2),
            })
        };
        Self {
            query,
            // The caller chooses windows to fit the query, so they are never cut short.
            folding: Folding { bounded_if_long: false, ..folding },
            odds: query.bases.iter().zip(query.pairs.profile()).map(of_base).collect(),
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
        control.level.run(Forward(&self.odds, windows, control))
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

/// The filter: the forward algorithm, which sums over all local alignments, with one window in each
/// lane of a vector.
struct Forward<'a>(&'a [[f32; 5]], &'a [&'a [Base]], &'a Control<'a>);

impl WithSimd for Forward<'_> {
    type Output = Result<Vec<f32>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (Self(odds, windows, control), lanes) = (self, Vector::<f32, S>::LANES);
        let zero = Vector::splat(simd, 0_f32);
        let (open, extend) = (GAP[0] * (1.0 - GAP[1]), Vector::splat(simd, GAP[1]));
        let mut scores = Vec::with_capacity(windows.len());
        for group in windows.chunks(lanes) {
            control.check()?;
            let width = group.iter().map(|window| window.len()).max().unwrap_or(0);
            // For each column and base code, 1 in the lanes whose window has that base there, and
            // otherwise 0.
            let mut has_base = Aligned::filled(0.0, width * 5 * lanes);
            for (lane, window) in group.iter().enumerate() {
                window
                    .iter()
                    .enumerate()
                    .for_each(|(k, base)| has_base[(k * 5 + base.code()) * lanes + lane] = 1.0);
            }
            // For each column: the weight of all paths that end there in the previous row, and of
            // those that continue downward in a gap.
            let (mut columns, mut total) = (Aligned::filled([zero; 2], width), zero);
            // Each lane has its own scale: `one` is the weight of an empty path in it.
            let (mut one, mut logs) = (Vector::splat(simd, 1.0), [0_f32; 16]);
            for (i, row) in odds.iter().enumerate() {
                if i % 16 == 15 {
                    let sums: [f32; 16] =
                        std::array::from_fn(|lane| total.lane(lane % lanes).max(1.0));
                    logs.iter_mut().zip(sums).for_each(|(log, sum)| *log += sum.ln());
                    let factors = Vector::load(simd, &sums.map(f32::recip), 0);
                    for column in columns.iter_mut() {
                        *column = [column[0] * factors, column[1] * factors];
                    }
                    (one, total) = (one * factors, total * factors);
                }
                let (mut diagonal, mut gap) = (zero, zero);
                for (k, column) in columns.iter_mut().enumerate() {
                    let mut weight = zero;
                    for code in 0..5 {
                        let odds = Vector::splat(simd, row[code] * (1.0 - 2.0 * GAP[0]));
                        weight = Vector::load(simd, &has_base, (k * 5 + code) * lanes)
                            .mul_add(odds, weight);
                    }
                    let matched = weight * (diagonal + one);
                    let (opened, [above, below]) = (matched * open, *column);
                    *column = [matched + gap + below, below.mul_add(extend, opened)];
                    (diagonal, gap, total) = (above, gap.mul_add(extend, opened), total + matched);
                }
            }
            (0..group.len())
                .for_each(|lane| scores.push(logs[lane] + (one + total).lane(lane).ln()));
        }
        Ok(scores)
    }
}
