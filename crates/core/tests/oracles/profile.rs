use epmtools_core::dp::{Path, Step};
use epmtools_core::pairwise::{Flavour, Profile, ProfileScoring};

use crate::support::{PLAIN_STEPS, controls, each_path, for_seeds, is_valid};

#[test]
fn gassp_and_lassp_equal_enumeration() {
    for_seeds(400, |random| {
        let (n, m) = (random.size(1..=5), random.size(1..=5));
        let [a, b] = [n, m].map(|length| random.sequence("ACGUN", length));
        let [u, v] = [n, m].map(|length| (0..length).map(|_| random.unit()).collect::<Vec<_>>());
        let ((band, anchors), mode) = (random.band(n, m), random.mode());
        let gassp = random.chance(0.5);
        let flavour = if gassp {
            Flavour::Gassp { ratio: 0.6 }
        } else {
            Flavour::Lassp { length_penalty: 3.0 }
        };
        let scoring = ProfileScoring { matched: 40.0, mismatched: -20.0, gap: -15.0, flavour };
        let bases =
            |i: usize, k: usize| if a[i] == b[k] && a[i].letter() != 'N' { 40.0 } else { -20.0 };
        let column = |(i, k, step): (usize, usize, Step)| match (gassp, step) {
            (true, Step::Match) => bases(i, k) + 24.0 * (1.0 - (u[i] - v[k]).abs()),
            (true, _) => -15.0,
            (false, Step::Match) => bases(i, k) * (u[i] * v[k]).sqrt() - 3.0,
            (false, Step::OnlyA) => -15.0 * u[i] - 3.0,
            (false, _) => -15.0 * v[k] - 3.0,
        };
        let rescore = |path: &Path| path.columns().map(column).sum::<f64>();
        let mut best = f64::NEG_INFINITY;
        each_path(&band, &anchors, mode, &PLAIN_STEPS, |path| best = best.max(rescore(path)));

        let rnas = [Profile::new(&a, &u).unwrap(), Profile::new(&b, &v).unwrap()];
        let control = controls().next().unwrap();
        let (score, path) = scoring.align(rnas, &band, mode, &control).unwrap();
        assert!((score - best).abs() < 1e-9 && (rescore(&path) - best).abs() < 1e-9);
        assert!(is_valid(&path, &band, &anchors, mode));
        assert_eq!(scoring.score(rnas, &band, mode, &control), Ok(score));
    });
}
