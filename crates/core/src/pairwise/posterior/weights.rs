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
use crate::network::{Layer, Network};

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
        let mut sections = lines.chunk_by(|_, next| !next.starts_with('[')).peekable();
        let constants = sections.next_if(|lines| !lines[0].starts_with('['));
        for line in constants.unwrap_or_default() {
            match line.split_once(" = ") {
                Some(("local_penalty", value)) => weights.local_penalty = number(value)?,
                Some(("pair_bonus", value)) => weights.pair_bonus = number(value)?,
                _ if line.is_empty() || line.starts_with('#') => {}
                _ => refuse!("unknown line in the weights: {line}"),
            }
        }
        for section in sections {
            weights.read_layer(section[0], &section[1..])?;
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

    fn read_layer(&mut self, heading: &str, lines: &[&str]) -> Result<()> {
        let title = heading.trim_matches(['[', ']']);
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
        // Each row's name, and how many weights it has.
        let (mut rows, mut weights) = (Vec::with_capacity(lines.len()), Vec::new());
        for mut words in lines.iter().map(|line| line.split_ascii_whitespace()) {
            let Some(name) = words.next() else { continue };
            let before = weights.len();
            for word in words {
                weights.push(number(word)?);
            }
            rows.push((name, weights.len() - before));
        }
        let units = rows.first().map_or(0, |&(_, count)| count);
        let inputs_agree = match network.0.last() {
            Some(below) => rows.len() == below.units + 1,
            None => rows.iter().skip(1).map(|(name, _)| name).eq(&features),
        };
        if units == 0 || !inputs_agree || rows.iter().any(|&(_, count)| count != units) {
            refuse!("section [{title}] of the weights does not fit its inputs; fit them again");
        }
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
