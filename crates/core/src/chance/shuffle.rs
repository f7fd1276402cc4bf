//! Shuffled sequences: what an RNA would look like if only its composition mattered.

use super::random::Random;
use crate::rna::Base;

/// A shuffle that keeps the count of every two neighbouring bases, on which stacking energies
/// depend (Altschul and Erickson 1985). The same seed gives the same shuffle.
///
/// The bases are the nodes of a graph, and each two neighbours in the sequence are a step from one
/// node to another. The shuffle is a random walk that uses every step once.
pub fn dinucleotide_shuffle(bases: &[Base], seed: u64) -> Vec<Base> {
    let mut random = Random::new(seed);
    let Some(last) = bases.last() else { return Vec::new() };
    let mut next: [Vec<Base>; 16] = Default::default();
    bases.windows(2).for_each(|step| next[step[0].set()].push(step[1]));
    // Choose the step by which each base is left for the last time. These steps must form a tree
    // that leads to the final base, or the walk would get stuck; Wilson (1996) draws such a tree
    // uniformly.
    let mut leads_to_end: [bool; 16] =
        std::array::from_fn(|set| set == last.set() || next[set].is_empty());
    let mut exits = [0; 16];
    for start in 0..16 {
        let mut at = start;
        while !leads_to_end[at] {
            exits[at] = random.below(next[at].len());
            at = next[at][exits[at]].set();
        }
        at = start;
        while !std::mem::replace(&mut leads_to_end[at], true) {
            at = next[at][exits[at]].set();
        }
    }
    for (set, steps) in next.iter_mut().enumerate().filter(|x| !x.1.is_empty()) {
        steps.swap(0, exits[set]);
        random.shuffle(&mut steps[usize::from(set != last.set())..]);
    }
    std::iter::successors(Some(bases[0]), |base| next[base.set()].pop()).collect()
}
