//! Anchors: bases of A and B that an alignment must put in the same column.

use crate::Result;
use crate::error::refuse;

/// Positions `(i, k)` that must be matched, ascending in both.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Anchors(Vec<(usize, usize)>);

impl Anchors {
    /// Checks and sorts anchors between RNAs of `n` and `m` bases.
    pub fn new(mut anchors: Vec<(usize, usize)>, n: usize, m: usize) -> Result<Self> {
        anchors.sort_unstable();
        anchors.dedup();
        let show =
            |(i, k): (usize, usize)| format!("{}:{}", i.saturating_add(1), k.saturating_add(1));
        if let Some(&outside) = anchors.iter().find(|&&(i, k)| i >= n || k >= m) {
            let anchor = show(outside);
            refuse!("the anchor {anchor} (counted from 1) lies outside RNAs of {n} and {m} bases");
        }
        for pair in anchors.windows(2) {
            let (first, second) = (pair[0], pair[1]);
            if first.0 == second.0 || first.1 >= second.1 {
                let shared = first.0 == second.0 || first.1 == second.1;
                let fault = if shared { "share a position" } else { "cross" };
                let (first, second) = (show(first), show(second));
                refuse!("the anchors {first} and {second} (counted from 1) {fault}; drop one");
            }
        }
        Ok(Self(anchors))
    }
}

impl std::ops::Deref for Anchors {
    type Target = [(usize, usize)];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
