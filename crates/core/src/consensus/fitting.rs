//! The losses and gradients from which `scripts/fit_consensus.py` fits the networks.

use super::candidates::Candidate;
use super::columns::Columns;
use super::model::Stage;
use super::nested::folded;
use super::{Consensus, Member, Rows};
use crate::error::refuse;
use crate::fold::AlignedLoops;
use crate::network::{Batch, Network, logistic};
use crate::rna::Structure;
use crate::{Control, Result};

/// An alignment whose rows have known structures, as one network sees it.
pub struct Example {
    input: Batch,
    /// For each pair, the probability that it should get, and how much it counts.
    targets: Vec<[f32; 2]>,
    /// For the network of the bonus, which is judged by the fold that it leads to.
    loops: Option<AlignedLoops>,
}

impl Example {
    /// `truth` has the structure of each row's RNA. The model needs the networks before `stage`.
    pub fn new(
        consensus: &Consensus,
        stage: Stage,
        (rows, members): (&Rows, &[Member]),
        truth: &[Structure],
        control: &Control,
    ) -> Result<Self> {
        let columns = Columns::new(rows, members);
        // Every alignment counts about the same, however long it is.
        let scale = 100.0 / (columns.width() + 50) as f32;
        let target = |pair: &Candidate| {
            let (mut able, mut right) = (1e-9, 0.0);
            for (index, (member, weight)) in members.iter().zip(&columns.weights).enumerate() {
                if let Some((x, y)) = columns.row(index).pair(pair.i, pair.j) {
                    able += weight;
                    right += weight * f32::from(truth[member.row].partner(x) == Some(y));
                }
            }
            match stage {
                Stage::Bonus => [right / pair.tally.present.max(1e-9), scale],
                _ => [right / able, scale * able],
            }
        };
        if stage == Stage::Knots {
            let weighed = consensus.weighed(&columns, control)?;
            let nested = consensus.nested(columns.width(), &weighed, control)?;
            let (candidates, input) = consensus.crossing(&columns, &weighed, &nested, control)?;
            return Ok(Self {
                input,
                targets: candidates.all.iter().map(target).collect(),
                loops: None,
            });
        }
        let prepared = consensus.prepared(&columns, control)?;
        let all = &prepared.candidates.all;
        if stage == Stage::Pairs {
            let (indices, input) = consensus.second_look(columns.width(), &prepared, control)?;
            return Ok(Self {
                input,
                targets: indices.iter().map(|&x| target(&all[x])).collect(),
                loops: None,
            });
        }
        Ok(Self {
            input: Batch::from_fn(all.len(), |index| prepared.features[index]),
            targets: all.iter().map(target).collect(),
            loops: Some(prepared.loops),
        })
    }

    /// The mean squared error of some examples under a network, and the gradient of their mean
    /// log loss. The network has layers of these `units`, and these `values` as its weights.
    pub fn mean_loss(
        examples: &[&Self],
        units: &[usize],
        values: &[f32],
        control: &Control,
    ) -> Result<(f64, Vec<f32>)> {
        let inputs = examples.first().map_or(0, |x| x.input.width());
        let Some(network) = Network::with_weights(inputs, units, values) else {
            refuse!("the weights do not fit the layers");
        };
        let (mut loss, mut gradient) = (0.0, network.clone());
        gradient.0.iter_mut().for_each(|layer| layer.weights.fill(0.0));
        for Self { input, targets, loops } in examples.iter().filter(|x| !x.targets.is_empty()) {
            let activations = network.activations(control.level, input);
            let last = &activations[activations.len() - 1];
            let outputs = Vec::from_iter((0..input.len()).map(|index| last.get(index, 0)));
            let probabilities = match loops {
                Some(loops) => folded(loops, &outputs, control)?,
                None => outputs.into_iter().map(logistic).collect(),
            };
            let slopes = Batch::from_fn(input.len(), |index| {
                let ([target, weight], p) = (targets[index], probabilities[index]);
                loss += f64::from(weight * (p - target).powi(2));
                [weight * (p - target) / examples.len() as f32]
            });
            network.backpropagate(control.level, input, &activations, slopes, &mut gradient);
        }
        let gradient = gradient.0.into_iter().flat_map(|layer| layer.weights);
        Ok((loss / examples.len() as f64, gradient.collect()))
    }
}
