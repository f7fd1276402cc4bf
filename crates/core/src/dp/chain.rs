//! The best alignment where gaps are free and only a few matches are allowed: the heaviest *chain*
//! of matches that ascend in both RNAs. It takes a time linear in the band around them.

use super::Match;

/// The indices of the heaviest chain of `matches`, ascending. They must be in the order of their rows,
/// and lie within `columns`. A match without a positive gain is never taken.
pub fn heaviest_chain(matches: &[Match], gains: &[i32], columns: usize) -> Vec<usize> {
    // A chain is its weight, above one more than the index of its last match.
    let mut chains = vec![0_u64; matches.len()];
    let mut before = vec![0_u32; matches.len()];
    // For each column, the best chain of earlier rows that lies to its left. Beyond `reach`, that is
    // the same as at `reach`.
    let (mut best, mut reach, mut start) = (vec![0_u64; columns + 1], 0, 0);
    for row in matches.chunk_by(|x, y| x.i == y.i) {
        let (mut first, mut end) = (columns, reach);
        for (found, index) in row.iter().zip(start..) {
            let (k, gain) = (found.k as usize, gains[index]);
            let chain = best[k.min(reach)];
            before[index] = chain as u32;
            let longer = ((chain >> 32) + gain.max(0) as u64) << 32 | (index as u64 + 1);
            chains[index] = if gain > 0 { longer } else { 0 };
            (first, end) = (first.min(k), end.max(k + 1));
        }
        for (found, &chain) in row.iter().zip(&chains[start..]) {
            best[found.k as usize + 1] = best[found.k as usize + 1].max(chain);
        }
        let mut running = 0;
        for chain in &mut best[first.min(reach)..=end] {
            running = running.max(*chain);
            *chain = running;
        }
        (reach, start) = (end, start + row.len());
    }
    let index = |number: u32| (number as usize).checked_sub(1);
    let mut chain = Vec::with_capacity(columns);
    chain.extend(std::iter::successors(index(best[reach] as u32), |&last| index(before[last])));
    chain.reverse();
    chain
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chance::Random;

    #[test]
    fn equals_enumeration() {
        let mut random = Random::new(1);
        for _ in 0..500 {
            let mut at = || random.below(6) as u32;
            let mut matches = Vec::from_iter((0..10).map(|_| Match { i: at(), k: at(), p: 0.0 }));
            matches.sort_by_key(|x| x.i);
            let gains = Vec::from_iter(matches.iter().map(|_| random.below(12) as i32 - 3));
            let weight = |chain: &[usize]| {
                let ascend = |x: &[usize]| {
                    matches[x[0]].i < matches[x[1]].i && matches[x[0]].k < matches[x[1]].k
                };
                chain.windows(2).all(ascend).then(|| chain.iter().map(|&x| gains[x]).sum::<i32>())
            };
            let subset = |bits: usize| Vec::from_iter((0..10).filter(|x| bits >> x & 1 == 1));
            let best = (0..1 << 10).filter_map(|bits| weight(&subset(bits))).max();
            assert_eq!(weight(&heaviest_chain(&matches, &gains, 6)), best);
        }
    }
}
