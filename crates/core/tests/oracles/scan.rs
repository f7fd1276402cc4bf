//! The scan of a profile, against the enumeration of all its paths.

use epmtools_core::Control;
use epmtools_core::chance::Random;
use epmtools_core::dp::scan::{self, Column, Target};
use epmtools_core::rna::Base;
use epmtools_core::simd::Level;

type Matches = Vec<(usize, usize)>;

fn weight(profile: &[Column], target: Target, path: &[(usize, usize)]) -> f64 {
    let matches =
        path.iter().map(|&(i, k)| profile[i].odds[target.bases[k].code()] * target.weights[k]);
    let gaps = path.windows(2).map(|step| match (step[1].0 - step[0].0, step[1].1 - step[0].1) {
        (1, 1) => 1.0,
        (_, 1) => {
            let skipped = profile[step[0].0 + 1..step[1].0 - 1].iter().map(|x| x.longer_deletion);
            profile[step[0].0].deletion * skipped.product::<f32>()
        }
        (1, far) => {
            let column = profile[step[0].0];
            column.insertion * column.longer_insertion.powi(far as i32 - 2)
        }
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

/// Random weights up to `most`. An ambiguous base has the mean odds, as `endings` takes it to.
fn profile(random: &mut Random, n: usize, most: f32) -> Vec<Column> {
    let mut number = || (1 + random.below(100)) as f32 / 100.0 * most;
    let mut column = || {
        let [a, c, g, u] = std::array::from_fn(|_| number());
        Column {
            odds: [a, c, g, u, (a + c + g + u) / 4.0],
            entry: number(),
            exit: number(),
            deletion: number(),
            insertion: number(),
            longer_deletion: number() / 2.0,
            longer_insertion: number() / 2.0,
        }
    };
    (0..n).map(|_| column()).collect()
}

fn sequences(
    random: &mut Random,
    lengths: impl Iterator<Item = usize>,
) -> Vec<(Vec<Base>, Vec<f32>)> {
    let letters = Vec::from_iter(Base::all());
    let mut site = || (letters[random.below(letters.len())], (1 + random.below(4)) as f32);
    lengths.map(|length| (0..length).map(|_| site()).unzip()).collect()
}

fn targets(sequences: &[(Vec<Base>, Vec<f32>)]) -> Vec<Target<'_>> {
    sequences.iter().map(|(bases, weights)| Target { bases, weights }).collect()
}

fn assert_near(found: f32, expected: f64) {
    assert!((f64::from(found) / expected - 1.0).abs() < 1e-3, "{found} is not {expected}");
}

#[test]
fn sums_posteriors_and_best_paths_equal_enumeration() {
    let mut random = Random::new(1);
    // The longest profile is scaled down on the way.
    for n in [1, 2, 3, 5, 18] {
        let profile = profile(&mut random, n, 2.5);
        let rnas = sequences(&mut random, (0..19).map(|x| 1 + x % 4));
        let targets = targets(&rnas);
        for control in Level::available().into_iter().map(Control::new) {
            let sums = scan::log_sums(&profile, &targets, 0.5, &control).unwrap();
            let endings = scan::endings(&profile, &targets, &control).unwrap();
            let posteriors = scan::posteriors(&profile, &targets, 0.01, &control).unwrap();
            for (index, &target) in targets.iter().enumerate() {
                let all = paths(n, target.bases.len());
                let weights = Vec::from_iter(all.iter().map(|x| weight(&profile, target, x)));
                let sum = |counts: &dyn Fn(&Matches) -> bool| -> f64 {
                    all.iter().zip(&weights).filter(|x| counts(x.0)).map(|x| x.1).sum()
                };
                let (total, posterior) = (sum(&|_| true), &posteriors[index]);
                assert_near(sums[index].exp(), 0.5 + total);
                assert_near(posterior.log_sum.exp(), total);
                assert!(posterior.matches.is_sorted());
                for k in 0..target.bases.len() {
                    assert_near(endings[index][k], sum(&|path| path[path.len() - 1].1 == k));
                    for i in 0..n {
                        let expected = sum(&|path| path.contains(&(i, k))) / total;
                        match posterior.matches.iter().find(|x| (x.0, x.1) == (i as u32, k as u32))
                        {
                            Some(found) => assert_near(found.2, expected),
                            None => assert!(expected < 0.01001),
                        }
                    }
                }
                let (path, best) = scan::best_path(&profile, target);
                assert_near(best as f32, weights.iter().copied().fold(0.0, f64::max));
                assert_near(best as f32, weight(&profile, target, &path));
            }
        }
    }
}

/// For each match, the weight of all paths that end with it, before their exit. Each gap is summed anew.
fn plain_forward(profile: &[Column], target: Target) -> Vec<Vec<f64>> {
    let mut table = vec![vec![0.0; target.bases.len()]; profile.len()];
    for (i, k) in (0..profile.len()).flat_map(|i| (0..target.bases.len()).map(move |k| (i, k))) {
        let mut before = f64::from(profile[i].entry);
        if i > 0 && k > 0 {
            let (mut skipped, last) = (1.0, profile[i - 1]);
            before += table[i - 1][k - 1];
            for from in (0..i - 1).rev() {
                before += table[from][k - 1] * f64::from(profile[from].deletion) * skipped;
                skipped *= f64::from(profile[from].longer_deletion);
            }
            for (from, weight) in table[i - 1][..k - 1].iter().enumerate() {
                let longer = f64::from(last.longer_insertion).powi((k - from - 2) as i32);
                before += weight * f64::from(last.insertion) * longer;
            }
        }
        table[i][k] =
            before * f64::from(profile[i].odds[target.bases[k].code()] * target.weights[k]);
    }
    table
}

#[test]
fn long_targets_equal_the_plain_version() {
    let mut random = Random::new(2);
    let profile = profile(&mut random, 50, 0.8);
    let rnas = sequences(&mut random, (0..37).map(|x| x * 29 % 150));
    let targets = targets(&rnas);
    for control in Level::available().into_iter().map(Control::new) {
        let endings = scan::endings(&profile, &targets, &control).unwrap();
        let posteriors = scan::posteriors(&profile, &targets, 1e-3, &control).unwrap();
        for ((&target, endings), posterior) in targets.iter().zip(endings).zip(posteriors).skip(1) {
            let table = plain_forward(&profile, target);
            let ended = |k: usize| {
                table.iter().zip(&profile).map(move |(row, x)| row[k] * f64::from(x.exit))
            };
            assert_eq!(endings.len(), target.bases.len());
            endings.iter().enumerate().for_each(|(k, &found)| assert_near(found, ended(k).sum()));
            let total: f64 = (0..endings.len()).flat_map(ended).sum();
            assert_near(posterior.log_sum.exp(), total);
            // The paths that match a column are those that are lost when it refuses every base.
            let &(i, ..) = posterior.matches.iter().max_by(|x, y| x.2.total_cmp(&y.2)).unwrap();
            let of_column = posterior.matches.iter().filter(|x| x.0 == i).map(|x| x.2).sum::<f32>();
            let mut without = profile.clone();
            without[i as usize].odds = [0.0; 5];
            let rest = plain_forward(&without, target);
            let rest: f64 = rest
                .iter()
                .zip(&profile)
                .map(|(row, x)| row.iter().sum::<f64>() * f64::from(x.exit))
                .sum();
            let unlisted = 1.0 - rest / total - f64::from(of_column);
            assert!((-1e-4..1e-3 * endings.len() as f64).contains(&unlisted));
        }
    }
}
