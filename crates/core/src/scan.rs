//! The search for one RNA in windows of a database: a filter that needs no folding, then local
//! alignment; and the shuffles on which its significance is calibrated.

use crate::fold::Folding;
use crate::pairwise::posterior::{Task, Weights};
use crate::pairwise::{Anchors, Band, Folded, Mode, Motifs, Path};
use crate::rna::Base;
use crate::simd::{Aligned, Simd, Vector, WithSimd};
use crate::{Control, Result};

/// The filter's odds of a match, relative to chance, for a certainly paired base of the query and for a
/// certainly unpaired one: equal bases, a transition, a transversion.
const ODDS: [[f32; 3]; 2] = [[2.2, 0.8, 0.5], [2.8, 0.56, 0.32]];
/// Its probabilities of opening a gap, and of going on in one.
const GAP: [f32; 2] = [0.02, 0.5];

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
    /// The filter's score, plus half the log of the summed weights of all local alignments. On the
    /// training families, that tells relatives from shuffles better than either part.
    pub score: f64,
    /// The best one.
    pub path: Path,
}

impl<'a> Scanner<'a> {
    /// `folding` is for the windows.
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
            folding,
            odds: query.bases.iter().zip(query.pairs.profile()).map(of_base).collect(),
        }
    }

    /// The filter's score of each window: the log odds of all its local alignments with the query's
    /// profile, in which unpaired bases count for more.
    pub fn filter(&self, windows: &[&[Base]], control: &Control) -> Result<Vec<f32>> {
        control.level.run(Forward(&self.odds, windows, control))
    }

    /// Folds a window, and aligns the query with it. `filter` is its score from there.
    pub fn align(&self, window: &[Base], filter: f32, control: &Control) -> Result<Found> {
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
            score: f64::from(filter) + known.log_partition / 2.0,
            path: Weights::built_in(task.mode).decode(task, &known, control)?,
        })
    }
}

/// The forward algorithm, with a window in each lane.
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
            // By column and code, one in the lanes that have that base there.
            let mut is = Aligned::filled(0.0, width * 5 * lanes);
            for (lane, window) in group.iter().enumerate() {
                window
                    .iter()
                    .enumerate()
                    .for_each(|(k, base)| is[(k * 5 + base.code()) * lanes + lane] = 1.0);
            }
            // By column: all paths into the last row, and those that go on in a gap below it.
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
                        weight =
                            Vector::load(simd, &is, (k * 5 + code) * lanes).mul_add(odds, weight);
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

/// A seeded shuffle that keeps the count of every two neighbours (Altschul and Erickson 1985): a
/// random walk that uses each step of the sequence once.
pub fn dinucleotide_shuffle(bases: &[Base], seed: u64) -> Vec<Base> {
    let mut state = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mut below = |count: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((state >> 32) * count as u64) >> 32) as usize
    };
    let Some(last) = bases.last() else { return Vec::new() };
    let mut next: [Vec<Base>; 16] = Default::default();
    bases.windows(2).for_each(|step| next[step[0].set()].push(step[1]));
    // The step by which each base is left for the last time. They must all lead to the end (Wilson 1996).
    let mut leads_to_end: [bool; 16] =
        std::array::from_fn(|set| set == last.set() || next[set].is_empty());
    let mut exits = [0; 16];
    for start in 0..16 {
        let mut at = start;
        while !leads_to_end[at] {
            exits[at] = below(next[at].len());
            at = next[at][exits[at]].set();
        }
        at = start;
        while !std::mem::replace(&mut leads_to_end[at], true) {
            at = next[at][exits[at]].set();
        }
    }
    for (set, steps) in next.iter_mut().enumerate().filter(|x| !x.1.is_empty()) {
        steps.swap(0, exits[set]);
        let free = &mut steps[usize::from(set != last.set())..];
        (1..free.len()).rev().for_each(|index| free.swap(index, below(index + 1)));
    }
    std::iter::successors(Some(bases[0]), |base| next[base.set()].pop()).collect()
}
