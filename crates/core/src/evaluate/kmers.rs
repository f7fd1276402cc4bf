//! How strongly a protein is expected to bind a sequence of any length, from the scores that an
//! RNAcompete experiment gives to words of seven bases (Dan 2019, algorithm 4-1).

use crate::Result;
use crate::error::refuse;
use crate::rna::{Base, Sequence};

const K: usize = 7;

/// Binding scores of 7-mers, divided by the largest absolute one. An unlisted 7-mer scores 0,
/// the mean of a Z-score.
#[derive(Debug, Clone)]
pub struct KmerScores {
    /// By length, then by the word as a number in base 4.
    by_length: Vec<Vec<f64>>,
}

impl KmerScores {
    /// Checks and normalises a table.
    pub fn new<'a>(scores: impl IntoIterator<Item = (&'a str, f64)>) -> Result<Self> {
        let mut listed = vec![None; 1 << (2 * K)];
        for (word, score) in scores {
            let bases = Sequence::parse(word).ok().filter(|bases| bases.len() == K);
            let Some(index) = bases.and_then(|bases| Base::word_index(&bases)) else {
                refuse!("{word:?} is not a 7-mer of A, C, G and U");
            };
            if !score.is_finite() {
                refuse!("the score of {word} is {score}, not a finite number");
            }
            if listed[index].replace(score).is_some() {
                refuse!("the 7-mer {word} is listed twice");
            }
        }
        let largest = listed.iter().flatten().fold(0.0, |most: f64, score| most.max(score.abs()));
        if largest == 0.0 {
            refuse!("the table has no 7-mer with a score other than 0");
        }
        let mut by_length = vec![Vec::new(); K + 1];
        by_length[K] = listed.iter().map(|score| score.unwrap_or(0.0) / largest).collect();
        for length in (0..K).rev() {
            let (longer, words) = (&by_length[length + 1], 1 << (2 * length));
            let mean = |word: usize| {
                (0..4)
                    .map(|base| longer[word * 4 + base] + longer[base * words + word])
                    .sum::<f64>()
                    / 8.0
            };
            by_length[length] = (0..words).map(mean).collect();
        }
        Ok(Self { by_length })
    }

    /// The mean score of the sequence's 7-mers. A shorter sequence has the mean score of its eight
    /// extensions by one base. A word with an ambiguous base scores 0.
    pub fn score(&self, sequence: &[Base]) -> f64 {
        let word = |bases: &[Base]| {
            Base::word_index(bases).map_or(0.0, |at| self.by_length[bases.len()][at])
        };
        if sequence.len() <= K {
            return word(sequence);
        }
        sequence.windows(K).map(word).sum::<f64>() / (sequence.len() - K + 1) as f64
    }
}
