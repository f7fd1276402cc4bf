//! The choice of method. Pairs, score matrices and families all take one [`Method`].
//!
//! A new method is a variant here, with an arm in [`Method::align`] and in [`Method::score`]. The
//! compiler then points to the places where a family needs to know of it.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::posterior::{Side, Task, Weights};
use super::{
    Alignment, EditCosts, Flavour, Folded, Guide, Merit, Motifs, Mulora, Profile, ProfileScoring,
    SankoffScoring, conserved_bases, rounded,
};
use crate::dp::sankoff::Problem;
use crate::dp::{Anchors, Mode};
use crate::rna::{Base, PairProbabilities};
use crate::{Control, Result};

/// A way to align RNAs, with its scores.
#[derive(Debug, Clone, Copy)]
pub enum Method<'a> {
    /// The alignment of greatest expected accuracy under fitted match probabilities. Without
    /// weights, the built-in ones for the mode are used.
    Posterior(Option<&'a Weights>),
    /// Simultaneous alignment and folding, with LocARNA's scores.
    Sankoff(SankoffScoring<'a>, Ranking),
    /// Simultaneous alignment and folding, with MuLoRA's scores.
    Mulora(Mulora<'a>),
    /// GASSP or LASSP: sequence alignment that also compares how unpaired the bases are.
    Profile(ProfileScoring),
    /// The edit distance of two nested structures.
    Edit(EditCosts),
}

/// How the best few local alignments are chosen; see [`Problem::ranked`].
#[derive(Debug, Clone, Copy)]
pub struct Ranking {
    /// The most alignments to find.
    pub count: usize,
    /// What a match costs for each earlier alignment that has it. Without a penalty, no base is
    /// aligned twice.
    pub reuse_penalty: Option<i32>,
}

/// An RNA with everything that any method reads of it.
#[derive(Debug, Clone)]
pub struct Subject<'a> {
    /// The bases.
    pub bases: &'a [Base],
    /// The probabilities of its base pairs.
    pub pairs: &'a PairProbabilities,
    /// The probability that each base is unpaired.
    pub unpaired: Cow<'a, [f64]>,
    side: OnceLock<Side>,
}

impl<'a> Subject<'a> {
    /// If no `unpaired` probabilities are given, they are what the pairs leave over.
    pub fn new(Folded { bases, pairs }: Folded<'a>, unpaired: Option<&'a [f64]>) -> Self {
        let left_over = || pairs.profile().iter().map(|&[.., unpaired]| unpaired).collect();
        Self {
            bases,
            pairs,
            unpaired: unpaired.map_or_else(left_over, Cow::Borrowed),
            side: OnceLock::new(),
        }
    }

    /// The RNA as the `posterior` method reads it, which is prepared on first use.
    pub fn side(&self) -> &Side {
        self.side.get_or_init(|| Side::new(self.folded()))
    }

    /// The bases with their pairs.
    pub fn folded(&self) -> Folded<'a> {
        Folded { bases: self.bases, pairs: self.pairs }
    }

    /// The bases with their unpaired probabilities.
    pub fn profile(&self) -> Result<Profile<'_>> {
        Profile::new(self.bases, &self.unpaired)
    }
}

/// Two RNAs, and what is asked of their alignment under any method.
#[derive(Debug, Clone, Copy)]
pub struct Job<'a> {
    /// A and B.
    pub rnas: [&'a Subject<'a>; 2],
    /// The matches required. The guide must have been made with the same anchors.
    pub anchors: &'a Anchors,
    /// Which ends are free.
    pub mode: Mode,
    /// The motif sites whose matching is rewarded.
    pub motifs: Motifs<'a>,
}

impl<'a> Job<'a> {
    /// This job within the band of a guide, as the `posterior` method takes it.
    pub fn task(self, guide: &'a Guide) -> Task<'a> {
        let Self { anchors, mode, motifs, .. } = self;
        Task {
            rnas: self.folded(),
            sides: Some(self.rnas.map(Subject::side)),
            band: guide.band(),
            anchors,
            mode,
            motifs,
        }
    }

    fn folded(self) -> [Folded<'a>; 2] {
        self.rnas.map(Subject::folded)
    }

    fn profiles(self) -> Result<[Profile<'a>; 2]> {
        Ok([self.rnas[0].profile()?, self.rnas[1].profile()?])
    }

    fn problem<'g>(
        self,
        scoring: SankoffScoring,
        guide: &'g Guide,
        control: &Control,
    ) -> Result<Problem<'g>> {
        scoring.problem(self.folded(), guide, self.mode, self.motifs, control)
    }
}

impl Method<'_> {
    /// The name that users know the method by.
    pub fn name(self) -> &'static str {
        match self {
            Self::Posterior(_) => "posterior",
            Self::Sankoff(..) => "sankoff",
            Self::Mulora(_) => "mulora",
            Self::Profile(ProfileScoring { flavour: Flavour::Gassp { .. }, .. }) => "gassp",
            Self::Profile(ProfileScoring { flavour: Flavour::Lassp { .. }, .. }) => "lassp",
            Self::Edit(_) => "edit",
        }
    }

    /// The best alignment within the guide, or if `ranked` the best few. Only methods with a
    /// [`Ranking`] can give those; the others return their one alignment.
    pub fn align(
        self,
        job: Job,
        guide: &Guide,
        ranked: bool,
        control: &Control,
    ) -> Result<Vec<Alignment>> {
        let (rnas, mode) = (job.folded(), job.mode);
        let of_path = |path, merit| Alignment::of_path(rnas, path, merit, mode);
        let solved = |problem: Problem, ranking: Ranking| match ranked {
            true => problem.ranked(ranking.count, ranking.reuse_penalty, control),
            false => Ok(vec![problem.solve(control)?]),
        };
        match self {
            Self::Posterior(weights) => {
                let found = Weights::or_built_in(weights, mode).align(job.task(guide), control)?;
                let alignment = of_path(&found.path, Merit::Confidence(&found.confidence));
                let match_probabilities = Some(found.decoded_matches());
                Ok(vec![Alignment { match_probabilities, ..alignment }])
            }
            Self::Sankoff(scoring, ranking) => {
                let solutions = solved(job.problem(scoring, guide, control)?, ranking)?;
                Ok(solutions.iter().map(|one| Alignment::of_solution(rnas, one, mode)).collect())
            }
            Self::Mulora(options) => {
                let first = options.first_look(job.task(guide), control)?;
                let related = first.related(job.task(guide), control)?;
                let problem = job.problem(options.scoring, &first.guide, control)?;
                let mut solutions = solved(problem, options.ranking)?;
                for one in &mut solutions {
                    one.arc_matches = match related {
                        true => options.shared_pairs(rnas, one, control)?,
                        false => Vec::new(),
                    };
                }
                Ok(solutions.iter().map(|one| Alignment::of_solution(rnas, one, mode)).collect())
            }
            Self::Profile(scoring) => {
                let (score, path) = scoring.align(job.profiles()?, guide.band(), mode, control)?;
                Ok(vec![of_path(&path, Merit::Score(score))])
            }
            Self::Edit(costs) => {
                let (score, solution) = costs.align(rnas, guide.band(), control)?;
                Ok(vec![Alignment { score, ..Alignment::of_solution(rnas, &solution, mode) }])
            }
        }
    }

    /// The score of the best alignment, with no more work than the score needs. Under
    /// [`Self::Profile`] that takes memory linear in the lengths.
    pub fn score(self, job: Job, guide: &Guide, control: &Control) -> Result<f64> {
        match self {
            Self::Posterior(weights) => {
                let weights = Weights::or_built_in(weights, job.mode);
                let found = weights.align(job.task(guide), control)?;
                Ok(rounded(conserved_bases(job.folded(), &found.path, Some(&found.confidence))))
            }
            Self::Mulora(options) => {
                let guide = options.first_look(job.task(guide), control)?.guide;
                job.problem(options.scoring, &guide, control)?.score(control).map(f64::from)
            }
            Self::Sankoff(scoring, _) => {
                job.problem(scoring, guide, control)?.score(control).map(f64::from)
            }
            Self::Profile(scoring) => {
                scoring.score(job.profiles()?, guide.band(), job.mode, control)
            }
            Self::Edit(costs) => Ok(costs.align(job.folded(), guide.band(), control)?.0),
        }
    }
}
