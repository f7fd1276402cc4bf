//! How probable each base of a genome is by chance, where it stands.
//!
//! Most of a genome follows the composition of its neighbourhood. But it also has stretches that
//! are rich in two bases, and tandem repeats. A query that resembles those would seem to be found in
//! each of them. So a hidden Markov model follows which of several *sources* the bases come from, in
//! the way of Frith's (2011) model of repeats. A base that its source foretells is no surprise, and
//! a match with it counts for little. Nothing is masked.

use super::Composition;
use crate::rna::Base;

/// The composition is estimated for each tile of so many bases, from it and its neighbours.
const TILE: usize = 500;
const NEIGHBOURS: usize = 2;
/// After each base, so many evenly spread steps are added. A short record says little by itself.
const EVEN: f32 = 50.0;

/// The sources: the neighbourhood's composition, the biased ones, and a repeat of each period.
const SOURCES: usize = 32;
const PERIODS: usize = SOURCES - 1 - BIASED.len();
const BIASED: [[f32; 4]; 9] = [
    [0.25, 0.25, 0.25, 0.25],
    [0.35, 0.15, 0.15, 0.35],
    [0.15, 0.35, 0.35, 0.15],
    [0.44, 0.06, 0.06, 0.44],
    [0.06, 0.44, 0.44, 0.06],
    [0.42, 0.08, 0.42, 0.08],
    [0.08, 0.42, 0.08, 0.42],
    [0.42, 0.42, 0.08, 0.08],
    [0.08, 0.08, 0.42, 0.42],
];
/// The probability that a base of a repeat equals the one a period before it.
const COPIED: f32 = 0.85;
/// The probabilities, at each base, of entering one biased source, and a repeat of period 1.
/// Longer periods are rarer in proportion.
const ENTRY: [f32; 2] = [2e-6, 1e-4];
/// The probabilities of leaving a biased source, and a repeat.
const EXIT: [f32; 2] = [0.003, 0.03];

/// What chance makes of a sequence, on either strand.
pub struct Background {
    /// For each base, how many times more probable it is than its neighbourhood alone would say.
    foretold: Vec<f32>,
}

impl Background {
    /// That of these bases.
    pub fn of(bases: &[Base]) -> Self {
        // A repeat is recognised only some way into it, so it is read from both of its ends.
        let mut foretold = foretold_by_sources(bases);
        let backwards = foretold_by_sources(&Base::reverse_complement(bases));
        foretold.iter_mut().zip(backwards.iter().rev()).for_each(|(x, &other)| *x = x.max(other));
        Self { foretold }
    }

    /// For each base, one over its probability. `strand` is the sequence itself or, if it
    /// `is_reversed`, its reverse complement. An ambiguous base has a quarter.
    pub fn surprises(&self, strand: &[Base], is_reversed: bool) -> Vec<f32> {
        let mut surprises = by_neighbourhood(strand);
        for (k, surprise) in surprises.iter_mut().enumerate() {
            let foretold = self.foretold[if is_reversed { strand.len() - 1 - k } else { k }];
            *surprise = (*surprise / foretold).max(1.0);
        }
        surprises
    }
}

/// For each base, one over its probability under the composition of its neighbourhood.
fn by_neighbourhood(bases: &[Base]) -> Vec<f32> {
    let mut surprises = Vec::with_capacity(bases.len());
    for start in (0..bases.len()).step_by(TILE) {
        let upto = |tiles: usize| (start + tiles * TILE).min(bases.len());
        let around = &bases[start.saturating_sub(NEIGHBOURS * TILE)..upto(NEIGHBOURS + 1)];
        let before = usize::from(start > 0);
        let found = Composition::evened([around], EVEN).surprises(&bases[start - before..upto(1)]);
        surprises.extend(&found[before..]);
    }
    surprises
}

/// For each base, its probability given all bases before it, over that by its neighbourhood.
fn foretold_by_sources(bases: &[Base]) -> Vec<f32> {
    const REPEATS: usize = SOURCES - PERIODS;
    let kind = |source: usize| usize::from(source >= REPEATS);
    // The last source has period 1.
    let mut entry: [f32; SOURCES] =
        std::array::from_fn(|x| [ENTRY[0], ENTRY[1] / (SOURCES - x) as f32][kind(x)]);
    let mut stay: [f32; SOURCES] = std::array::from_fn(|x| 1.0 - EXIT[kind(x)]);
    (entry[0], stay[0]) = (0.0, 0.0);
    let of_base: [[f32; REPEATS]; 4] =
        std::array::from_fn(|code| std::array::from_fn(|x| BIASED[x.saturating_sub(1)][code]));
    let unknown = std::iter::repeat_n(Base::AMBIGUOUS as u32, PERIODS);
    let codes = Vec::from_iter(unknown.chain(bases.iter().map(|base| base.code() as u32)));

    // The probability of each source but the neighbourhood, which has the rest.
    let mut shares: [f32; SOURCES] = std::array::from_fn(|x| entry[x] / (1.0 - stay[x]));
    let mut surprises = by_neighbourhood(bases);
    for (surprise, recent) in surprises.iter_mut().zip(codes.windows(PERIODS + 1)) {
        let Some(biased) = of_base.get(recent[PERIODS] as usize) else {
            *surprise = 1.0;
            continue;
        };
        let mut odds = [0.0; SOURCES];
        odds[..REPEATS].copy_from_slice(biased);
        for (odds, &earlier) in odds[REPEATS..].iter_mut().zip(recent) {
            *odds = if earlier == recent[PERIODS] { COPIED } else { (1.0 - COPIED) / 3.0 };
        }
        let plain = (1.0 - sum(&shares)).max(0.0);
        let joint: [f32; SOURCES] = std::array::from_fn(|x| shares[x] * odds[x] * *surprise);
        let total = plain + sum(&joint);
        let scale = total.recip();
        shares = std::array::from_fn(|x| (joint[x] * stay[x] + plain * entry[x]) * scale);
        *surprise = total;
    }
    surprises
}

/// Summed by halves, which the compiler can vectorise without changing the result.
#[inline(always)]
fn sum(values: &[f32; SOURCES]) -> f32 {
    let half: [f32; 16] = std::array::from_fn(|x| values[x] + values[x + 16]);
    let quarter: [f32; 8] = std::array::from_fn(|x| half[x] + half[x + 8]);
    let last: [f32; 4] = std::array::from_fn(|x| quarter[x] + quarter[x + 4]);
    (last[0] + last[2]) + (last[1] + last[3])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chance::Random;
    use crate::rna::Sequence;

    fn random(letters: &str, length: usize) -> String {
        let mut random = Random::new(length as u64);
        (0..length).map(|_| char::from(letters.as_bytes()[random.below(letters.len())])).collect()
    }

    /// The mean information of the bases of a stretch between random flanks, in bits.
    fn bits(stretch: &str) -> [f32; 2] {
        let bases = Sequence::parse(&(random("ACGU", 3000) + stretch + &random("ACGU", 3001)));
        let bases = bases.unwrap();
        let background = Background::of(&bases);
        let mut reversed = background.surprises(&Base::reverse_complement(&bases), true);
        reversed.reverse();
        [background.surprises(&bases, false), reversed].map(|all| {
            all[3000..][..stretch.len()].iter().map(|x| x.log2()).sum::<f32>()
                / stretch.len() as f32
        })
    }

    #[test]
    fn only_repeats_and_biased_stretches_are_foretold() {
        assert!(bits(&random("ACGU", 300)).iter().all(|x| (1.9..2.05).contains(x)));
        assert!(bits(&"N".repeat(30)).iter().all(|&x| x == 2.0));
        for (unit, copies) in [("U", 30), ("AU", 30), ("CAG", 20), ("GGAUCCAUGCAUU", 10)] {
            assert!(bits(&unit.repeat(copies)).iter().all(|&x| x < 0.4), "{unit}");
        }
        assert!(bits(&random("AU", 200)).iter().all(|&x| x < 1.25));
    }
}
