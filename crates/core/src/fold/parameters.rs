//! Nearest-neighbour energies, read from the text of a ViennaRNA `.par` file (version 2.0).
//!
//! Tables keep the file's order: pairs as CG, GC, GU, UG, AU, UA, other; bases as N, A, C, G, U.
//! Values are in dcal/mol.

use std::collections::HashMap;

use crate::Result;
use crate::error::refuse;
use crate::rna::{Base, Sequence};

const TURNER_2004: &str = include_str!("../../data/turner2004.par");
const HEADER: &str = "## RNAfold parameter file v2.0";
const INFINITE: f64 = 1e7;

/// Each table and its number of values. Each has a twin whose name ends in `_enthalpies`.
const TABLES: [(&str, usize); 15] = [
    ("stack", 7 * 7),
    ("mismatch_hairpin", 7 * 25),
    ("mismatch_internal", 7 * 25),
    ("mismatch_internal_1n", 7 * 25),
    ("mismatch_internal_23", 7 * 25),
    ("mismatch_multi", 7 * 25),
    ("mismatch_exterior", 7 * 25),
    ("dangle5", 7 * 5),
    ("dangle3", 7 * 5),
    ("int11", 7 * 7 * 25),
    ("int21", 7 * 7 * 125),
    ("int22", 6 * 6 * 256),
    ("hairpin", 31),
    ("bulge", 31),
    ("internal", 31),
];

/// A hairpin with an energy of its own.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct SpecialHairpin {
    /// The loop and its closing pair.
    pub bases: Vec<Base>,
    pub energy: f64,
    pub enthalpy: f64,
}

/// Free energies at 37 °C, and enthalpies.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Parameters {
    sections: HashMap<String, Vec<f64>>,
    pub(super) hairpins: Vec<SpecialHairpin>,
}

impl Parameters {
    /// The Turner 2004 parameters.
    pub fn turner_2004() -> Self {
        Self::default().overridden_by(TURNER_2004).expect("the built-in parameters are valid")
    }

    /// Reads a `.par` file. What it leaves out keeps its Turner 2004 value.
    pub fn parse(text: &str) -> Result<Self> {
        Self::turner_2004().overridden_by(text)
    }

    pub(super) fn section(&self, name: &str) -> &[f64] {
        &self.sections[name]
    }

    fn overridden_by(mut self, text: &str) -> Result<Self> {
        let Some(body) = text.trim_start().strip_prefix(HEADER) else {
            refuse!("not an energy parameter file: the first line must be '{HEADER}'");
        };
        let body = without_comments(body)?;
        for section in body.split('#').skip(1) {
            let mut words = section.split_ascii_whitespace();
            // Files from before ViennaRNA 2.7 say "interior".
            let name = words.next().unwrap_or_default().replace("interior", "internal");
            let words: Vec<&str> = words.collect();
            match name.as_str() {
                "END" => break,
                "Triloops" => self.read_hairpins(&name, &words, 5)?,
                "Tetraloops" => self.read_hairpins(&name, &words, 6)?,
                "Hexaloops" => self.read_hairpins(&name, &words, 8)?,
                "ML_params" => self.read_values(name, &words, 6, 6)?,
                "NINIO" => self.read_values(name, &words, 3, 3)?,
                "Misc" => self.read_values(name, &words, 4, 6)?,
                _ => {
                    let table = name.strip_suffix("_enthalpies").unwrap_or(&name);
                    let Some(&(_, count)) = TABLES.iter().find(|known| known.0 == table) else {
                        refuse!("unknown section '# {name}'");
                    };
                    self.read_values(name, &words, count, count)?;
                }
            }
        }
        Ok(self)
    }

    fn read_values(
        &mut self,
        name: String,
        words: &[&str],
        least: usize,
        most: usize,
    ) -> Result<()> {
        if !(least..=most).contains(&words.len()) {
            refuse!("section '# {name}' has {} values, but needs {most}", words.len());
        }
        let mut values = self.sections.remove(&name).unwrap_or_else(|| vec![0.0; most]);
        for (value, &word) in values.iter_mut().zip(words).filter(|(_, word)| **word != "*") {
            *value = number(&name, word)?;
        }
        self.sections.insert(name, values);
        Ok(())
    }

    fn read_hairpins(&mut self, name: &str, words: &[&str], length: usize) -> Result<()> {
        self.hairpins.retain(|hairpin| hairpin.bases.len() != length);
        for entry in words.chunks(3) {
            let bases = Sequence::parse(entry[0]).ok().filter(|bases| bases.len() == length);
            let (Some(bases), [_, energy, enthalpy]) = (bases, entry) else {
                let entry = entry.join(" ");
                refuse!("section '# {name}': '{entry}' is not {length} bases and two numbers");
            };
            let (energy, enthalpy) = (number(name, energy)?, number(name, enthalpy)?);
            self.hairpins.push(SpecialHairpin { bases: bases.to_vec(), energy, enthalpy });
        }
        Ok(())
    }
}

fn number(section: &str, word: &str) -> Result<f64> {
    match word {
        "INF" => Ok(INFINITE),
        "DEF" => Ok(-50.0),
        "NST" => Ok(0.0),
        _ => match word.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(value),
            _ => refuse!("section '# {section}': '{word}' is not a number"),
        },
    }
}

fn without_comments(mut text: &str) -> Result<String> {
    let mut kept = String::with_capacity(text.len());
    while let Some((before, after)) = text.split_once("/*") {
        let Some((_, rest)) = after.split_once("*/") else {
            refuse!("a comment that opens with '/*' is never closed");
        };
        kept.extend([before, " "]);
        text = rest;
    }
    Ok(kept + text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_line_ends_give_the_same_energies() {
        let crlf = Vec::from_iter(TURNER_2004.lines()).join("\r\n") + "\r\n";
        assert_eq!(Parameters::default().overridden_by(&crlf).unwrap(), Parameters::turner_2004());
    }
}
