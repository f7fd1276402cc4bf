//! What fitting the weights needs: the likelihood of a reference alignment given its two RNAs, and
//! the gradient of that. Rounds are fitted one after another, and the one for distant RNAs last.

use super::round::{Activations, Cells, EMBEDDING, Inputs, Round, ramp};
use super::side::Side;
use super::{LEAST_PASSED_ON, Weights};
use crate::dp::crf::{Boundary, CLASSES, Field, Marginals};
use crate::dp::{Anchors, Band, Mode, Path};
use crate::error::refuse;
use crate::network::Batch;
use crate::pairwise::Folded;
use crate::{Control, Result};

/// The factor on a match that the reference rules out. It is not zero, so that some path remains.
const RULED_OUT: f32 = 1e-6;
/// The log weight of a local alignment's end where it would cut the reference short.
const CUT_SHORT: f32 = -60.0;

/// The rounds that are fitted before the one for distant RNAs.
const COMMON_ROUNDS: usize = 2;

/// A reference alignment, with the inputs of the round that is being fitted.
pub struct Example {
    sides: [Side; 2],
    reference: Vec<(usize, usize)>,
    inputs: Inputs,
    round: usize,
    mode: Mode,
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
        let sides = rnas.map(Side::new);
        let (n, m) = (sides[0].len(), sides[1].len());
        if reference.end() != (n, m) {
            refuse!("the reference does not align these RNAs");
        }
        let mut inputs = Inputs::first(&sides, Band::full(n, m), mode);
        let is_distant = fitted.rounds.len() >= COMMON_ROUNDS;
        for round in &fitted.rounds[..if is_distant { 1 } else { fitted.rounds.len() }] {
            let known =
                fitted.run(round, &inputs, &Anchors::default(), mode, LEAST_PASSED_ON, control)?;
            let next = if is_distant { Inputs::distant } else { Inputs::after };
            inputs = next(&sides, known, mode, control)?;
        }
        Ok(Self {
            sides,
            reference: reference.matches().collect(),
            inputs,
            round: fitted.rounds.len(),
            mode,
        })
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
        let activations = round.activations(&self.inputs, control.level);
        let field = activations.field(&self.inputs, self.mode, 0.0, control.level);
        let mut excess = field.expectations(control)?;
        self.subtract_reference(&field, &mut excess, control)?;
        let gradient = self.backpropagate(round, &activations, &excess, control);
        let bases = (self.sides[0].len() + self.sides[1].len()) as f32;
        let layers = gradient.bases.0.iter().chain(&gradient.cells.0);
        let slopes = layers.flat_map(|layer| &layer.weights).map(|slope| slope / bases);
        Ok((excess.log_partition / f64::from(bases), slopes.collect()))
    }

    /// Subtracts the expectations over the paths that agree with the reference. Bases whose match
    /// an earlier round has dropped may do as they like.
    fn subtract_reference(
        &self,
        field: &Field,
        excess: &mut Marginals,
        control: &Control,
    ) -> Result<()> {
        let (n, m) = field.band.lengths();
        let weight = |i: usize, k: usize| match field.band.partners(i).contains(&k) {
            true => field.matches[field.band.index(i + 1, k + 1)],
            false => 0.0,
        };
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
        let matches = band.tabulate(|i, k| weight(i, k) * factor(i, k));
        let agreeing = Field { band: &band, matches, mode: field.mode, boundaries };
        let agreeing = agreeing.expectations(control)?;

        excess.log_partition -= agreeing.log_partition;
        for i in 0..n {
            for k in band.partners(i) {
                excess.matches[field.band.index(i + 1, k + 1)] -=
                    agreeing.matches[band.index(i + 1, k + 1)];
            }
        }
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
        let (band, outputs) = (self.inputs.band(), activations.base_outputs());
        let slope = |i: usize, k: usize| excess.matches[band.index(i + 1, k + 1)];
        let mut slopes = outputs.map(|outputs| Batch::zeros(outputs.len(), outputs.width()));
        match &self.inputs.cells {
            Cells::All(_) => {
                for i in 0..band.lengths().0 {
                    for k in band.partners(i).filter(|&k| slope(i, k).abs() > 1e-5) {
                        for x in Boundary::WEIGHTS..=Boundary::WEIGHTS + EMBEDDING {
                            let is_share = x == Boundary::WEIGHTS;
                            slopes[0].add(
                                i,
                                x,
                                slope(i, k) * if is_share { 1.0 } else { outputs[1].get(k, x) },
                            );
                            slopes[1].add(
                                k,
                                x,
                                slope(i, k) * if is_share { 1.0 } else { outputs[0].get(i, x) },
                            );
                        }
                    }
                }
            }
            Cells::Probable(known, features) => {
                let matches = known.matches();
                let slopes = Batch::from_fn(matches.len(), |x| {
                    [slope(matches[x].i as usize, matches[x].k as usize)]
                });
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
            let (features, layers) = (&self.inputs.bases[side], &activations.bases[side]);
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
