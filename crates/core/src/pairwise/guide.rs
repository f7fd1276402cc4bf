//! A guide limits the search: to a band of cells, and perhaps also to plausible matches for the
//! ends of base pairs. Most of the speed of the Sankoff engine comes from a tight guide.

use super::motifs::MotifMatch;
use super::posterior::{MatchProbabilities, Task, Weights};
use crate::dp::Band;
use crate::{Control, Result};

/// The search space.
#[derive(Debug, Clone)]
pub enum Guide {
    /// Anything in a band.
    Band(Band),
    /// Anything in the band around these matches, but arc matches only between them.
    Matches(MatchProbabilities),
}

impl Guide {
    /// The matches that are plausible by the first round of the `posterior` method, which sees
    /// sequence and how paired each base is, but no single pair.
    pub fn from_posteriors(task: Task, control: &Control) -> Result<Self> {
        let known = Weights::built_in(task.mode).after_rounds(1, task, control)?;
        Ok(Self::around(known, task.motif_matches()))
    }

    /// A guide of the `known` matches, and of those motif matches whose bonus could outweigh the
    /// known matches that they cross.
    pub(crate) fn around(known: MatchProbabilities, mut motifs: Vec<MotifMatch>) -> Self {
        motifs.retain(|motif| motif.can_pay(known.matches()));
        Self::Matches(known.including(motifs.iter().flat_map(MotifMatch::cells)))
    }

    /// The cells allowed.
    pub fn band(&self) -> &Band {
        match self {
            Self::Band(band) => band,
            Self::Matches(known) => known.band(),
        }
    }

    /// Whether an arc match may end by matching `i` with `k`, which the band allows.
    #[inline]
    pub fn is_plausible(&self, i: usize, k: usize) -> bool {
        match self {
            Self::Band(_) => true,
            Self::Matches(known) => known.find(i, k).is_some(),
        }
    }
}
