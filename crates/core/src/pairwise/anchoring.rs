//! Anchors, weighed against the evidence.
//!
//! An exact pattern match can be chance, or be shifted along a helix, and one wrong anchor can spoil a
//! whole alignment. So the `posterior` method, which knows nothing of the anchors, is asked first.

use super::Folded;
use super::posterior::{MatchProbabilities, Task, Weights};
use crate::dp::{Anchors, Band, Mode};
use crate::{Control, Result};

/// From this probability on, a match is safe as an anchor, and a loss if it is ruled out.
const PROBABLE: f32 = 0.9;

fn unanchored(rnas: [Folded; 2], mode: Mode, control: &Control) -> Result<MatchProbabilities> {
    let anchors = Anchors::default();
    let band = Band::automatic(rnas.map(|rna| rna.bases), &anchors);
    let task = Task::new(rnas, &band, &anchors, mode);
    Weights::built_in(mode).match_probabilities(task, control)
}

/// Those of the `matches` that are probable.
pub fn supported(
    rnas: [Folded; 2],
    mode: Mode,
    mut matches: Vec<(usize, usize)>,
    control: &Control,
) -> Result<Vec<(usize, usize)>> {
    if !matches.is_empty() {
        let known = unanchored(rnas, mode, control)?;
        matches.retain(|&(i, k)| known.probability(i, k) >= PROBABLE);
    }
    Ok(matches)
}

/// How many of the probable matches the anchors rule out, and how many there are.
pub fn contradicted(
    rnas: [Folded; 2],
    mode: Mode,
    anchors: &Anchors,
    control: &Control,
) -> Result<(usize, usize)> {
    let known = unanchored(rnas, mode, control)?;
    let allowed = Band::full(rnas[0].bases.len(), rnas[1].bases.len()).anchored(anchors);
    let probable = known.matches().iter().filter(|found| found.p >= PROBABLE);
    let lost =
        probable.clone().filter(|x| !allowed.partners(x.i as usize).contains(&(x.k as usize)));
    Ok((lost.count(), probable.count()))
}
