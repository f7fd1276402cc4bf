//! E-values that are summed, where shuffling would be too slow: every place at which a find could
//! be adds the probability that chance puts one there.

use std::ops::RangeInclusive;

/// How many finds of each whole-number score chance is expected to give.
#[derive(Debug, Clone)]
pub struct Expected {
    lowest: i32,
    /// From the lowest score up. The last entry also holds all higher scores.
    counts: Vec<f64>,
}

impl Expected {
    /// No finds yet. Only the E-values of these `scores` will be asked for.
    pub fn new(scores: RangeInclusive<i32>) -> Self {
        Self { lowest: *scores.start(), counts: vec![0.0; scores.count().max(1)] }
    }

    /// Expects `count` more finds of this score.
    #[inline]
    pub fn add(&mut self, score: i32, count: f64) {
        if let Ok(index) = usize::try_from(score - self.lowest) {
            let last = self.counts.len() - 1;
            self.counts[index.min(last)] += count;
        }
    }

    /// The function from a score to the number of finds that are expected to reach it.
    pub fn evalues(mut self) -> impl Fn(i32) -> f64 {
        (1..self.counts.len()).rev().for_each(|x| self.counts[x - 1] += self.counts[x]);
        move |score| self.counts[(score - self.lowest) as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_evalue_counts_all_finds_that_are_as_good() {
        let mut expected = Expected::new(-1..=2);
        [(-2, 8.0), (-1, 4.0), (1, 2.0), (7, 1.0)].iter().for_each(|x| expected.add(x.0, x.1));
        assert_eq!([-1, 0, 1, 2].map(expected.evalues()), [7.0, 3.0, 3.0, 1.0]);
    }
}
