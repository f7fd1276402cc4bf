//! Pseudoknots: helices that cross the nested structure, added as further layers (Rivas 2020).

use std::collections::HashSet;

use super::candidates::{Candidate, Candidates, Rivals};
use super::columns::Columns;
use super::features::{self, FADE, KNOT_FEATURES, PAIR_FEATURES};
use super::helices::best_helices;
use super::model::Stage;
use super::{Consensus, Weighed};
use crate::network::{Batch, logistic};
use crate::{Control, Result};

/// A column is out of reach for a pseudoknot if its nested pair is this probable.
const SETTLED: f32 = 0.9;

/// What the nested structure makes of one column.
#[derive(Debug, Clone, Copy, Default)]
struct Place {
    /// The probability of its pair, or 0, and the share of compensatory changes in that.
    taken: f32,
    double: f32,
    partner: Option<usize>,
    /// The number of its loop; 0 for the exterior. A paired column counts in the loop around its pair.
    in_loop: usize,
}

/// A loop of the nested structure.
#[derive(Debug, Clone, Copy, Default)]
struct Loop {
    parent: usize,
    depth: usize,
    /// The sum of the probabilities of the pairs around it.
    enclosed: f32,
    unpaired: usize,
    branches: usize,
}

fn places(width: usize, nested: &[Weighed]) -> (Vec<Place>, Vec<Loop>) {
    let (mut places, mut loops) = (vec![Place::default(); width], vec![Loop::default()]);
    for &(Candidate { i, j, tally, .. }, taken) in nested {
        let place = Place { taken, double: tally.covariation()[1], ..Place::default() };
        (places[i], places[j]) =
            (Place { partner: Some(j), ..place }, Place { partner: Some(i), ..place });
    }
    let mut here = 0;
    for (column, place) in places.iter_mut().enumerate() {
        match place.partner {
            None => loops[here].unpaired += 1,
            Some(j) if j < column => here = loops[here].parent,
            Some(_) => loops[here].branches += 1,
        }
        place.in_loop = here;
        if place.partner.is_some_and(|j| j > column) {
            let (depth, enclosed) = (loops[here].depth + 1, loops[here].enclosed + place.taken);
            loops.push(Loop { parent: here, depth, enclosed, ..Loop::default() });
            here = loops.len() - 1;
        }
    }
    (places, loops)
}

/// How many pairs lie between two loops, and the sum of their probabilities.
fn crossed(loops: &[Loop], a: usize, b: usize) -> (usize, f32) {
    let (mut x, mut y) = (a, b);
    while x != y {
        if loops[x].depth > loops[y].depth { x = loops[x].parent } else { y = loops[y].parent }
    }
    let count = loops[a].depth + loops[b].depth - 2 * loops[x].depth;
    (count, loops[a].enclosed + loops[b].enclosed - 2.0 * loops[x].enclosed)
}

impl Consensus<'_> {
    /// The pairs that would cross the `nested` ones, and their features.
    pub(super) fn crossing(
        &self,
        columns: &Columns,
        weighed: &[Weighed],
        nested: &[Weighed],
        control: &Control,
    ) -> Result<(Candidates, Batch)> {
        let width = columns.width();
        let (places, loops) = places(width, nested);
        let is_free = |column: usize| places[column].taken < SETTLED;
        let between =
            |pair: &Candidate| crossed(&loops, places[pair.i].in_loop, places[pair.j].in_loop);
        let helices = best_helices(columns, is_free, self.span(width), 2 * width, control)?;
        let candidates = Candidates::new(columns, helices, |pair, is_further| {
            let is_likely = is_further || pair.own[1] * pair.tally.able >= 0.15;
            is_likely && is_free(pair.i) && is_free(pair.j) && between(pair).0 > 1
        });
        let all = &candidates.all;
        let nested_p = |pair: &Candidate| {
            let at = weighed.binary_search_by_key(&(pair.i, pair.j), |x| (x.0.i, x.0.j));
            at.map_or(0.0, |at| weighed[at].1.sqrt())
        };
        let values = Vec::from_iter(all.iter().map(|pair| {
            let taken = places[pair.i].taken.max(places[pair.j].taken);
            let conserved = columns.conservation(pair.i) * columns.conservation(pair.j);
            let wobble = pair.tally.kinds[4] + pair.tally.kinds[5];
            [f32::from(taken == 0.0) * pair.tally.able, taken, nested_p(pair), wobble, conserved]
        }));
        let along = candidates.along(&values, FADE);
        let mut scores = vec![0.0; candidates.helices];
        for (index, pair) in all.iter().enumerate() {
            scores[candidates.helix[index]] +=
                pair.tally.score().max(0.0) * (1.0 - values[index][1]) / 5.0;
        }
        let score = |index: usize| f32::min(scores[candidates.helix[index]], 4.0);
        let (rivals, best) =
            (Rivals::new(width, all, score), (0..all.len()).map(score).fold(0.0, f32::max));
        let all_free = places.iter().filter(|x| x.partner.is_none()).count() as f32 / width as f32;
        // Where each helix starts and ends on both strands.
        let mut ends = vec![[usize::MAX, 0, 0, 0]; candidates.helices];
        for (pair, &helix) in all.iter().zip(&candidates.helix) {
            let [first, _, _, last] = ends[helix];
            ends[helix] = [first.min(pair.i), pair.i, pair.j, last.max(pair.j)];
        }
        let is_paired = |column: usize| places.get(column).is_some_and(|x| x.partner.is_some());

        let own = features::of_pairs(columns, &candidates);
        let features = |index: usize| {
            let (pair, [outside, inside]) = (&all[index], along[index]);
            let (left, right, (count, sum)) = (places[pair.i], places[pair.j], between(pair));
            let helix = |x: usize| (outside[x] + inside[x] + values[index][x]) / 2.0;
            let (a, b) = (loops[left.in_loop], loops[right.in_loop]);
            let size = |x: Loop| (x.unpaired.min(40) as f32).sqrt() / 2.0 - 1.5;
            let [first, inner_5, inner_3, last] = ends[candidates.helix[index]];
            let beside = [first.wrapping_sub(1), inner_5 + 1, inner_3 - 1, last + 1];
            let rival = [pair.i, pair.j].map(|column| rivals.best_other(column, score(index)));
            #[rustfmt::skip]
            let further = [
                2.0 * left.taken, 2.0 * right.taken, outside[0] / 2.0, inside[0] / 2.0, helix(1),
                2.0 * values[index][2], helix(2),
                f32::from(a.branches == 0), f32::from(b.branches == 0),
                f32::from(left.in_loop == 0 || right.in_loop == 0), size(a), size(b),
                (count.min(50) as f32).sqrt() / 2.0 - 1.5, 3.0 * sum / count as f32 - 2.0,
                beside.into_iter().filter(|&x| is_paired(x)).count() as f32 / 2.0,
                score(index), score(index) - rival[0].max(rival[1]), score(index) - best,
                helix(3), helix(4), 4.0 * all_free - 2.0, 2.0 * (left.double + right.double),
            ];
            features::joined::<{ PAIR_FEATURES.len() + KNOT_FEATURES.len() }>(&own[index], &further)
        };
        let input = Batch::from_fn(all.len(), features);
        Ok((candidates, input))
    }

    /// The pairs that would cross the `nested` ones, each with its probability and the number of
    /// its helix.
    pub(super) fn weighed_crossing(
        &self,
        columns: &Columns,
        weighed: &[Weighed],
        nested: &[Weighed],
        control: &Control,
    ) -> Result<Vec<(Weighed, usize)>> {
        let (candidates, input) = self.crossing(columns, weighed, nested, control)?;
        let odds = self.model.network(Stage::Knots)?.outputs(control.level, &input);
        let pairs = candidates.all.into_iter().zip(odds.into_iter().map(logistic));
        Ok(pairs.zip(candidates.helix).collect())
    }

    /// Adds the probable helices among the `crossing` pairs to a `structure`, the best first. A pair
    /// takes the columns of less probable ones.
    pub(super) fn add_knots(
        &self,
        structure: &mut Vec<Weighed>,
        mut crossing: Vec<(Weighed, usize)>,
    ) {
        let least = self.model.knot_threshold;
        crossing.retain(|x| x.0.1 > 0.7 * least && x.0.0.is_allowed());
        crossing.sort_by_key(|x| x.1);
        let gain = |helix: &[(Weighed, usize)]| helix.iter().map(|x| x.0.1 - least).sum::<f32>();
        let mut helices = Vec::from_iter(crossing.chunk_by(|x, y| x.1 == y.1));
        helices.sort_by(|x, y| gain(y).total_cmp(&gain(x)));
        let clash =
            |x: &Candidate, y: &Candidate| [x.i, x.j].iter().any(|&at| at == y.i || at == y.j);
        for helix in helices {
            let fits = |&((pair, p), _): &(Weighed, usize)| {
                structure.iter().all(|x| !clash(&x.0, &pair) || x.1 < p)
            };
            let helix = Vec::from_iter(helix.iter().copied().filter(fits));
            if helix.len() > 1 && gain(&helix) > 0.0 {
                structure.retain(|x| !helix.iter().any(|y| clash(&x.0, &y.0.0)));
                structure.extend(helix.iter().map(|x| x.0));
            }
        }
        if !self.folding.lonely_pairs {
            let all: HashSet<_> = structure.iter().map(|x| (x.0.i, x.0.j)).collect();
            let stacks = |i: usize, j| {
                all.contains(&(i + 1, j - 1)) || all.contains(&(i.wrapping_sub(1), j + 1))
            };
            structure.retain(|x| stacks(x.0.i, x.0.j));
        }
    }
}
