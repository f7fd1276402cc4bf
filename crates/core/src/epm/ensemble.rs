//! EPMs over ensembles of structures, after the idea of ExpaRNA-P (Otto et al. 2014).
//!
//! Two bases agree if they are the same and may be paired alike. Matches are connected along the
//! backbones, and through pairs that are probable in both RNAs. Such a pair may still be wrong, and
//! would then tie a true match to a false one. So the EPMs are found at each of several [`LEVELS`]
//! of probability, and a chain can take a large EPM or only some of its parts.

use super::probable::{Compared, Probable};
use super::walks::{Pattern, Walker};
use super::weighted::POINT;
use super::{Area, Bridge, Corner, Described, Epm, Epms, Run, Weighted, require_runs};
use crate::{Control, Result};

/// The least probabilities of the pairs that connect matches.
const LEVELS: [f64; 3] = [1.0, 0.5, 0.1];
/// A pair that is less probable is taken not to exist.
const POSSIBLE: f64 = 0.01;
/// What a matched pair of probability 1 earns beside its two matches.
const PAIR_POINTS: f32 = 0.25;

/// The EPMs of two ensembles, sorted by their first match.
#[derive(Debug, Clone)]
pub struct EnsembleEpms {
    weighted: Weighted,
    bridges: Vec<Bridge>,
    /// Where the bridges of each EPM begin, and a last entry for their end.
    starts: Vec<u32>,
}

impl EnsembleEpms {
    /// All EPMs of `min_size` matches or more.
    pub fn find(rnas: [&Probable; 2], min_size: u32, control: &Control) -> Result<Self> {
        let compared = Compared::new(rnas);
        let lengths = (rnas[0].dominant.length(), rnas[1].dominant.length());
        let mut finder =
            Finder { compared: &compared, min_size: min_size as usize, found: Self::none(lengths) };
        let mut counts = None;
        for level in LEVELS {
            let pairs = rnas.map(|rna| rna.pairs.at_least(level));
            let own = pairs.each_ref().map(|x| x.pairs().len());
            let before = counts.replace(own);
            if before != Some(own) {
                finder.level(Walker::new(&compared, pairs, control)?, before.is_none(), control)?;
            }
        }
        Ok(finder.found.sorted())
    }

    fn none(lengths: Corner) -> Self {
        let weighted = Weighted { epms: Epms::none(lengths), weights: Vec::new() };
        Self { weighted, bridges: Vec::new(), starts: vec![0] }
    }

    /// The EPMs, with the weights that their bases and pairs earn.
    pub fn weighted(&self) -> &Weighted {
        &self.weighted
    }

    /// The base pairs that one of them matches.
    pub fn bridges(&self, index: usize) -> &[Bridge] {
        &self.bridges[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// One of them, under any weights.
    pub fn described(&self, index: usize, weight: i32) -> Described {
        Described::new(self.weighted.epms.get(index), weight, Some(self.bridges(index)))
    }

    fn push(&mut self, runs: &[Run], weights: impl Iterator<Item = i32>, bridges: &[Bridge]) {
        self.weighted.epms.push(runs.iter().copied());
        self.weighted.weights.extend(weights);
        self.bridges.extend(bridges);
        self.starts.push(self.bridges.len() as u32);
    }

    /// In order. Of those that have the same matches, only the heaviest stays.
    fn sorted(&self) -> Self {
        let Weighted { epms, weights } = &self.weighted;
        let mut order: Vec<usize> = (0..epms.len()).collect();
        order.sort_by(|&x, &y| {
            let heavier = || self.weighted.weight(y).cmp(&self.weighted.weight(x));
            epms.get(x).0.cmp(epms.get(y).0).then_with(heavier)
        });
        order.dedup_by_key(|index| epms.get(*index));
        let mut sorted = Self::none(epms.lengths);
        for index in order {
            let weights = weights[epms.run_indices(index)].iter().copied();
            sorted.push(epms.get(index).0, weights, self.bridges(index));
        }
        sorted
    }
}

struct Finder<'a> {
    compared: &'a Compared<'a>,
    min_size: usize,
    found: EnsembleEpms,
}

impl Finder<'_> {
    /// Adds the best EPM from the start of each run of agreeing bases, unless an earlier EPM holds
    /// that match. Those without a bridge are the same at every level, so only the first adds them.
    fn level(&mut self, mut walker: Walker, is_first: bool, control: &Control) -> Result<()> {
        let (compared, (n, m)) = (self.compared, self.found.weighted.epms.lengths);
        let mut columns: [Vec<u32>; 5] = Default::default();
        (0..m).for_each(|k| columns[compared.rnas[1].bases[k as usize].code()].push(k));
        // For each row still to come, the columns of the matches that EPMs hold.
        let mut held = vec![Vec::new(); n as usize];
        let (mut pattern, mut held_in_row) = (Pattern::default(), vec![n; m as usize]);
        for i in 0..n {
            control.check_row(i as usize)?;
            let runs = self.found.weighted.weights.len() + self.found.bridges.len();
            // Sorting needs a second copy.
            require_runs(2 * runs as u64, (n, m), control)?;
            std::mem::take(&mut held[i as usize])
                .iter()
                .for_each(|&k: &u32| held_in_row[k as usize] = i);
            for &k in &columns[compared.rnas[0].bases[i as usize].code()] {
                let before = (i.wrapping_sub(1), k.wrapping_sub(1));
                if held_in_row[k as usize] == i || compared.agree(before) {
                    continue;
                }
                let run = (i..).zip(k..).take_while(|&at| compared.agree(at));
                if run.clone().any(|at| walker.may_branch(at)) {
                    walker.best_from(Area { start: (i, k), end: (n, m) }, &mut pattern);
                    pattern.matches[1..].iter().for_each(|&(j, l)| held[j as usize].push(l));
                } else {
                    pattern.bridges.clear();
                    pattern.matches.clear();
                    pattern.matches.extend(run);
                }
                if is_first || !pattern.bridges.is_empty() {
                    self.add(&pattern);
                }
            }
        }
        Ok(())
    }

    /// Adds an EPM, in pieces if it matches the two ends of a pair to bases that are no pair.
    fn add(&mut self, pattern: &Pattern) {
        if pattern.matches.len() < self.min_size {
            return;
        }
        let is_broken = |index: usize| self.breaks_a_pair(&pattern.matches, index);
        if (0..pattern.matches.len()).any(is_broken) {
            let broken: Vec<bool> = (0..pattern.matches.len()).map(is_broken).collect();
            return pieces(pattern, &broken).iter().for_each(|piece| self.add(piece));
        }
        let follows = |x: &Corner, y: &Corner| (x.0 + 1, x.1 + 1) == *y;
        let runs = pattern.matches.chunk_by(follows);
        let runs: Vec<Run> =
            runs.map(|x| Run { i: x[0].0, k: x[0].1, length: x.len() as u32 }).collect();
        let points =
            |run| Epm(std::slice::from_ref(run)).matches().map(|at| self.compared.points(at));
        let mut points: Vec<f32> = runs.iter().map(|run| points(run).sum()).collect();
        for bridge in &pattern.bridges {
            for end in [bridge.first, bridge.last] {
                let run = runs.partition_point(|run| run.i <= end.0) - 1;
                points[run] += PAIR_POINTS / 2.0 * bridge.probability;
            }
        }
        self.found.push(&runs, points.iter().map(|x| (x * POINT).round() as i32), &pattern.bridges);
    }

    /// Whether a match closes a dominant pair of one RNA, whose other end is matched too, while the
    /// two bases of the other RNA hardly ever pair.
    fn breaks_a_pair(&self, matches: &[Corner], index: usize) -> bool {
        (0..2).any(|own| {
            let side = |at: Corner, rna: usize| [at.0, at.1][rna];
            let (rnas, last) = (self.compared.rnas, matches[index]);
            let partner = rnas[own].dominant.partners[side(last, own) as usize];
            (side(matches[0], own)..side(last, own)).contains(&partner)
                && matches[..index].binary_search_by_key(&partner, |&at| side(at, own)).is_ok_and(
                    |first| {
                        let [k, l] = [matches[first], last].map(|at| side(at, 1 - own) as usize);
                        rnas[1 - own].pairs.probability(k, l) < POSSIBLE
                    },
                )
        })
    }
}

/// The connected pieces of an EPM, if its `broken` matches are not connected to the others.
fn pieces(Pattern { matches, bridges }: &Pattern, broken: &[bool]) -> Vec<Pattern> {
    let index = |at: Corner| matches.partition_point(|&other| other < at);
    let mut across: Vec<usize> = (0..matches.len()).collect();
    for bridge in bridges {
        let (x, y) = (index(bridge.first), index(bridge.last));
        (across[x], across[y]) = (y, x);
    }
    let (mut pieces, mut piece_of) = (Vec::new(), vec![None; matches.len()]);
    for first in 0..matches.len() {
        let (mut piece, mut pending) = (Pattern::default(), vec![first]);
        while let Some(x) = pending.pop() {
            if piece_of[x].is_none() && broken[x] == broken[first] {
                piece_of[x] = Some(pieces.len());
                let (i, k) = matches[x];
                piece.matches.push((i, k));
                let is_next = |&y: &usize| {
                    matches.get(y).is_some_and(|at| at.0.abs_diff(i) == 1 && at.1.abs_diff(k) == 1)
                };
                pending.extend([x.wrapping_sub(1), x + 1].into_iter().filter(is_next));
                pending.push(across[x]);
            }
        }
        piece.matches.sort_unstable();
        pieces.extend((!piece.matches.is_empty()).then_some(piece));
    }
    for &bridge in bridges {
        let [first, last] = [bridge.first, bridge.last].map(|at| piece_of[index(at)]);
        if let Some(piece) = first.filter(|_| first == last) {
            pieces[piece].bridges.push(bridge);
        }
    }
    pieces
}
