//! The fitted weights, and their text format.
//!
//! A line `[2 cells]` starts a layer of round 2's network for cells; each following line is the
//! name of an input and its weight in each unit. `name = value` sets a constant.

use std::sync::OnceLock;

use super::bases::BASE_FEATURES;
use super::cells::CELL_FEATURES;
use super::network::{Layer, Network};
use super::round::{FIRST_ROUND_OUTPUTS, Round};
use crate::Result;
use crate::dp::Mode;
use crate::dp::crf::Boundary;
use crate::error::refuse;

const WHOLE: &str = include_str!("../../../data/posterior.txt");
const LOCAL: &str = include_str!("../../../data/posterior-local.txt");

/// Everything that the `posterior` method has learnt.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Weights {
    pub(super) rounds: Vec<Round>,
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
        let mut sections = text.split("\n[");
        for line in sections.next().unwrap_or_default().lines() {
            match line.split_once(" = ") {
                Some(("local_penalty", value)) => weights.local_penalty = number(value)?,
                Some(("pair_bonus", value)) => weights.pair_bonus = number(value)?,
                _ if line.is_empty() || line.starts_with('#') => {}
                _ => refuse!("unknown line in the weights: {line}"),
            }
        }
        for section in sections {
            weights.read_layer(section)?;
        }
        for (index, round) in weights.rounds.iter().enumerate() {
            let last = |network: &Network| network.0.last().map(|layer| layer.units);
            let expected =
                if index == 0 { (FIRST_ROUND_OUTPUTS, None) } else { (Boundary::WEIGHTS, Some(1)) };
            if (last(&round.bases), last(&round.cells)) != (Some(expected.0), expected.1) {
                refuse!("round {} of the weights has the wrong outputs", index + 1);
            }
        }
        Ok(weights)
    }

    fn read_layer(&mut self, section: &str) -> Result<()> {
        let (title, body) = section.split_once("]\n").unwrap_or((section, ""));
        let (round, kind) = title.split_once(' ').unwrap_or_default();
        if round != self.rounds.len().to_string() {
            self.rounds.push(Round::default());
        }
        let (Some(round), "bases" | "cells") = (self.rounds.last_mut(), kind) else {
            refuse!("unknown section [{title}] in the weights");
        };
        let (network, features) = match kind {
            "bases" => (&mut round.bases, &BASE_FEATURES[..]),
            _ => (&mut round.cells, &CELL_FEATURES[..]),
        };
        let rows: Vec<Vec<&str>> =
            body.lines().map(|line| line.split_ascii_whitespace().collect()).collect();
        let rows: Vec<_> = rows.iter().filter_map(|words| words.split_first()).collect();
        let units = rows.first().map_or(0, |row| row.1.len());
        let inputs_agree = match network.0.last() {
            Some(below) => rows.len() == below.units + 1,
            None => rows.iter().skip(1).map(|row| row.0).eq(features),
        };
        if units == 0 || !inputs_agree || rows.iter().any(|row| row.1.len() != units) {
            refuse!("section [{title}] of the weights does not fit its inputs; fit them again");
        }
        let weights =
            rows.iter().flat_map(|row| row.1).map(|word| number(word)).collect::<Result<_>>()?;
        network.0.push(Layer { units, weights });
        Ok(())
    }
}

fn number(word: &str) -> Result<f32> {
    match word.parse::<f32>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ => refuse!("'{word}' in the weights is not a number"),
    }
}
