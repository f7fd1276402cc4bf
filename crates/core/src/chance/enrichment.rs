//! Whether something is commoner in some RNAs than in controls.

/// The probability that chance puts so many of the finds, or more, among the RNAs rather than the
/// controls (Fisher's exact test). Each argument is `[with a find, all]`.
pub fn enrichment([found, rnas]: [usize; 2], [in_controls, controls]: [usize; 2]) -> f64 {
    let (finds, all) = (found + in_controls, rnas + controls);
    let mut log_factorials = vec![0.0; all + 1];
    (1..=all).for_each(|n| log_factorials[n] = log_factorials[n - 1] + (n as f64).ln());
    let ways = |n: usize, k: usize| log_factorials[n] - log_factorials[k] - log_factorials[n - k];
    let term = |k: usize| (ways(rnas, k) + ways(controls, finds - k) - ways(all, finds)).exp();
    (found..=finds.min(rnas)).map(term).sum::<f64>().min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_share_of_all_ways_to_place_the_finds() {
        let (rnas, controls) = (4, 6);
        for (found, in_controls) in (0..=rnas).flat_map(|x| (0..=controls).map(move |y| (x, y))) {
            let ways = (0_u32..1 << (rnas + controls))
                .filter(|way| way.count_ones() as usize == found + in_controls);
            let as_rich =
                ways.clone().filter(|way| (way % (1 << rnas)).count_ones() as usize >= found);
            let expected = as_rich.count() as f64 / ways.count() as f64;
            assert!((enrichment([found, rnas], [in_controls, controls]) - expected).abs() < 1e-12);
        }
    }
}
