//! The local alignments of a profile with many sequences, summed by the forward algorithm.
//!
//! It needs no folding, and holds one sequence in each lane of a vector. So it is the quick first
//! pass of `search` and of `discover`. A path matches one column or more. After a match it may skip
//! columns, or skip bases, and then it matches again.

use crate::rna::Base;
use crate::simd::{Aligned, Simd, Vector, WithSimd};
use crate::{Control, Result};

/// [`endings`] lets no weight grow beyond this, which keeps its sums within single precision.
pub const CEILING: f32 = 1e28;
/// The sums are scaled down after this many columns, which keeps them within single precision.
const RESCALED_EVERY: usize = 16;

/// The weights of one column of a profile.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Column {
    /// Of a match, by the code of the base.
    pub odds: [f32; 5],
    /// Of starting with a match here.
    pub entry: f32,
    /// Of ending with a match here.
    pub exit: f32,
    /// Of skipping the next column after a match here.
    pub deletion: f32,
    /// Of skipping the next base after a match here.
    pub insertion: f32,
    /// Of skipping the next column too, once this one is skipped.
    pub longer_deletion: f32,
    /// Of skipping each further base here.
    pub longer_insertion: f32,
}

/// A sequence to be scanned.
#[derive(Debug, Clone, Copy)]
pub struct Target<'a> {
    /// The bases.
    pub bases: &'a [Base],
    /// A factor for any match of each base. If this is empty, all are 1.
    pub weights: &'a [f32],
}

impl Target<'_> {
    #[inline]
    fn weight(&self, k: usize) -> f32 {
        self.weights.get(k).copied().unwrap_or(1.0)
    }
}

/// For each target, the log of `floor` plus the summed weights of all paths. The targets should be of
/// like length, since each vector takes as long as its longest.
pub fn log_sums(
    profile: &[Column],
    targets: &[Target],
    floor: f32,
    control: &Control,
) -> Result<Vec<f32>> {
    control.level.run(Forward { profile, targets, floor, control })
}

struct Forward<'a> {
    profile: &'a [Column],
    targets: &'a [Target<'a>],
    floor: f32,
    control: &'a Control<'a>,
}

impl WithSimd for Forward<'_> {
    type Output = Result<Vec<f32>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let lanes = Vector::<f32, S>::LANES;
        let zero = Vector::splat(simd, 0_f32);
        let mut scores = Vec::with_capacity(self.targets.len());
        for group in self.targets.chunks(lanes) {
            self.control.check()?;
            let width = group.iter().map(|target| target.bases.len()).max().unwrap_or(0);
            // For each position and base code, the base's weight in the lanes that have that base
            // there, and otherwise 0.
            let mut has_base = Aligned::filled(0.0, width * 5 * lanes);
            for (lane, target) in group.iter().enumerate() {
                for (k, base) in target.bases.iter().enumerate() {
                    has_base[(k * 5 + base.code()) * lanes + lane] = target.weight(k);
                }
            }
            // For each position: the weight of all paths that reach it in the previous column, and
            // of those that go on to skip the next column.
            let (mut cells, mut total) = (Aligned::filled([zero; 2], width), zero);
            // Each lane has its own scale: `one` is the weight of an empty path in it.
            let (mut one, mut logs) = (Vector::splat(simd, 1.0), [0_f32; 16]);
            for (i, column) in self.profile.iter().enumerate() {
                if i % RESCALED_EVERY == RESCALED_EVERY - 1 {
                    let sums: [f32; 16] =
                        std::array::from_fn(|lane| total.lane(lane % lanes).max(1.0));
                    logs.iter_mut().zip(sums).for_each(|(log, sum)| *log += sum.ln());
                    let factors = Vector::load(simd, &sums.map(f32::recip), 0);
                    for cell in cells.iter_mut() {
                        *cell = [cell[0] * factors, cell[1] * factors];
                    }
                    (one, total) = (one * factors, total * factors);
                }
                let Column { odds, entry, exit, deletion, insertion, .. } = *column;
                let down = Vector::splat(simd, column.longer_deletion);
                let along = Vector::splat(simd, column.longer_insertion);
                let (entry, insertion) = (one * entry, Vector::splat(simd, insertion));
                let (mut diagonal, mut gap, mut ending) = (zero, zero, zero);
                for (cell, has_base) in cells.iter_mut().zip(has_base.chunks_exact(5 * lanes)) {
                    let mut weight = zero;
                    for code in 0..5 {
                        let odds = Vector::splat(simd, odds[code]);
                        weight = Vector::load(simd, has_base, code * lanes).mul_add(odds, weight);
                    }
                    let (matched, [above, below]) = (weight * (diagonal + entry), *cell);
                    *cell = [matched + gap + below, below.mul_add(down, matched * deletion)];
                    (diagonal, gap) = (above, gap.mul_add(along, matched * insertion));
                    ending = ending + matched;
                }
                total = total + ending * exit;
            }
            for lane in 0..group.len() {
                let sum = one.lane(lane) * self.floor + total.lane(lane);
                scores.push(logs[lane] + sum.max(f32::MIN_POSITIVE).ln());
            }
        }
        Ok(scores)
    }
}

/// For each base of each target, the summed weight of all paths that end with it. The targets may be
/// of any lengths: a lane that has finished one goes on to the next. An ambiguous base has the mean
/// odds of the four bases, and no match weighs more than [`CEILING`].
pub fn endings(profile: &[Column], targets: &[Target], control: &Control) -> Result<Vec<Vec<f32>>> {
    control.level.run(Endings { profile, targets, control })
}

struct Endings<'a> {
    profile: &'a [Column],
    targets: &'a [Target<'a>],
    control: &'a Control<'a>,
}

impl WithSimd for Endings<'_> {
    type Output = Result<Vec<Vec<f32>>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        /// The bases of each lane are laid side by side so many at a time.
        const RUN: usize = 64;
        let Self { profile, targets, control } = self;
        let (lanes, zero) = (Vector::<f32, S>::LANES, Vector::splat(simd, 0_f32));
        let mut sums = Vec::from_iter(targets.iter().map(|x| Vec::with_capacity(x.bases.len())));
        let mut waiting = (0..targets.len()).filter(|&x| !targets[x].bases.is_empty());
        let mut in_lane = vec![None::<usize>; lanes];
        // For each column: the weight of all paths that reach it with the previous base, and of
        // those that go on to skip the next base.
        let mut cells = Aligned::filled(0_f32, profile.len() * 2 * lanes);
        let mut has_base = Aligned::filled(0_f32, RUN * 4 * lanes);
        let mut ended = Aligned::filled(0_f32, RUN * lanes);
        loop {
            control.check()?;
            let left = |target: usize| targets[target].bases.len() - sums[target].len();
            for (lane, target) in in_lane.iter_mut().enumerate() {
                if target.is_none_or(|target| left(target) == 0) {
                    *target = waiting.next();
                    if target.is_some() {
                        cells.iter_mut().skip(lane).step_by(lanes).for_each(|x| *x = 0.0);
                    }
                }
            }
            let Some(run) = in_lane.iter().flatten().map(|&x| left(x).min(RUN)).min() else {
                return Ok(sums);
            };
            has_base[..run * 4 * lanes].fill(0.0);
            for (lane, target) in in_lane.iter().enumerate() {
                let Some(target) = *target else { continue };
                for (step, k) in (sums[target].len()..).take(run).enumerate() {
                    let (base, weight) = (targets[target].bases[k], targets[target].weight(k));
                    let at = |code: usize| (step * 4 + code) * lanes + lane;
                    match base.code() {
                        Base::AMBIGUOUS => (0..4).for_each(|x| has_base[at(x)] = weight / 4.0),
                        code => has_base[at(code)] = weight,
                    }
                }
            }
            for step in 0..run {
                let mut is = [zero; 4];
                for code in 0..4 {
                    is[code] = Vector::load(simd, &has_base, (step * 4 + code) * lanes);
                }
                let (mut diagonal, mut below, mut ending) = (zero, zero, zero);
                for (column, cell) in profile.iter().zip(cells.chunks_exact_mut(2 * lanes)) {
                    let mut weight = is[0] * column.odds[0];
                    for code in 1..4 {
                        weight = is[code].mul_add(Vector::splat(simd, column.odds[code]), weight);
                    }
                    let entered = diagonal + Vector::splat(simd, column.entry);
                    let matched = (weight * entered).at_most(CEILING);
                    let gap = Vector::load(simd, cell, lanes);
                    diagonal = Vector::load(simd, cell, 0);
                    (matched + gap + below).store(cell, 0);
                    let along = Vector::splat(simd, column.longer_insertion);
                    gap.mul_add(along, matched * column.insertion).store(cell, lanes);
                    let down = Vector::splat(simd, column.longer_deletion);
                    below = below.mul_add(down, matched * column.deletion);
                    ending = matched.mul_add(Vector::splat(simd, column.exit), ending);
                }
                ending.store(&mut ended, step * lanes);
            }
            for (lane, target) in in_lane.iter().enumerate() {
                if let Some(target) = *target {
                    sums[target].extend((0..run).map(|step| ended[step * lanes + lane]));
                }
            }
        }
    }
}

/// The matches `(column, base)` of the heaviest path, and its weight. It is empty if none has any.
pub fn best_path(profile: &[Column], target: Target) -> (Vec<(usize, usize)>, f64) {
    const ENTRY: u32 = u32::MAX;
    /// The weight of a path, and the cell of its last match.
    type Best = (f64, u32);
    let better = |x: Best, y: Best| if y.0 > x.0 { y } else { x };
    let (width, none) = (target.bases.len(), (0.0, ENTRY));
    let mut before = vec![ENTRY; profile.len() * width];
    let (mut cells, mut best) = (vec![[none; 2]; width], none);
    for (i, column) in profile.iter().enumerate() {
        let [entry, exit, deletion, insertion] =
            [column.entry, column.exit, column.deletion, column.insertion].map(f64::from);
        let [down, along] = [column.longer_deletion, column.longer_insertion].map(f64::from);
        let (mut diagonal, mut gap) = (none, none);
        for (k, cell) in cells.iter_mut().enumerate() {
            let (from, here) = (better((entry, ENTRY), diagonal), i * width + k);
            let matched =
                from.0 * f64::from(column.odds[target.bases[k].code()] * target.weight(k));
            let going_on = |weight: f64| (matched * weight, here as u32);
            let [above, below] = *cell;
            before[here] = from.1;
            *cell = [
                better(going_on(1.0), better(gap, below)),
                better(going_on(deletion), (below.0 * down, below.1)),
            ];
            (diagonal, gap) = (above, better(going_on(insertion), (gap.0 * along, gap.1)));
            best = better(best, going_on(exit));
        }
    }
    let last = Some(best.1).filter(|&cell| cell != ENTRY);
    let back = |&cell: &u32| Some(before[cell as usize]).filter(|&cell| cell != ENTRY);
    let cells = std::iter::successors(last, back).map(|cell| cell as usize);
    let mut matches: Vec<_> = cells.map(|cell| (cell / width, cell % width)).collect();
    matches.reverse();
    (matches, best.0)
}
