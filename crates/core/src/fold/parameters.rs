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
        for mut words in sections(body) {
            // Files from before ViennaRNA 2.7 say "interior".
            let name = words.next().unwrap_or_default().replace("interior", "internal");
            match name.as_str() {
                "END" => break,
                "Triloops" => self.read_hairpins(&name, words, 5)?,
                "Tetraloops" => self.read_hairpins(&name, words, 6)?,
                "Hexaloops" => self.read_hairpins(&name, words, 8)?,
                "ML_params" => self.read_values(name, words, 6, 6)?,
                "NINIO" => self.read_values(name, words, 3, 3)?,
                "Misc" => self.read_values(name, words, 4, 6)?,
                _ => {
                    let table = name.strip_suffix("_enthalpies").unwrap_or(&name);
                    let Some(&(_, count)) = TABLES.iter().find(|known| known.0 == table) else {
                        refuse!("unknown section '# {name}'");
                    };
                    self.read_values(name, words, count, count)?;
                }
            }
        }
        Ok(self)
    }

    fn read_values(
        &mut self,
        name: String,
        mut words: Words,
        least: usize,
        most: usize,
    ) -> Result<()> {
        let mut values = self.sections.remove(&name).unwrap_or_else(|| vec![0.0; most]);
        let (mut count, mut first_fault) = (0, None);
        for value in &mut values {
            if let Some(integer) = words.next_if_integer() {
                *value = integer;
            } else {
                match words.next() {
                    None => break,
                    Some("*") => {}
                    Some(word) => match number(&name, word) {
                        Ok(number) => *value = number,
                        Err(fault) => first_fault = first_fault.or(Some(fault)),
                    },
                }
            }
            count += 1;
        }
        count += words.count();
        if !(least..=most).contains(&count) {
            refuse!("section '# {name}' has {count} values, but needs {most}");
        }
        if let Some(fault) = first_fault {
            return Err(fault);
        }
        self.sections.insert(name, values);
        Ok(())
    }

    fn read_hairpins(&mut self, name: &str, words: Words, length: usize) -> Result<()> {
        self.hairpins.retain(|hairpin| hairpin.bases.len() != length);
        for entry in Vec::from_iter(words).chunks(3) {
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

/// The words of each section, of which the first is its name. A section starts at `#`.
fn sections(mut text: &str) -> Vec<Words<'_>> {
    let mut sections: Vec<Vec<&str>> = Vec::new();
    while !text.is_empty() {
        // A search for one character is much quicker than one for two.
        let comment = text.match_indices('/').find(|&(at, _)| text[at..].starts_with("/*"));
        let (before, rest) = text.split_at(comment.map_or(text.len(), |(at, _)| at));
        let mut pieces = before.split('#');
        if let (Some(piece), Some(open)) = (pieces.next(), sections.last_mut()) {
            open.push(piece);
        }
        sections.extend(pieces.map(|piece| vec![piece]));
        text = rest.strip_prefix("/*").map_or("", after_comment);
    }
    sections.into_iter().map(|pieces| Words { rest: "", later: pieces.into_iter() }).collect()
}

/// A comment ends at `*/` or with its line. ViennaRNA's own DNA parameters have one that is never
/// closed, right above the stacking energies.
fn after_comment(comment: &str) -> &str {
    let end = comment.find(['\n', '\r']).unwrap_or(comment.len());
    &comment[comment[..end].find("*/").map_or(end, |at| at + 2)..]
}

/// The words in the pieces of text that lie between a section's comments.
struct Words<'a> {
    /// What is left of the current piece.
    rest: &'a str,
    later: std::vec::IntoIter<&'a str>,
}

impl Words<'_> {
    /// Takes the next word if it is a short integer right here. Every process that folds reads 35,000
    /// of those at its start, and this is several times quicker than finding a word and parsing a float.
    #[inline]
    fn next_if_integer(&mut self) -> Option<f64> {
        let bytes = self.rest.as_bytes();
        let first_digit = usize::from(*bytes.first()? == b'-');
        let (mut end, mut size) = (first_digit, 0_u32);
        while let Some(digit @ b'0'..=b'9') = bytes.get(end) {
            size = size.wrapping_mul(10).wrapping_add(u32::from(digit - b'0'));
            end += 1;
        }
        if !(1..=9).contains(&(end - first_digit)) || !bytes.get(end)?.is_ascii_whitespace() {
            return None;
        }
        self.rest = self.rest[end + 1..].trim_ascii_start();
        Some(f64::from(size) * [1.0, -1.0][first_digit])
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        while self.rest.is_empty() {
            self.rest = self.later.next()?.trim_ascii_start();
        }
        let end = self.rest.bytes().position(|byte| byte.is_ascii_whitespace());
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest.trim_ascii_start();
        Some(word)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn multiloop_values(text: &str) -> Result<Vec<f64>> {
        let parameters = Parameters::parse(&format!("{HEADER}\n# ML_params{text}"))?;
        Ok(parameters.section("ML_params").to_vec())
    }

    #[test]
    fn integers_read_as_other_numbers_do() {
        let words = ["0", "-0", "+7", "007", "-12.5", "1e2", "999999999", "-4294967297"];
        for word in words {
            let values = multiloop_values(&format!(" {word}").repeat(6)).unwrap();
            let expected = word.parse::<f64>().unwrap().to_bits();
            assert!(values.iter().all(|value| value.to_bits() == expected), "{word}");
        }
        for word in ["-", "1-2", "12x", "1/2", "\u{e9}"] {
            assert!(multiloop_values(&format!(" 1 2 {word} 4 5 6")).is_err(), "{word}");
        }
    }

    #[test]
    fn a_comment_parts_words_and_hides_sections() {
        let values = multiloop_values("/* # END */1/**/2 /* a/b */ 3\t4\n\n5 /*/ */6/* end */");
        assert_eq!(values.unwrap(), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        assert!(multiloop_values(" 1 2 3 4 5 6 7").is_err());
    }

    #[test]
    fn a_comment_ends_with_its_line() {
        for end in ["\n", "\r\n", "\r"] {
            let text = format!(" 1 2 /* open /*{end}3 4 /* closed */ 5 6 /* open");
            assert_eq!(multiloop_values(&text).unwrap(), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        }
        assert!(multiloop_values(" 1 2 3 /* two\nlines */ 4 5 6").is_err());
    }

    #[test]
    fn windows_line_ends_give_the_same_energies() {
        let crlf = Vec::from_iter(TURNER_2004.lines()).join("\r\n") + "\r\n";
        assert_eq!(Parameters::default().overridden_by(&crlf).unwrap(), Parameters::turner_2004());
    }
}
