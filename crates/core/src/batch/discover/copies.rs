//! RNAs that overlap one another, as neighbouring peaks and the isoforms of one gene do.
//!
//! They are one stretch of the genome read twice, so what they share is no evidence for a motif.

use std::collections::HashMap;

use crate::rna::Base;

/// A shorter overlap could be chance, or a conserved motif at the ends of two RNAs.
const LEAST_OVERLAP: usize = 24;

/// For each RNA, how many of its first bases repeat the end of another RNA exactly, or all of them if
/// it lies within another. Of equal RNAs, the first is no copy.
pub fn copied_starts(rnas: &[&[Base]]) -> Vec<usize> {
    let mut by_start: HashMap<usize, Vec<usize>> = HashMap::new();
    for (rna, bases) in rnas.iter().enumerate() {
        if let Some(word) = bases.get(..LEAST_OVERLAP).and_then(Base::word_index) {
            by_start.entry(word).or_default().push(rna);
        }
    }
    let mut copied = vec![0; rnas.len()];
    for (source, bases) in rnas.iter().enumerate() {
        for (k, word) in Base::words(bases, LEAST_OVERLAP) {
            for &rna in by_start.get(&word).into_iter().flatten().filter(|&&rna| rna != source) {
                let length = rnas[rna].len().min(bases.len() - k);
                let yields = k > 0 || (rnas[rna].len(), source) < (bases.len(), rna);
                if yields && length > copied[rna] && rnas[rna][..length] == bases[k..k + length] {
                    copied[rna] = length;
                }
            }
        }
    }
    copied
}
