//! The edges that MuLoRA draws between the bases of two RNAs of a family.
//!
//! A local alignment often stops short of the ends of what two distant RNAs share. So where the
//! search was narrowed to plausible matches, those are faint edges too. They help to merge the rows,
//! but they do not count towards the conservation of a column.

use super::library::Edges;
use super::sums::summed;
use crate::dp::Mode;
use crate::pairwise::posterior::{Match, Task};
use crate::pairwise::{Guide, Mulora};
use crate::{Control, Result};

/// The weight of a certain match that is in no local alignment: a score of 1, in the engine's unit.
/// A match in a local alignment weighs at least as much.
const FAINT: f32 = 100.0;

/// The score of the best local alignment, and the weighted matches.
pub(super) fn evidence(options: Mulora, task: Task, control: &Control) -> Result<(f64, Edges)> {
    let (Mulora { scoring, ranking, .. }, lengths) = (options, task.band.lengths());
    let first = options.first_look(task, control)?;
    let problem = scoring.problem(task.rnas, &first.guide, Mode::Local, task.motifs, control)?;
    let found = problem.ranked(ranking.count, ranking.reuse_penalty, control)?;
    let (mut weights, mut least_aligned) = (Vec::new(), 0.0);
    if let Guide::Matches(plausible) = &first.guide {
        least_aligned = FAINT;
        for x in plausible.matches() {
            weights.push(Match { p: FAINT * x.p.min(0.99), ..*x });
        }
    }
    // Otto (2005), equation 3.9: an alignment's score is shared among its matches.
    for solution in &found {
        let weight = solution.score as f32 / solution.path.matches().count() as f32;
        for (i, k) in solution.path.matches() {
            weights.push(Match { i: i as u32, k: k as u32, p: weight.max(least_aligned) });
        }
    }
    let mut edges = Edges::new(lengths, summed(weights, lengths.0));
    (edges.related, edges.least_aligned) = (first.related(task, control)?, least_aligned);
    Ok((found.first().map_or(0, |best| best.score).into(), edges))
}
