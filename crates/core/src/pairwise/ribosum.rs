//! Substitution scores for bases and for base pairs, after Klein and Eddy (2003).

use crate::Result;
use crate::error::refuse;
use crate::rna::{Base, Sequence};

const BUILT_IN: &str = include_str!("../../data/ribosum.txt");
/// For bases and for base pairs, the headings of the frequencies of matches and of the background.
const FREQUENCIES: [[&str; 2]; 2] = [
    ["BASE MATCH FREQUENCIES", "BASE NONSTRUCTURAL FREQUENCIES"],
    ["BASE PAIR MATCH FREQUENCIES", "BASE PAIR FREQUENCIES"],
];

/// Scores in hundredths of a bit. An ambiguous base scores the mean of what it may be.
#[derive(Debug, Clone, PartialEq)]
pub struct Ribosum {
    bases: Vec<Vec<f64>>,
    pairs: Vec<Vec<f64>>,
    is_derived: bool,
}

impl Ribosum {
    /// The table that `scripts/fit_ribosum.py` derives from Rfam.
    pub fn built_in() -> &'static Self {
        static TABLE: std::sync::OnceLock<Ribosum> = std::sync::OnceLock::new();
        TABLE.get_or_init(|| Self::parse(BUILT_IN).expect("the built-in table is valid"))
    }

    /// Reads a RIBOSUM file: a 4 x 4 and a 16 x 16 matrix in bits, each under a line of labels,
    /// whole or as a lower triangle, with labelled rows. Other lines are passed over.
    ///
    /// LocARNA's files also list the frequencies behind the matrices. A score is then derived from
    /// those, as LocARNA does, with unpaired bases as the background of the 4 x 4 matrix. Its older
    /// files lack that background, so their printed matrices hold.
    pub fn parse(text: &str) -> Result<Self> {
        let (mut bases, mut pairs) = (matrix(text, 1)?, matrix(text, 2)?);
        let is_derived = text.lines().any(|line| line.trim() == FREQUENCIES[0][1]);
        if is_derived {
            derive(&mut bases, text, FREQUENCIES[0])?;
            derive(&mut pairs, text, FREQUENCIES[1])?;
        }
        Ok(Self { bases, pairs, is_derived })
    }

    /// Whether the scores come from the file's frequencies, and not from its printed matrices.
    pub fn is_derived(&self) -> bool {
        self.is_derived
    }

    /// The score of aligning two bases.
    pub fn bases(&self, a: Base, b: Base) -> i32 {
        mean(a.meanings().flat_map(|x| b.meanings().map(move |y| self.bases[x][y])))
    }

    /// The score of aligning two base pairs.
    #[inline]
    pub fn pairs(&self, a: [Base; 2], b: [Base; 2]) -> i32 {
        let [i, j, k, l] = [a[0], a[1], b[0], b[1]].map(Base::code);
        if i | j | k | l < Base::AMBIGUOUS {
            return self.pairs[i * 4 + j][k * 4 + l] as i32;
        }
        let meanings = |[i, j]: [Base; 2]| {
            i.meanings().flat_map(move |x| j.meanings().map(move |y| x * 4 + y))
        };
        mean(meanings(a).flat_map(|x| meanings(b).map(move |y| self.pairs[x][y])))
    }
}

fn mean(scores: impl Iterator<Item = f64>) -> i32 {
    let (sum, count) = scores.fold((0.0, 0.0), |(sum, count), score| (sum + score, count + 1.0));
    (sum / count).round() as i32
}

/// Replaces the `scores` by log odds. A match that was never seen has none, and keeps its score.
fn derive(scores: &mut [Vec<f64>], text: &str, [matches, background]: [&str; 2]) -> Result<()> {
    let size = scores.len();
    let matches = frequencies(text, matches, size * size)?;
    let background = frequencies(text, background, size)?;
    for (x, row) in scores.iter_mut().enumerate() {
        for (y, score) in row.iter_mut().enumerate() {
            let bits = (matches[x * size + y] / (background[x] * background[y])).log2();
            if bits.is_finite() {
                *score = (bits * 100.0).round();
            }
        }
    }
    Ok(())
}

/// The `count` numbers between a `heading` and the next line that begins with a letter.
fn frequencies(text: &str, heading: &str, count: usize) -> Result<Vec<f64>> {
    let mut lines = text.lines().map(str::trim).zip(1..);
    let Some((_, start)) = lines.find(|(line, _)| *line == heading) else {
        refuse!("it lists frequencies, but has no {heading}; is the file cut off?");
    };
    let mut found = Vec::new();
    for (line, number) in lines.take_while(|(line, _)| !line.starts_with(char::is_alphabetic)) {
        for word in line.split_whitespace() {
            match word.parse() {
                Ok(frequency) if (0.0..=1.0).contains(&frequency) => found.push(frequency),
                _ => refuse!("line {number}: '{word}' is not a frequency between 0 and 1"),
            }
        }
    }
    if found.len() != count {
        refuse!("line {start}: expected {count} {heading}, but found {}", found.len());
    }
    Ok(found)
}

/// The matrix whose labels have `letters` bases.
fn matrix(text: &str, letters: usize) -> Result<Vec<Vec<f64>>> {
    let size = 1 << (2 * letters);
    let label = |word: &str| {
        let bases = Sequence::parse(word).ok().filter(|bases| bases.len() == letters)?;
        Base::word_index(&bases)
    };
    let header = |line: &str| {
        let labels: Vec<usize> = line.split_whitespace().map(label).collect::<Option<_>>()?;
        (labels.len() == size && (0..size).all(|x| labels.contains(&x))).then_some(labels)
    };
    let mut lines = text.lines().zip(1..);
    let Some(labels) = lines.find_map(|(line, _)| header(line)) else {
        refuse!("not a RIBOSUM file: no line has the labels of the {size} x {size} matrix");
    };
    let mut scores = vec![vec![f64::NAN; size]; size];
    let mut rows =
        lines.filter(|(line, _)| line.split_whitespace().next().and_then(label).is_some());
    for (index, &x) in labels.iter().enumerate() {
        let Some((line, number)) = rows.next() else {
            refuse!("the {size} x {size} matrix has only {index} rows");
        };
        let words: Vec<&str> = line.split_whitespace().collect();
        if label(words[0]) != Some(x) || ![index + 1, size].contains(&(words.len() - 1)) {
            refuse!(
                "line {number}: expected row {} of the matrix, with {0} or {size} scores",
                index + 1
            );
        }
        for (&y, word) in labels.iter().zip(&words[1..]) {
            let Some(bits) = word.parse::<f64>().ok().filter(|bits| bits.abs() <= 1000.0) else {
                refuse!("line {number}: '{word}' is not a score in bits");
            };
            scores[x][y] = (bits * 100.0).round();
            if scores[y][x].is_nan() {
                scores[y][x] = scores[x][y];
            }
        }
    }
    Ok(scores)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_line_ends_give_the_same_scores() {
        let crlf = Vec::from_iter(BUILT_IN.lines()).join("\r\n") + "\r\n";
        assert_eq!(&Ribosum::parse(&crlf).unwrap(), Ribosum::built_in());
    }
}
