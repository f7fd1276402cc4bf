//! From the scores of chance finds to the E-value of a score.
//!
//! The scores of local alignments, and of most other finds, have an exponential tail (Karlin and
//! Altschul 1990). So a few hundred chance finds tell how rare a far better one is.

/// Keeps the E-value of a very poor score finite.
const LARGEST_EXPONENT: f64 = 50.0;

/// The exponential tail of the scores of chance finds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tail {
    /// The lowest score that it was fitted on.
    pub onset: f64,
    /// Finds become `e` times rarer for each such step in score.
    pub scale: f64,
    /// How many finds reach the onset in one trial.
    pub rate: f64,
}

impl Tail {
    /// The tail of the `best` finds of some `trials`, or `None` if there are none. A trial is the
    /// unit that is searched, such as a window or a pair of RNAs. The scale is at least
    /// `least_scale`, which guards against a few scores that happen to be alike.
    pub fn fit(best: &[f64], trials: f64, least_scale: f64) -> Option<Self> {
        let onset = best.iter().copied().min_by(f64::total_cmp)?;
        let count = best.len() as f64;
        let scale = (best.iter().sum::<f64>() / count - onset).max(least_scale);
        Some(Self { onset, scale, rate: count / trials })
    }

    /// This tail with its scale moved halfway to the one that is `usual` for such finds. A scale
    /// from a few dozen finds is off by a tenth, which is a factor of three ten steps further out.
    pub fn toward(self, usual: f64) -> Self {
        Self { scale: self.scale.midpoint(usual), ..self }
    }

    /// How many finds of this score or more chance gives in so many `trials`.
    pub fn evalue(&self, score: f64, trials: f64) -> f64 {
        trials * self.rate * ((self.onset - score) / self.scale).min(LARGEST_EXPONENT).exp()
    }

    /// The score that has this E-value in one trial.
    pub fn score_at(&self, evalue: f64) -> f64 {
        self.onset + self.scale * (self.rate.ln() - evalue.max(1e-300).ln())
    }
}

/// All scores of chance finds: counted where they are common, and by their tail where they are rare.
#[derive(Debug, Clone, PartialEq)]
pub struct Null {
    /// Best first.
    scores: Vec<f64>,
    trials: f64,
    tail: Option<Tail>,
}

impl Null {
    /// From the `scores` of all finds in some `trials`. The tail is fitted on the best `in_tail`.
    pub fn fit(mut scores: Vec<f64>, trials: f64, in_tail: usize, least_scale: f64) -> Self {
        scores.sort_unstable_by(|x, y| y.total_cmp(x));
        let tail = Tail::fit(&scores[..in_tail.min(scores.len())], trials, least_scale);
        Self { scores, trials, tail }
    }

    /// How many finds of this score or more chance gives in so many `trials`. If the null had no
    /// find at all, that is taken to be one in as many trials as it had.
    pub fn evalue(&self, score: f64, trials: f64) -> f64 {
        match self.tail {
            Some(tail) if score > tail.onset => tail.evalue(score, trials),
            _ => trials * self.scores.partition_point(|&x| x >= score).max(1) as f64 / self.trials,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chance::Random;

    #[test]
    fn exponential_scores_get_their_true_evalues() {
        let mut random = Random::new(1);
        let mut draw = || -2.0 * ((random.below(1 << 30) + 1) as f64 / f64::from(1 << 30)).ln();
        let null = Null::fit((0..20_000).map(|_| draw()).collect(), 10_000.0, 2000, 0.1);
        for score in [0.0, 1.0, 4.0, 10.0, 20.0] {
            let ratio = null.evalue(score, 50.0) / (100.0 * f64::exp(-score / 2.0));
            assert!((0.7..1.4).contains(&ratio), "{ratio} at {score}");
        }
    }

    #[test]
    fn a_tail_and_its_inverse_agree() {
        let tail = Tail::fit(&[7.0, 3.0, 5.0], 30.0, 0.1).unwrap();
        assert_eq!(tail, Tail { onset: 3.0, scale: 2.0, rate: 0.1 });
        assert!((tail.evalue(tail.score_at(1e-4), 1.0) / 1e-4 - 1.0).abs() < 1e-9);
    }

    #[test]
    fn no_chance_find_is_no_proof() {
        assert_eq!(Null::fit(Vec::new(), 20.0, 5, 1.0).evalue(100.0, 1.0), 0.05);
    }
}
