//! Sums by row and column, for tables in which few cells have any.

use crate::dp::Match;

/// The sorted cells in which the `terms` have a positive sum. A term has its row as `i`, and its column
/// as `k`. They are added in the order given, in a table that holds just the span of each row.
pub(super) fn summed(mut terms: Vec<Match>, rows: usize) -> Vec<Match> {
    let mut spans = vec![(u32::MAX, 0); rows];
    for term in &terms {
        // A span soon stops growing, and from then on nothing waits for a store.
        let (first, end) = &mut spans[term.i as usize];
        if term.k < *first || term.k >= *end {
            (*first, *end) = ((term.k & !7).min(*first), ((term.k | 7) + 1).max(*end));
        }
    }
    let mut size = 0_usize;
    let origin = |&(first, end): &(u32, u32)| {
        size += end.saturating_sub(first) as usize;
        size.wrapping_sub(end as usize)
    };
    let origins = Vec::from_iter(spans.iter().map(origin));
    let mut sums = vec![0.0; size];
    terms.iter().for_each(|x| sums[origins[x.i as usize].wrapping_add(x.k as usize)] += x.p);

    // The sums take the place of the terms, which are at least as many.
    terms.push(Match { i: 0, k: 0, p: 0.0 });
    let (mut count, mut sums) = (0, sums.iter());
    for (&(first, end), i) in spans.iter().zip(0..) {
        for (k, &p) in (first..end).zip(&mut sums) {
            terms[count] = Match { i, k, p };
            count += usize::from(p > 0.0);
        }
    }
    terms.truncate(count);
    terms
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chance::Random;

    #[test]
    fn each_cell_comes_once_with_its_plain_sum() {
        let mut random = Random::new(1);
        for count in 0..100 {
            let mut term =
                |_| Match { i: random.below(5) as u32, k: random.below(7) as u32, p: 1.0 };
            let terms = Vec::from_iter((0..count).map(&mut term));
            let sums = summed(terms.clone(), 5);
            let plain =
                |x: &Match| terms.iter().filter(|y| (x.i, x.k) == (y.i, y.k)).count() as f32;
            assert!(
                sums.is_sorted_by(|x, y| (x.i, x.k) < (y.i, y.k))
                    && sums.iter().all(|x| x.p == plain(x))
            );
            assert_eq!(sums.iter().map(|x| x.p).sum::<f32>(), count as f32);
        }
    }
}
