//! Shuffles of an RNA whose structure is fixed, so that the shuffles need no folding.

use super::random::Random;
use super::shuffle::dinucleotide_shuffle;
use crate::rna::{Base, PairProbabilities};

/// Fewer bases have too few dinucleotide shuffles, and are shuffled singly.
const LEAST_FOR_DINUCLEOTIDES: usize = 40;

/// Other bases for the same `pairs`, of which no two share a base. Base pairs change places with
/// base pairs, and unpaired bases with unpaired ones.
///
/// The ends of helices and of loops have their own composition, so a base or pair only goes to a
/// place with the same kind of neighbours. The bases within loops keep their dinucleotides.
pub fn shuffle_on_structure(bases: &[Base], pairs: &PairProbabilities, seed: u64) -> Vec<Base> {
    let mut partners: Vec<usize> = (0..bases.len()).collect();
    pairs.pairs().iter().for_each(|x| (partners[x.i], partners[x.j]) = (x.j, x.i));
    let mut classes: [Vec<usize>; 8] = Default::default();
    for (i, &j) in partners.iter().enumerate().filter(|(i, j)| i <= j) {
        let continues = |at: usize, stacked: usize| match partners.get(at) {
            Some(&partner) if i == j => usize::from(partner != at),
            partner => usize::from(partner == Some(&stacked)),
        };
        let sides = 2 * continues(i.wrapping_sub(1), j + 1) + continues(i + 1, j.wrapping_sub(1));
        classes[4 * usize::from(i < j) + sides].push(i);
    }
    let (mut shuffled, mut random) = (bases.to_vec(), Random::new(seed));
    for places in &classes {
        let mut sources = places.clone();
        random.shuffle(&mut sources);
        for (&to, &from) in places.iter().zip(&sources) {
            (shuffled[to], shuffled[partners[to]]) = (bases[from], bases[partners[from]]);
        }
    }
    if classes[0].len() >= LEAST_FOR_DINUCLEOTIDES {
        let in_loops: Vec<Base> = classes[0].iter().map(|&i| bases[i]).collect();
        let others = dinucleotide_shuffle(&in_loops, seed);
        classes[0].iter().zip(others).for_each(|(&i, base)| shuffled[i] = base);
    }
    shuffled
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rna::{Sequence, Structure};

    #[test]
    fn pairs_stay_pairs_and_every_base_is_kept() {
        let bases = Sequence::parse("AGGCUGAACUCAGCCUAGCAUGGAAACAUGCA").unwrap();
        let structure = Structure::parse(".(((((....)))))..(((((....))))).", 32).unwrap();
        let pairs = PairProbabilities::certain(32, &structure);
        let contents = |bases: &[Base]| {
            let pairs = structure.pairs().map(|(i, j)| 4 + 4 * bases[i].code() + bases[j].code());
            let mut all: Vec<usize> = bases.iter().map(|base| base.code()).chain(pairs).collect();
            all.sort_unstable();
            all
        };
        for seed in 0..20 {
            let shuffled = shuffle_on_structure(&bases, &pairs, seed);
            assert_ne!(shuffled, bases.to_vec());
            assert_eq!(contents(&shuffled), contents(&bases));
        }
    }
}
