//! Local folding, as RNAplfold defines it (Bernhart, Hofacker and Stadler 2006): a probability is
//! the mean over all windows that hold the base or pair. O(n w³) time for windows of `w` bases.

use super::{Folding, rounded};
use crate::error::refuse;
use crate::rna::{Base, Pair, PairProbabilities};
use crate::{Control, Result};

/// Pairs below this, in one window, are left out of the means.
const NEGLIGIBLE: f64 = 1e-6;

/// Means over sliding windows.
#[derive(Debug, Clone, PartialEq)]
pub struct LocalFold {
    /// For each base, the probability that it is unpaired.
    pub unpaired: Vec<f64>,
    /// The pairs.
    pub pairs: PairProbabilities,
}

impl Folding<'_> {
    /// Folds every stretch of `window` bases, or the whole sequence if that is shorter.
    pub fn fold_locally(
        &self,
        sequence: &[Base],
        window: usize,
        control: &Control,
    ) -> Result<LocalFold> {
        if window == 0 {
            refuse!("the folding window must have at least 1 base");
        }
        let (n, width) = (sequence.len(), window.min(sequence.len()));
        let task = || format!("folding {n} bases in windows of {width}");
        control.require(8 * n as u64 * width as u64, task, "use a smaller window `window`")?;
        let folding = Self { min_probability: NEGLIGIBLE, ..*self };
        let mut sums = vec![0.0; n * width];
        let mut paired = vec![0.0; n];
        for start in 0..=n - width {
            control.check()?;
            for pair in folding.fold_window(sequence, start..start + width, None, control)?.0 {
                sums[(start + pair.i) * width + pair.j - pair.i] += pair.p;
                paired[start + pair.i] += pair.p;
                paired[start + pair.j] += pair.p;
            }
        }
        let windows =
            |i: usize, j: usize| (i.min(n - width) + 1 - (j + 1).saturating_sub(width)) as f64;
        let pairs = sums.iter().enumerate().filter(|(_, sum)| **sum > 0.0).map(|(cell, sum)| {
            let (i, j) = (cell / width, cell / width + cell % width);
            Pair { i, j, p: sum / windows(i, j) }
        });
        Ok(LocalFold {
            unpaired: (0..n).map(|i| (1.0 - paired[i] / windows(i, i)).max(0.0)).collect(),
            pairs: rounded(n, pairs.filter(|pair| pair.p >= self.min_probability).collect()),
        })
    }
}
