//! Shuffled sequences: what an RNA would look like if only its composition mattered.

use crate::rna::Base;

/// A shuffle that keeps the count of every two neighbouring bases, on which stacking energies
/// depend (Altschul and Erickson 1985). The same seed gives the same shuffle.
///
/// The bases are the nodes of a graph, and each two neighbours in the sequence are a step from one
/// node to another. The shuffle is a random walk that uses every step once.
pub fn dinucleotide_shuffle(bases: &[Base], seed: u64) -> Vec<Base> {
    let mut state = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mut below = |count: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((state >> 32) * count as u64) >> 32) as usize
    };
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
            exits[at] = below(next[at].len());
            at = next[at][exits[at]].set();
        }
        at = start;
        while !std::mem::replace(&mut leads_to_end[at], true) {
            at = next[at][exits[at]].set();
        }
    }
    for (set, steps) in next.iter_mut().enumerate().filter(|x| !x.1.is_empty()) {
        steps.swap(0, exits[set]);
        let free = &mut steps[usize::from(set != last.set())..];
        (1..free.len()).rev().for_each(|index| free.swap(index, below(index + 1)));
    }
    std::iter::successors(Some(bases[0]), |base| next[base.set()].pop()).collect()
}
