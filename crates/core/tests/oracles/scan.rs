//! The scan of a profile, against the enumeration of all its paths.

use epmtools_core::Control;
use epmtools_core::chance::Random;
use epmtools_core::dp::scan::{self, Column, GAP_EXTENSION, Target};
use epmtools_core::rna::Base;
use epmtools_core::simd::Level;

type Matches = Vec<(usize, usize)>;

fn weight(profile: &[Column], target: Target, path: &[(usize, usize)]) -> f64 {
    let matches =
        path.iter().map(|&(i, k)| profile[i].odds[target.bases[k].code()] * target.weights[k]);
    let gaps = path.windows(2).map(|step| match (step[1].0 - step[0].0, step[1].1 - step[0].1) {
        (1, 1) => 1.0,
        (far, 1) => profile[step[0].0].deletion * GAP_EXTENSION.powi(far as i32 - 2),
        (1, far) => profile[step[0].0].insertion * GAP_EXTENSION.powi(far as i32 - 2),
        _ => 0.0,
    });
    let ends = [profile[path[0].0].entry, profile[path[path.len() - 1].0].exit];
    matches.chain(gaps).chain(ends).map(f64::from).product()
}

/// Every ascending list of matches.
fn paths(n: usize, m: usize) -> Vec<Matches> {
    let mut all: Vec<Matches> = vec![Vec::new()];
    for (i, k) in (0..n).flat_map(|i| (0..m).map(move |k| (i, k))) {
        let open = all.iter().filter(|path| path.last().is_none_or(|x| x.0 < i && x.1 < k));
        all.extend(Vec::from_iter(open.map(|path| [&path[..], &[(i, k)]].concat())));
    }
    all.split_off(1)
}

#[test]
fn sums_and_best_paths_equal_enumeration() {
    let (mut random, letters) = (Random::new(1), Vec::from_iter(Base::all()));
    // The longest profile is scaled down on the way.
    for n in [1, 2, 3, 5, 18] {
        let mut number = || (1 + random.below(100)) as f32 / 40.0;
        let mut column = || Column {
            odds: std::array::from_fn(|_| number()),
            entry: number(),
            exit: number(),
            deletion: number(),
            insertion: number(),
        };
        let profile = Vec::from_iter((0..n).map(|_| column()));
        let mut site = || (letters[random.below(letters.len())], (1 + random.below(4)) as f32);
        let rnas: Vec<(Vec<_>, Vec<_>)> =
            (0..19).map(|x| (0..=x % 4).map(|_| site()).unzip()).collect();
        let targets = Vec::from_iter(rnas.iter().map(|(bases, weights)| Target { bases, weights }));
        for level in Level::available() {
            let sums = scan::log_sums(&profile, &targets, 0.5, &Control::new(level)).unwrap();
            for (&target, sum) in targets.iter().zip(sums) {
                let all = paths(n, target.bases.len());
                let weights = all.iter().map(|path| weight(&profile, target, path));
                assert!(((0.5 + weights.clone().sum::<f64>()).ln() - f64::from(sum)).abs() < 1e-4);
                let (path, best) = scan::best_path(&profile, target);
                assert!((best / weights.fold(0.0, f64::max) - 1.0).abs() < 1e-5);
                assert!((best / weight(&profile, target, &path) - 1.0).abs() < 1e-5);
            }
        }
    }
}
