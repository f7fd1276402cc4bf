//! The score of a pair by any method, with no more work than the score needs.

use crate::epm::{Epms, Nested, Weight};
use crate::pairwise::posterior::{Task, Weights};
use crate::pairwise::{
    Anchors, Band, EditCosts, Folded, Guide, Mode, Motifs, Profile, ProfileScoring, SankoffScoring,
    conserved_bases, rounded,
};
use crate::{Control, Result};

/// What is computed.
#[derive(Debug, Clone, Copy)]
pub enum Measure<'a> {
    /// The conserved bases of the `posterior` alignment.
    Posterior,
    /// The engine's score; if the flag is set, within the band of the posteriors.
    Sankoff(SankoffScoring<'a>, bool),
    /// GASSP or LASSP.
    Profile(ProfileScoring),
    /// The edit distance.
    Edit(EditCosts),
    /// The size of the best chain of EPMs of at least this size.
    Chain(u32),
}

/// Where it is searched for.
#[derive(Debug, Clone, Copy)]
pub enum Search {
    /// [`Band::automatic`].
    Automatic,
    /// Every cell.
    Everywhere,
    /// This far from the diagonal.
    Diagonal(usize),
}

/// A folded RNA, and for [`Measure::Profile`] its unpaired probabilities.
pub type Subject<'a> = (Folded<'a>, &'a [f64]);

impl Measure<'_> {
    /// The score that an alignment, or a chain, of the two has.
    pub fn score(
        &self,
        [a, b]: [Subject; 2],
        search: Search,
        mode: Mode,
        control: &Control,
    ) -> Result<f64> {
        let (rnas, anchors, motifs) = ([a.0, b.0], Anchors::default(), Motifs::default());
        let [n, m] = rnas.map(|rna| rna.bases.len());
        let band = match search {
            Search::Automatic => Band::automatic(rnas.map(|rna| rna.bases), &anchors),
            Search::Everywhere => Band::full(n, m),
            Search::Diagonal(width) => Band::diagonal(n, m, width, &anchors),
        };
        let task = Task { rnas, band: &band, anchors: &anchors, mode, motifs };
        match *self {
            Self::Posterior => {
                let (path, confidence) = Weights::built_in(task.mode).align(task, control)?;
                Ok(rounded(conserved_bases(rnas, &path, Some(&confidence))))
            }
            Self::Sankoff(scoring, narrowed) => {
                let guide = if narrowed {
                    Guide::from_posteriors(task, control)?
                } else {
                    Guide::Band(band)
                };
                scoring.problem(rnas, &guide, mode, motifs, control)?.score(control).map(f64::from)
            }
            Self::Profile(scoring) => scoring.score(
                [Profile::new(a.0.bases, a.1)?, Profile::new(b.0.bases, b.1)?],
                &band,
                mode,
                control,
            ),
            Self::Edit(costs) => Ok(costs.align(rnas, &band, control)?.0),
            Self::Chain(min_size) => {
                let nested =
                    [Nested::new(a.0.bases, a.0.pairs)?, Nested::new(b.0.bases, b.0.pairs)?];
                let epms = Epms::find(nested.each_ref(), min_size, control)?;
                epms.chain_weight(Weight::Size, control).map(f64::from)
            }
        }
    }
}
