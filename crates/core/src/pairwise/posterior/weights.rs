//! The fitted weights, and their text format.
//!
//! A line `[2 cells]` starts a layer of round 2's network for cells; each following line is the
//! name of an input and its weight in each unit. The round for distant RNAs comes last, as in
//! `[distant cells]`. `name = value` sets a constant.

use std::sync::OnceLock;

use super::bases::BASE_FEATURES;
use super::cells::CELL_FEATURES;
use super::helices::HELIX_FEATURES;
use super::round::{FIRST_ROUND_OUTPUTS, Round};
use crate::Result;
use crate::dp::Mode;
use crate::dp::crf::Boundary;
use crate::error::refuse;
use crate::network::{Network, number, sections};

const WHOLE: &str = include_str!("../../../data/posterior.txt");
const LOCAL: &str = include_str!("../../../data/posterior-local.txt");

/// Everything that the `posterior` method has learnt.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Weights {
    pub(super) rounds: Vec<Round>,
    /// For distant RNAs, this follows the first round in place of the others.
    pub(super) distant: Option<Round>,
    /// In local mode, subtracted from the log weight of every aligned base.
    pub local_penalty: f32,
    /// In decoding, the reward for matching two certain pairs.
    pub pair_bonus: f32,
}

impl Weights {
    /// The weights that `scripts/fit_posterior.py` fits. Local mode has its own, since whole
    /// alignments cannot teach what aligning a base is worth against leaving it out.
    pub fn built_in(mode: Mode) -> &'static Self {
        static PARSED: [OnceLock<Weights>; 2] = [OnceLock::new(), OnceLock::new()];
        let (parsed, text) =
            if mode == Mode::Local { (&PARSED[0], LOCAL) } else { (&PARSED[1], WHOLE) };
        parsed.get_or_init(|| Self::parse(text).expect("the built-in weights are valid"))
    }

    /// Reads the text format.
    pub fn parse(text: &str) -> Result<Self> {
        let mut weights = Self::default();
        let lines: Vec<&str> = text.lines().collect();
        let (constants, layers) = sections(&lines)?;
        for (name, value) in constants {
            *match name {
                "local_penalty" => &mut weights.local_penalty,
                "pair_bonus" => &mut weights.pair_bonus,
                _ => refuse!("unknown constant in the weights: {name}"),
            } = number(value)?;
        }
        for (title, lines) in layers {
            weights.read_layer(title, lines)?;
        }
        for (index, round) in weights.rounds.iter().chain(&weights.distant).enumerate() {
            let last = |network: &Network| network.0.last().map(|layer| layer.units);
            let expected =
                if index == 0 { (FIRST_ROUND_OUTPUTS, None) } else { (Boundary::WEIGHTS, Some(1)) };
            if (last(&round.bases), last(&round.cells)) != (Some(expected.0), expected.1) {
                refuse!("round {} of the weights has the wrong outputs", index + 1);
            }
        }
        Ok(weights)
    }

    fn read_layer(&mut self, title: &str, lines: &[&str]) -> Result<()> {
        let (round, kind) = title.split_once(' ').unwrap_or_default();
        let is_distant = round == "distant";
        let round = if is_distant {
            Some(self.distant.get_or_insert_default())
        } else {
            if round != self.rounds.len().to_string() {
                self.rounds.push(Round::default());
            }
            self.rounds.last_mut()
        };
        let (Some(round), "bases" | "cells") = (round, kind) else {
            refuse!("unknown section [{title}] in the weights");
        };
        let (network, features) = match kind {
            "bases" => (&mut round.bases, BASE_FEATURES.to_vec()),
            _ if is_distant => (&mut round.cells, [&CELL_FEATURES[..], &HELIX_FEATURES].concat()),
            _ => (&mut round.cells, CELL_FEATURES.to_vec()),
        };
        network.read_layer(title, lines, &features)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_line_ends_give_the_same_weights() {
        for (text, mode) in [(WHOLE, Mode::Global), (LOCAL, Mode::Local)] {
            let crlf = Vec::from_iter(text.lines()).join("\r\n") + "\r\n";
            assert_eq!(&Weights::parse(&crlf).unwrap(), Weights::built_in(mode));
        }
    }
}
