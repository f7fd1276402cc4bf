//! The `posterior` method, which aligns by the probability that two bases match.
//!
//! The probabilities come from a conditional random field ([`crate::dp::crf`]), whose weights small
//! neural networks compute from features of the RNAs. This is done in rounds: each round sees the
//! matches that the last one found, and how well they agree with the base pairs of both RNAs.
//! For two distant RNAs, a round that also weighs whole helices takes the place of the second.
//! Finally, *decoding* picks the alignment in which most bases are expected to have the right
//! partner.
//!
//! The first round takes O(nm) time and memory. Later ones are linear in the probable matches.

mod bases;
mod cells;
mod decode;
mod fitting;
mod helices;
mod round;
mod side;
mod summary;
mod support;
mod unknown;
mod weights;

pub use super::matches::{Match, MatchProbabilities};
pub use bases::BASE_FEATURES;
pub use cells::CELL_FEATURES;
pub(crate) use decode::{Decoder, LEAST_DECODED};
pub use fitting::Example;
pub use helices::HELIX_FEATURES;
pub use round::FIRST_ROUND_OUTPUTS;
pub use weights::Weights;

use super::motifs::MotifMatch;
use super::{Folded, Motifs, rounded};
use crate::dp::{Anchors, Band, Mode, Path};
use crate::error::refuse;
use crate::{Control, Result};
use round::{Inputs, Round};
use side::Side;

/// Two RNAs, and how they may be aligned.
#[derive(Debug, Clone, Copy)]
pub struct Task<'a> {
    /// A and B.
    pub rnas: [Folded<'a>; 2],
    /// The cells allowed, with the anchors built in.
    pub band: &'a Band,
    /// The matches required.
    pub anchors: &'a Anchors,
    /// Which ends are free.
    pub mode: Mode,
    /// The motif sites whose matching is rewarded in decoding.
    pub motifs: Motifs<'a>,
}

impl Task<'_> {
    /// The motif matches that the band allows.
    pub(crate) fn motif_matches(&self) -> Vec<MotifMatch> {
        let [a, b] = self.rnas;
        self.motifs.matches(self.band, |i, k| a.bases[i].matches(b.bases[k]).into())
    }
}

/// The alignment of greatest expected accuracy.
#[derive(Debug, Clone)]
pub struct Decoded {
    /// Its columns.
    pub path: Path,
    /// The probability that each column is right.
    pub confidence: Vec<f32>,
    /// The match probabilities after the last round.
    pub known: MatchProbabilities,
}

impl Decoded {
    /// The matches that were probable enough to enter decoding, with rounded probabilities.
    pub fn decoded_matches(&self) -> Vec<(u32, u32, f64)> {
        let probable = self.known.matches().iter().filter(|found| found.p >= LEAST_DECODED);
        probable.map(|found| (found.i, found.k, rounded(found.p.into()))).collect()
    }
}

/// Less probable matches are not reported.
const LEAST_MATCH: f32 = 1e-4;
/// Less probable matches do not enter the next round.
const LEAST_PASSED_ON: f32 = 1e-3;
/// Two RNAs are distant if a smaller share of their matches in the first round is of equal bases.
const DISTANT_IDENTITY: f32 = 0.65;
/// Longer RNAs gain nothing from the round for distant ones, and its time grows fast with length.
const LONGEST_DISTANT: usize = 200;
/// That round aligns from end to end, so it is not for a fragment: the shorter RNA must have this
/// share of the longer one's length.
const LEAST_LENGTH_RATIO: f32 = 0.7;

impl Weights {
    /// The `given` weights, or else the built-in ones for this mode.
    pub fn or_built_in(given: Option<&Self>, mode: Mode) -> &Self {
        given.unwrap_or_else(|| Self::built_in(mode))
    }

    /// The probabilities of matches, where many pairs of RNAs are compared, as in a family.
    pub fn match_probabilities(&self, task: Task, control: &Control) -> Result<MatchProbabilities> {
        self.after_rounds(self.rounds.len(), task, control)
    }

    /// The probabilities of matches where the two RNAs are all that there is. They differ from
    /// [`Self::match_probabilities`] only if the RNAs are distant.
    pub fn pair_probabilities(&self, task: Task, control: &Control) -> Result<MatchProbabilities> {
        let (n, m) = task.band.lengths();
        let suits = task.mode == Mode::Global
            && !task.rnas.iter().all(|rna| rna.pairs.is_certain())
            && n.max(m) <= LONGEST_DISTANT
            && n.min(m) as f32 >= LEAST_LENGTH_RATIO * n.max(m) as f32;
        self.through(&self.rounds, self.distant.as_ref().filter(|_| suits), task, control)
    }

    /// The probabilities of matches after the first `rounds`.
    pub(crate) fn after_rounds(
        &self,
        rounds: usize,
        task: Task,
        control: &Control,
    ) -> Result<MatchProbabilities> {
        self.through(&self.rounds[..rounds.min(self.rounds.len())], None, task, control)
    }

    /// Runs the `rounds`, or for distant RNAs the first of them and then the `distant` one.
    fn through(
        &self,
        rounds: &[Round],
        distant: Option<&Round>,
        task: Task,
        control: &Control,
    ) -> Result<MatchProbabilities> {
        let Some((first, later)) = rounds.split_first() else {
            refuse!("the weights have no rounds");
        };
        task.band.require(8, control)?;
        let sides = task.rnas.map(|rna| Side::new(rna).with_unknown_bases());
        let run = |round, inputs, is_last: bool| {
            let least = if is_last { LEAST_MATCH } else { LEAST_PASSED_ON };
            self.run(round, &inputs, task.anchors, task.mode, least, control)
        };
        let inputs = Inputs::first(&sides, task.band.clone(), task.mode);
        let mut known = run(first, inputs, later.is_empty())?;
        if let Some(round) =
            distant.filter(|_| summary::identity(&sides, &known) < DISTANT_IDENTITY)
        {
            return run(round, Inputs::distant(&sides, known, task.mode, control)?, true);
        }
        for (index, round) in later.iter().enumerate() {
            let inputs = Inputs::after(&sides, known, task.mode, control)?;
            known = run(round, inputs, index + 1 == later.len())?;
        }
        Ok(known)
    }

    fn run(
        &self,
        round: &Round,
        inputs: &Inputs,
        anchors: &Anchors,
        mode: Mode,
        least: f32,
        control: &Control,
    ) -> Result<MatchProbabilities> {
        inputs.band().require(8, control)?;
        let penalty = if mode == Mode::Local { self.local_penalty } else { 0.0 };
        let field =
            round.activations(inputs, control.level).field(inputs, mode, penalty, control.level);
        let marginals = field.marginals(control)?;
        let mut known =
            MatchProbabilities::from_table(field.band, &marginals.matches, least, anchors);
        known.log_partition = marginals.log_partition;
        Ok(known)
    }

    /// The alignment of greatest expected accuracy, and the confidence of each of its columns.
    pub fn align(&self, task: Task, control: &Control) -> Result<Decoded> {
        let known = self.pair_probabilities(task, control)?;
        let path = self.decode(task, &known, control)?;
        let confidence = decode::confidence(&known, &path);
        Ok(Decoded { path, confidence, known })
    }

    pub(crate) fn decode(
        &self,
        task: Task,
        known: &MatchProbabilities,
        control: &Control,
    ) -> Result<Path> {
        let pairs = task.rnas.map(|rna| rna.pairs.at_least(LEAST_DECODED.into()));
        let decoder = Decoder {
            pairs: pairs.each_ref(),
            anchors: task.anchors,
            motifs: task.motif_matches(),
            pair_bonus: self.pair_bonus,
        };
        let [a, b] = known.matched();
        let gain = |i: usize, k: usize, p: f32| 2.0 * p + a[i] + b[k] - 2.0;
        let path = decoder.decode(known.at_least(LEAST_DECODED, task.anchors), gain, control)?;
        Ok(if task.mode == Mode::Local { path } else { path.completed(a.len(), b.len()) })
    }
}
