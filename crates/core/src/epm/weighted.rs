//! EPMs with weights, which chains and clusters then add up.

use super::{Bridge, Corner, Epm, Epms, Nested, Run};
use crate::rna::Base;

/// Weights are whole numbers. This is the weight of one point, which a typical match earns.
pub const POINT: f32 = 100.0;
/// Sums of weights up to this are safe from overflow.
const MOST_SUM: f32 = 2e8;
/// Each count of a base is raised by this, so that short RNAs have no extreme frequencies.
const BORROWED: f32 = 10.0;

/// EPMs, with a weight for each of their runs.
#[derive(Debug, Clone)]
pub struct Weighted {
    pub(super) epms: Epms,
    pub(super) weights: Vec<i32>,
}

/// The points for matching each base: 1 if it makes up a quarter of both RNAs, and more if it is
/// rarer. Otherwise two AU-rich RNAs would look related from end to end.
pub(super) fn points_by_base(rnas: [&[Base]; 2]) -> [f32; 4] {
    let [a, b] = rnas.map(|bases| {
        let mut counts = [BORROWED; 5];
        bases.iter().for_each(|base| counts[base.code()] += 1.0);
        let total: f32 = counts[..4].iter().sum();
        counts.map(|count| count / total)
    });
    std::array::from_fn(|base| (-(a[base] * b[base]).log2() / 4.0).max(0.1))
}

impl Weighted {
    /// Each run has the weight that a function gives it.
    pub fn new(epms: Epms, weight: impl FnMut(&Run) -> i32) -> Self {
        Self { weights: epms.runs.iter().map(weight).collect(), epms }
    }

    /// Each match weighs one [`POINT`].
    pub fn by_size(epms: Epms) -> Self {
        Self::new(epms, |run| run.length as i32 * POINT as i32)
    }

    /// Each match weighs more the rarer its base is in the two RNAs.
    pub fn by_rarity(epms: Epms, rnas: [&[Base]; 2]) -> Self {
        let weights = points_by_base(rnas).map(|points| (points * POINT).round() as i32);
        let weight = |base: &Base| weights[base.code()];
        Self::new(epms, |run| {
            rnas[0][run.i as usize..][..run.length as usize].iter().map(weight).sum()
        })
    }

    /// The EPMs.
    pub fn epms(&self) -> &Epms {
        &self.epms
    }

    /// The weight of one of them.
    pub fn weight(&self, index: usize) -> i32 {
        self.weights[self.epms.run_indices(index)].iter().sum()
    }

    /// Adds to the weight of one of them.
    pub fn add(&mut self, index: usize, weight: i32) {
        self.weights[self.epms.starts[index] as usize] += weight;
    }

    /// Each weight times the size of its EPM. If need be all are scaled down, so that sums fit.
    pub fn times_size(&self) -> Self {
        let largest = self.epms.iter().map(Epm::size).max().unwrap_or(0);
        let most = largest as f32 * self.epms.lengths.0.min(self.epms.lengths.1) as f32 * POINT;
        let (mut scaled, scale) = (self.clone(), (MOST_SUM / most).min(1.0));
        for (index, epm) in self.epms.iter().enumerate() {
            for weight in &mut scaled.weights[self.epms.run_indices(index)] {
                *weight = (*weight as f32 * epm.size() as f32 * scale).round() as i32;
            }
        }
        scaled
    }

    /// The same EPMs under the same indices, with B as the first RNA.
    pub fn transposed(&self) -> Self {
        let runs = self.epms.runs.iter().map(|run| run.transposed()).collect();
        let (n, m) = self.epms.lengths;
        let epms = Epms { lengths: (m, n), runs, starts: self.epms.starts.clone() };
        Self { epms, weights: self.weights.clone() }
    }

    /// Each EPM's *matching closure* (Heyne 2007, section 5.4.1). Where an EPM matches one end of a
    /// pair in both RNAs, the closure also holds the other ends, although their bases differ. They
    /// weigh nothing, but no other EPM of a cluster can then take or cross them.
    pub fn closed(&self, rnas: [&Nested; 2]) -> Self {
        let mut closed = Self { epms: Epms::none(self.epms.lengths), weights: Vec::new() };
        for (index, epm) in self.epms.iter().enumerate() {
            let weights = self.weights[self.epms.run_indices(index)].iter().copied();
            let mut runs: Vec<(Run, i32)> = epm.0.iter().copied().zip(weights).collect();
            for (i, k) in epm.matches().filter_map(|at| other_ends(rnas, at)) {
                let place = runs.partition_point(|(run, _)| run.i < i);
                let (before, after) = runs.split_at(place);
                let follows = |(j, l): Corner| j <= i && l <= k;
                if before.last().is_none_or(|(run, _)| follows(run.area().end))
                    && after.first().is_none_or(|(run, _)| i < run.i && k < run.k)
                {
                    runs.insert(place, (Run { i, k, length: 1 }, 0));
                }
            }
            closed.weights.extend(runs.iter().map(|x| x.1));
            closed.epms.push(runs.iter().map(|x| x.0));
        }
        closed
    }
}

/// The partners of two matched bases, if both open a pair or both close one.
fn other_ends([a, b]: [&Nested; 2], (i, k): Corner) -> Option<Corner> {
    let (j, l) = (a.partners[i as usize], b.partners[k as usize]);
    (j != i && j.cmp(&i) == l.cmp(&k)).then_some((j, l))
}

/// One EPM on its own, with what is known of it.
#[derive(Debug, Clone, PartialEq)]
pub struct Described {
    /// Its runs, ascending.
    pub runs: Vec<Run>,
    /// Its weight in points.
    pub weight: f64,
    /// Over ensembles, the base pairs that it matches, ascending.
    pub bridges: Option<Vec<Bridge>>,
}

impl Described {
    /// An EPM of a weight in units of [`POINT`].
    pub fn new(epm: Epm, weight: i32, bridges: Option<&[Bridge]>) -> Self {
        let weight = f64::from(weight) / f64::from(POINT);
        Self { runs: epm.0.to_vec(), weight, bridges: bridges.map(<[Bridge]>::to_vec) }
    }

    /// The same with B as the first RNA.
    pub fn transposed(mut self) -> Self {
        self.runs.iter_mut().for_each(|run| *run = run.transposed());
        for Bridge { first, last, .. } in self.bridges.iter_mut().flatten() {
            (*first, *last) = ((first.1, first.0), (last.1, last.0));
        }
        self
    }
}
