//! The forward and backward algorithms on short sequences, one column of the profile at a time.
//!
//! The columns are taken in *runs*. The backward pass needs the forward weight of every match, but
//! only the state before each run is kept, and the run is computed again from that.

use super::{Column, Target};
use crate::simd::{Aligned, Simd, Vector, WithSimd};
use crate::{Control, Result};

/// The columns in a run. The sums are scaled down before each, which keeps them within single precision.
const RUN: usize = 15;
/// The most lanes of any instruction set.
const LANES: usize = 16;
/// A backward weight can be larger only where the forward weight was lost as too small.
const LARGEST: f32 = 1e30;

/// What all the paths through one target say.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Posterior {
    /// The log of their summed weights.
    pub log_sum: f32,
    /// The probable matches in ascending order: the column, the base and the probability.
    pub matches: Vec<(u32, u32, f32)>,
}

/// For each target, the log of `floor` plus the summed weights of all paths. The targets should be of
/// like length, since each vector takes as long as its longest.
pub fn log_sums(
    profile: &[Column],
    targets: &[Target],
    floor: f32,
    control: &Control,
) -> Result<Vec<f32>> {
    let found = control.level.run(Passes { profile, targets, floor, least: None, control })?;
    Ok(found.into_iter().map(|x| x.log_sum).collect())
}

/// For each target, the sum of all paths, and the matches that have at least this share of it.
pub fn posteriors(
    profile: &[Column],
    targets: &[Target],
    least: f32,
    control: &Control,
) -> Result<Vec<Posterior>> {
    let (n, m) = (profile.len(), targets.iter().map(|x| x.bases.len()).max().unwrap_or(0));
    let bytes = (2 * n / RUN + RUN + 12) * m * LANES * size_of::<f32>();
    let task = || format!("comparing {n} columns with {m} bases");
    control.require(bytes as u64, task, "take a part of the query")?;
    control.level.run(Passes { profile, targets, floor: 0.0, least: Some(least), control })
}

struct Passes<'a> {
    profile: &'a [Column],
    targets: &'a [Target<'a>],
    floor: f32,
    /// Without this, there is no backward pass.
    least: Option<f32>,
    control: &'a Control<'a>,
}

type Lanes<S> = Vector<f32, S>;
/// At one base: the weight of all paths that reach it in a column, and of those that go on to skip the
/// next column. In the backward pass, the weights of the ways to go on from those two.
type Cell<S> = [Lanes<S>; 2];
/// At one base, for each code: the base's weight in the lanes that have that code, and otherwise 0.
type Site<S> = [Lanes<S>; 5];

impl WithSimd for Passes<'_> {
    type Output = Result<Vec<Posterior>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (lanes, zero) = (Lanes::<S>::LANES, Vector::splat(simd, 0_f32));
        let mut found = vec![Posterior::default(); self.targets.len()];
        let runs = self.profile.len().div_ceil(RUN);
        let longest = self.targets.iter().map(|target| target.bases.len()).max().unwrap_or(0);
        let kept = if self.least.is_some() { longest } else { 0 };
        let mut sites = Aligned::filled([zero; 5], longest);
        let (mut cells, mut after) =
            (Aligned::filled([zero; 2], longest), Aligned::filled([zero; 2], kept));
        let mut before_runs = Aligned::filled([zero; 2], runs * kept);
        let mut matches = Aligned::filled([zero; 2], RUN * kept);
        for (group, found) in self.targets.chunks(lanes).zip(found.chunks_mut(lanes)) {
            self.control.check()?;
            let width = group.iter().map(|target| target.bases.len()).max().unwrap_or(0);
            let (sites, cells) = (&mut sites[..width], &mut cells[..width]);
            sites.fill([zero; 5]);
            cells.fill([zero; 2]);
            for (lane, target) in group.iter().enumerate() {
                for (k, base) in target.bases.iter().enumerate() {
                    sites[k][base.code()].set_lane(lane, target.weight(k));
                }
            }

            // Each lane has its own scale: `one` is the weight of an empty path in it.
            let (mut one, mut total, mut logs) = (Vector::splat(simd, 1.0), zero, [0_f32; LANES]);
            let mut scales = Vec::with_capacity(runs);
            for (run, columns) in self.profile.chunks(RUN).enumerate() {
                let sums: [f32; LANES] = std::array::from_fn(|x| total.lane(x % lanes).max(1.0));
                logs.iter_mut().zip(sums).for_each(|(log, sum)| *log += sum.ln());
                let factors = Vector::load(simd, &sums.map(f32::recip), 0);
                scale(cells, factors);
                (one, total) = (one * factors, total * factors);
                if self.least.is_some() {
                    before_runs[run * width..][..width].copy_from_slice(cells);
                    scales.push((one, factors));
                }
                for column in columns {
                    total = total
                        + forward::<S, false>(simd, column, one, sites, cells, &mut [])
                            * column.exit;
                }
            }
            let sums: [f32; LANES] = std::array::from_fn(|x| {
                (one.lane(x % lanes) * self.floor + total.lane(x % lanes)).max(f32::MIN_POSITIVE)
            });
            found
                .iter_mut()
                .enumerate()
                .for_each(|(x, found)| found.log_sum = logs[x] + sums[x].ln());

            let Some(least) = self.least else { continue };
            let (after, mut end) =
                (&mut after[..width], Vector::load(simd, &sums.map(f32::recip), 0));
            after.fill([zero; 2]);
            for (run, columns) in self.profile.chunks(RUN).enumerate().rev() {
                let (one, factors) = scales[run];
                cells.copy_from_slice(&before_runs[run * width..][..width]);
                for (at, column) in columns.iter().enumerate() {
                    forward::<S, true>(
                        simd,
                        column,
                        one,
                        sites,
                        cells,
                        &mut matches[at * width..][..width],
                    );
                }
                for (at, column) in columns.iter().enumerate().rev() {
                    let matches = &mut matches[at * width..][..width];
                    backward(simd, column, end, after, matches);
                    collect((run * RUN + at) as u32, matches, Vector::splat(simd, least), found);
                }
                scale(after, factors);
                end = end * factors;
            }
            found.iter_mut().for_each(|found| found.matches.reverse());
        }
        Ok(found)
    }
}

#[inline(always)]
fn scale<S: Simd>(cells: &mut [Cell<S>], factors: Lanes<S>) {
    for cell in cells {
        *cell = [cell[0] * factors, cell[1] * factors];
    }
}

/// Moves the `cells` on to a column, and returns the weight of all paths that match it last. If it
/// `KEEPS` them, `matches` gets that weight for each base, and the weight of the match itself.
#[inline(always)]
fn forward<S: Simd, const KEEPS: bool>(
    simd: S,
    column: &Column,
    one: Lanes<S>,
    sites: &[Site<S>],
    cells: &mut [Cell<S>],
    matches: &mut [[Lanes<S>; 2]],
) -> Lanes<S> {
    let Column { odds, entry, deletion, insertion, .. } = *column;
    let (zero, entry) = (Vector::splat(simd, 0_f32), one * entry);
    let down = Vector::splat(simd, column.longer_deletion);
    let along = Vector::splat(simd, column.longer_insertion);
    let (mut diagonal, mut gap, mut ending) = (zero, zero, zero);
    for k in 0..sites.len().min(cells.len()) {
        let mut weight = sites[k][0] * odds[0];
        for code in 1..5 {
            weight = sites[k][code].mul_add(Vector::splat(simd, odds[code]), weight);
        }
        let (matched, [above, below]) = (weight * (diagonal + entry), cells[k]);
        cells[k] = [matched + gap + below, below.mul_add(down, matched * deletion)];
        (diagonal, gap) = (above, gap.mul_add(along, matched * insertion));
        ending = ending + matched;
        if KEEPS {
            matches[k] = [matched, weight];
        }
    }
    ending
}

/// Moves the `cells` back over a column, and turns the weights of its `matches` into probabilities.
/// `end` is one over the weight of all paths.
#[inline(always)]
fn backward<S: Simd>(
    simd: S,
    column: &Column,
    end: Lanes<S>,
    cells: &mut [Cell<S>],
    matches: &mut [[Lanes<S>; 2]],
) {
    let (zero, exit) = (Vector::splat(simd, 0_f32), end * column.exit);
    let (deletion, insertion) =
        (Vector::splat(simd, column.deletion), Vector::splat(simd, column.insertion));
    let down = Vector::splat(simd, column.longer_deletion);
    let along = Vector::splat(simd, column.longer_insertion);
    let (mut diagonal, mut gap) = (zero, zero);
    for (cell, matched) in cells.iter_mut().zip(matches).rev() {
        let [reached, below] = *cell;
        let onward =
            gap.mul_add(insertion, below.mul_add(deletion, reached + exit)).at_most(LARGEST);
        *cell = [diagonal, below.mul_add(down, reached)];
        (diagonal, gap) = (onward * matched[1], gap.mul_add(along, reached));
        matched[0] = matched[0] * onward;
    }
}

/// Lists the probable matches of a column, the last base first.
#[inline(always)]
fn collect<S: Simd>(
    column: u32,
    matches: &[[Lanes<S>; 2]],
    least: Lanes<S>,
    found: &mut [Posterior],
) {
    for (k, [probabilities, _]) in matches.iter().enumerate().rev() {
        for lane in probabilities.lanes_above(least) {
            if let Some(found) = found.get_mut(lane) {
                found.matches.push((column, k as u32, probabilities.lane(lane)));
            }
        }
    }
}
