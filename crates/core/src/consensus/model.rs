//! The fitted networks of the consensus structure. Their text has the format of `posterior`'s.

use std::sync::OnceLock;

use super::features::{FOLD_FEATURES, KNOT_FEATURES, PAIR_FEATURES};
use crate::Result;
use crate::error::refuse;
use crate::network::{Network, number, sections};

/// The three networks, in the order in which they are applied and fitted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Gives each pair of columns its bonus in the fold of the alignment.
    Bonus,
    /// Gives each its probability, once the alignment is folded.
    Pairs,
    /// Gives the probabilities of pairs that cross the nested structure.
    Knots,
}

impl Stage {
    /// The stage of a name: `bonus`, `pairs` or `knots`.
    pub fn named(name: &str) -> Result<Self> {
        match name {
            "bonus" => Ok(Self::Bonus),
            "pairs" => Ok(Self::Pairs),
            "knots" => Ok(Self::Knots),
            _ => refuse!("the consensus has no network '{name}'"),
        }
    }

    /// The names of its network's inputs.
    pub fn features(self) -> Vec<&'static str> {
        let further: &[&str] = match self {
            Self::Bonus => &[],
            Self::Pairs => &FOLD_FEATURES,
            Self::Knots => &KNOT_FEATURES,
        };
        [&PAIR_FEATURES, further].concat()
    }
}

/// Everything that the consensus has learnt.
#[derive(Debug, Clone, Default)]
pub struct Model {
    networks: [Network; 3],
    /// How much the rows' own folds must favour a pair for it to be weighed.
    pub(super) least_support: f32,
    /// The most unpaired columns of an interior loop.
    pub(super) largest_loop: f32,
    /// In the fold of the alignment, every energy is multiplied by this.
    pub(super) trust: f32,
    /// A pair enters the structure if it is more probable than this share of the expected F1.
    pub(super) threshold: f32,
    /// A helix that crosses the structure enters it if its pairs are on average more probable.
    pub(super) knot_threshold: f32,
}

impl Model {
    /// The model that `scripts/fit_consensus.py` fits for so many different rows. Two RNAs align so
    /// quickly that theirs must be smaller, and weigh fewer pairs.
    pub fn built_in(rows: usize) -> &'static Self {
        static PARSED: [OnceLock<Model>; 2] = [OnceLock::new(), OnceLock::new()];
        let (parsed, text) = match rows {
            ..=2 => (&PARSED[0], include_str!("../../data/consensus-two.txt")),
            _ => (&PARSED[1], include_str!("../../data/consensus.txt")),
        };
        parsed.get_or_init(|| Self::parse(text).expect("the built-in weights are valid"))
    }

    /// Reads the text format. While a model is being fitted, it lacks the later networks.
    pub fn parse(text: &str) -> Result<Self> {
        let mut model = Self::default();
        let lines = Vec::from_iter(text.lines());
        let (constants, layers) = sections(&lines)?;
        for (name, value) in constants {
            *match name {
                "least_support" => &mut model.least_support,
                "largest_loop" => &mut model.largest_loop,
                "trust" => &mut model.trust,
                "threshold" => &mut model.threshold,
                "knot_threshold" => &mut model.knot_threshold,
                _ => refuse!("unknown constant in the weights: {name}"),
            } = number(value)?;
        }
        for (title, lines) in layers {
            let stage = Stage::named(title)?;
            model.networks[stage as usize].read_layer(title, lines, &stage.features())?;
        }
        Ok(model)
    }

    pub(super) fn network(&self, stage: Stage) -> Result<&Network> {
        let network = &self.networks[stage as usize];
        if network.0.last().is_none_or(|layer| layer.units != 1) {
            refuse!("the weights of the consensus lack the network {stage:?}");
        }
        Ok(network)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_line_ends_give_the_same_weights() {
        let text = include_str!("../../data/consensus.txt");
        let model = Model::parse(&(Vec::from_iter(text.lines()).join("\r\n") + "\r\n")).unwrap();
        assert_eq!(format!("{model:?}"), format!("{:?}", Model::built_in(3)));
    }
}
