//! What fitting the weights needs: the likelihood of a reference alignment given its two RNAs, and
//! the gradient of that. Rounds are fitted one after another, and the one for distant RNAs last.

use super::cells::{CELL_FEATURES, Cells};
use super::round::{EMBEDDING, Inputs, LOG_LIMIT, Outputs, Round, ramp};
use super::side::Side;
use super::{BASE_FEATURES, Cuts, HELIX_FEATURES, Task, Weights};
use crate::dp::crf::{Boundary, CLASSES, Field, Listed, Marginals};
use crate::dp::{Anchors, Band, Match, Mode, Path};
use crate::error::refuse;
use crate::network::Batch;
use crate::pairwise::Folded;
use crate::pairwise::matches::MatchProbabilities;
use crate::{Control, Result};

/// Less probable matches are left out of the gradient.
const NEGLIGIBLE: f32 = 1e-5;
/// The factor on a match that the reference rules out. It is not zero, so that some path remains.
const RULED_OUT: f32 = 1e-6;
/// The log weight of a local alignment's end where it would cut the reference short.
const CUT_SHORT: f32 = -60.0;

/// The rounds that are fitted before the one for distant RNAs.
const COMMON_ROUNDS: usize = 2;

/// A reference alignment, with the inputs of the round that is being fitted.
pub struct Example {
    reference: Vec<(usize, usize)>,
    /// The features of the boundaries of A and of B.
    bases: [Batch; 2],
    /// After the first round, the probable matches and their features.
    cells: Option<(MatchProbabilities, Batch)>,
    round: usize,
    mode: Mode,
}

/// The output of every layer of a round's networks.
struct Activations {
    bases: [Vec<Batch>; 2],
    cells: Vec<Batch>,
}

impl Outputs<'_> {
    /// The weight of one match; 0 if an earlier round has dropped it.
    fn weight(&self, i: usize, k: usize) -> f32 {
        let ([a, b], share) = (self.bases, Boundary::WEIGHTS);
        let log = match self.cells {
            Some((known, logs)) => known.find(i, k).map(|index| logs.get(index, 0)),
            None => {
                let products = (share + 1..=share + EMBEDDING).map(|x| a.get(i, x) * b.get(k, x));
                Some(a.get(i, share) + b.get(k, share) + products.sum::<f32>())
            }
        };
        log.map_or(0.0, |log| log.clamp(-LOG_LIMIT, LOG_LIMIT).exp())
    }
}

impl Example {
    /// The mean of [`Self::loss`] over one or more examples, and its gradient.
    pub fn mean_loss(
        examples: &[&Self],
        weights: &Weights,
        control: &Control,
    ) -> Result<(f64, Vec<f32>)> {
        let losses = control.map(examples, true, |example| example.loss(weights, control))?;
        let mut gradient = vec![0.0; losses[0].1.len()];
        for (_, slopes) in &losses {
            for (sum, slope) in gradient.iter_mut().zip(slopes) {
                *sum += slope / losses.len() as f32;
            }
        }
        Ok((losses.iter().map(|loss| loss.0).sum::<f64>() / losses.len() as f64, gradient))
    }

    /// An example for the round after those that `fitted` has. After the common rounds, that is
    /// the one for distant RNAs.
    pub fn new(
        rnas: [Folded; 2],
        reference: &Path,
        mode: Mode,
        fitted: &Weights,
        control: &Control,
    ) -> Result<Self> {
        let sides = rnas.map(|rna| Side { has_unknown: false, ..Side::new(rna) });
        let (sides, (n, m)) = (sides.each_ref(), (rnas[0].bases.len(), rnas[1].bases.len()));
        if reference.end() != (n, m) {
            refuse!("the reference does not align these RNAs");
        }
        let (round, band, anchors) = (fitted.rounds.len(), Band::full(n, m), Anchors::default());
        let (task, is_distant) = (Task::new(rnas, &band, &anchors, mode), round >= COMMON_ROUNDS);
        let cuts = Cuts::USUAL.in_mode(mode);
        let first = |round| fitted.run(round, None, cuts.passed_on, sides, task, control);
        let known = fitted.rounds.first().map(first).transpose()?;
        let cells = known
            .as_ref()
            .map(|x| Cells::new(sides, x, is_distant, cuts.weighed, control))
            .transpose()?;
        let inputs = Inputs { sides, mode, cells: cells.as_ref(), level: control.level };
        let bases = [0, 1].map(|side| {
            Batch::filled(sides[side].len() + 1, BASE_FEATURES.len(), &mut |x, y| {
                inputs.of_bases(side, x, y)
            })
        });
        let width = CELL_FEATURES.len() + if is_distant { HELIX_FEATURES.len() } else { 0 };
        let features =
            |count: usize| Batch::filled(count, width, &mut |x, y| inputs.of_cells(x, y));
        let cells =
            cells.as_ref().map(|x| (x.weighed.clone(), features(x.weighed.matches().len())));
        Ok(Self { reference: reference.matches().collect(), bases, cells, round, mode })
    }

    /// The negative log likelihood per base under this example's round of `weights`, and its
    /// derivatives by that round's weights, in the order of the text format.
    pub fn loss(&self, weights: &Weights, control: &Control) -> Result<(f64, Vec<f32>)> {
        let round = match self.round {
            ..COMMON_ROUNDS => weights.rounds.get(self.round),
            _ => weights.distant.as_ref(),
        };
        let Some(round) = round else {
            refuse!("the weights have no round {}", self.round + 1);
        };
        let level = control.level;
        let activations = Activations {
            bases: self.bases.each_ref().map(|features| round.bases.activations(level, features)),
            cells: self.cells.as_ref().map_or(Vec::new(), |x| round.cells.activations(level, &x.1)),
        };
        let known = self.cells.as_ref().map(|x| &x.0);
        let outputs = Outputs {
            bases: activations.bases.each_ref().map(|layers| &layers[layers.len() - 1]),
            cells: known.zip(activations.cells.last()),
        };
        let full = Band::full(self.bases[0].len() - 1, self.bases[1].len() - 1);
        let (band, weighed) =
            (known.map_or(&full, |x| x.band()), outputs.weighed(self.mode, 0.0, level));
        let field = Field {
            band,
            mode: weighed.mode,
            matches: &*weighed.matches,
            boundaries: weighed.boundaries,
        };
        let mut excess = field.expectations(NEGLIGIBLE, control)?;
        self.subtract_reference(&field, outputs, &mut excess, control)?;
        let gradient = self.backpropagate(round, &activations, outputs, &excess, control);
        let bases = (self.bases[0].len() + self.bases[1].len() - 2) as f32;
        let layers = gradient.bases.0.iter().chain(&gradient.cells.0);
        let slopes = layers.flat_map(|layer| &layer.weights).map(|slope| slope / bases);
        Ok((excess.log_partition / f64::from(bases), slopes.collect()))
    }

    /// Subtracts the expectations over the paths that agree with the reference. Bases whose match
    /// an earlier round has dropped may do as they like.
    fn subtract_reference(
        &self,
        field: &Field,
        outputs: Outputs,
        excess: &mut Marginals,
        control: &Control,
    ) -> Result<()> {
        let (n, m) = field.band.lengths();
        let weight = |i: usize, k: usize| outputs.weight(i, k);
        let mut in_reference = [vec![false; n], vec![false; m]];
        for &(i, k) in &self.reference {
            (in_reference[0][i], in_reference[1][k]) = (true, true);
        }
        let kept: Vec<_> =
            self.reference.iter().copied().filter(|&(i, k)| weight(i, k) > 0.0).collect();
        let mut boundaries = field.boundaries.clone();
        if let (Mode::Local, Some(first), Some(last)) = (self.mode, kept.first(), kept.last()) {
            boundaries[0][first.0 + 1..].iter_mut().for_each(|x| x.begin = CUT_SHORT);
            boundaries[0][..=last.0].iter_mut().for_each(|x| x.end = CUT_SHORT);
        }
        let band = field.band.clone().anchored(&Anchors::new(kept, n, m)?);
        let factor = |i: usize, k: usize| {
            if in_reference[0][i] && in_reference[1][k] { 1.0 } else { RULED_OUT }
        };
        let cells = (0..n).flat_map(|i| band.partners(i).map(move |k| (i, k)));
        let weighed =
            cells.map(|(i, k)| Match { i: i as u32, k: k as u32, p: weight(i, k) * factor(i, k) });
        let matches = &Listed::new(Vec::from_iter(weighed).into_iter(), (n, m));
        let agreeing = Field { band: &band, matches, mode: field.mode, boundaries };
        let agreeing = agreeing.expectations(NEGLIGIBLE, control)?;

        excess.log_partition -= agreeing.log_partition;
        excess.matches.extend(agreeing.matches.iter().map(|x| Match { p: -x.p, ..*x }));
        for (all, part) in
            excess.boundaries.iter_mut().flatten().zip(agreeing.boundaries.iter().flatten())
        {
            let (x, y) = (all.to_array(), part.to_array());
            *all = Boundary::from_array(std::array::from_fn(|weight| x[weight] - y[weight]));
            if self.mode != Mode::Global {
                (all.begin, all.end) = (0.0, 0.0); // They are not the network's there.
            }
        }
        Ok(())
    }

    fn backpropagate(
        &self,
        round: &Round,
        activations: &Activations,
        Outputs { bases: outputs, .. }: Outputs,
        excess: &Marginals,
        control: &Control,
    ) -> Round {
        let mut gradient = round.clone();
        gradient
            .bases
            .0
            .iter_mut()
            .chain(&mut gradient.cells.0)
            .for_each(|layer| layer.weights.fill(0.0));
        let mut slopes = outputs.map(|outputs| Batch::zeros(outputs.len(), outputs.width()));
        let matches = excess.matches.iter().map(|x| ([x.i as usize, x.k as usize], x.p));
        match &self.cells {
            None => {
                for ((at, slope), side) in matches.flat_map(|x| [(x, 0), (x, 1)]) {
                    slopes[side].add(at[side], Boundary::WEIGHTS, slope);
                    for x in Boundary::WEIGHTS + 1..=Boundary::WEIGHTS + EMBEDDING {
                        slopes[side].add(
                            at[side],
                            x,
                            slope * outputs[1 - side].get(at[1 - side], x),
                        );
                    }
                }
            }
            Some((known, features)) => {
                let mut slopes = Batch::zeros(features.len(), 1);
                for ([i, k], slope) in matches {
                    known.find(i, k).into_iter().for_each(|index| slopes.add(index, 0, slope));
                }
                round.cells.backpropagate(
                    control.level,
                    features,
                    &activations.cells,
                    slopes,
                    &mut gradient.cells,
                );
            }
        }
        for (side, mut slopes) in slopes.into_iter().enumerate() {
            for (i, counts) in excess.boundaries[side].iter().enumerate() {
                for (x, count) in counts.to_array().into_iter().enumerate() {
                    slopes.add(
                        i,
                        x,
                        count * if x < CLASSES { -ramp(outputs[side].get(i, x)).1 } else { 1.0 },
                    );
                }
            }
            let (features, layers) = (&self.bases[side], &activations.bases[side]);
            round.bases.backpropagate(control.level, features, layers, slopes, &mut gradient.bases);
        }
        gradient
    }
}

impl Weights {
    /// Replaces the weights of the last round, given in the order of the text format.
    pub fn set_last_round(&mut self, values: &[f32]) -> Result<()> {
        let round = self.distant.as_mut().or(self.rounds.last_mut()).into_iter();
        let layers = round.flat_map(|round| round.bases.0.iter_mut().chain(&mut round.cells.0));
        let weights: Vec<&mut f32> = layers.flat_map(|layer| &mut layer.weights).collect();
        if weights.len() != values.len() || values.iter().any(|value| !value.is_finite()) {
            refuse!("the last round needs {} finite weights", weights.len());
        }
        weights.into_iter().zip(values).for_each(|(weight, &value)| *weight = value);
        Ok(())
    }
}
