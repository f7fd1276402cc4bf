//! The second filter and the structural stage, against the enumeration of all alignments of tiny input.

use super::model::EARLY;
use super::profile::Pairing;
use super::sketch::Sketch;
use super::*;
use crate::rna::{PairProbabilities, Sequence, Structure};
use crate::simd::Level;

type Matches = Vec<(usize, usize)>;

/// A family of seven columns. It has three stacked pairs, and every match is plausible.
fn profile(control: &Control) -> Profile {
    let rows = ["GGCAGCC", "GACAGUC", "CGU-ACG", "GGCaaAGCU"].map(String::from);
    let pairs = PairProbabilities::certain(7, &Structure::parse("(((.)))", 7).unwrap());
    let seed = Seed::new(&rows, &pairs, control).unwrap();
    Profile { plausible: 0.0, ..Profile::new(&seed, Model::built_in(), control.level) }
}

/// Every ascending list of matches.
fn alignments(n: usize, m: usize) -> Vec<Matches> {
    let mut all: Vec<Matches> = vec![Vec::new()];
    for (i, k) in (0..n).flat_map(|i| (0..m).map(move |k| (i, k))) {
        let open = all.iter().filter(|path| path.last().is_none_or(|x| x.0 < i && x.1 < k));
        all.extend(Vec::from_iter(open.map(|path| [&path[..], &[(i, k)]].concat())));
    }
    all.split_off(1)
}

/// The odds of an alignment by sequence alone, unless it has a deletion next to an insertion.
fn odds(profile: &Profile, window: Target, path: &[(usize, usize)]) -> Option<f32> {
    let columns = &profile.columns;
    let mut odds = columns[path[0].0].entry * columns[path[path.len() - 1].0].exit;
    for &(i, k) in path {
        odds *= columns[i].odds[window.bases[k].code()] * window.weights[k];
    }
    for step in path.windows(2) {
        let (column, (i, k), (j, l)) = (columns[step[0].0], step[0], step[1]);
        odds *= match (j - i, l - k) {
            (1, 1) => 1.0,
            (_, 1) => {
                columns[i + 1..j - 1].iter().fold(column.deletion, |x, y| x * y.longer_deletion)
            }
            (1, far) => column.insertion * column.longer_insertion.powi(far as i32 - 2),
            _ => return None,
        };
    }
    Some(odds)
}

fn base_in(path: &[(usize, usize)], column: usize) -> Option<usize> {
    path.iter().find(|x| x.0 == column).map(|x| x.1)
}

/// What the structural stage adds for a pair: its score if it is formed, and else half of the loss
/// for each of its columns that is matched.
fn pair_score(pair: &Pairing, bases: &[Base], path: &[(usize, usize)]) -> f32 {
    match (base_in(path, pair.i), base_in(path, pair.j)) {
        (Some(k), Some(l)) => match pair.scores[bases[k].code()][bases[l].code()] {
            score if score - pair.broken >= structural::LEAST_GAIN => score,
            _ => pair.broken,
        },
        (None, None) => 0.0,
        _ => pair.broken / 2.0,
    }
}

#[test]
fn the_second_filter_and_the_structural_stage_equal_enumeration() {
    let windows = ["GGCAGCC", "AUGCUGCA", "GGCAAUGCC", "CGNAACGU", "GUCGAC", "AAAAAA", "G"];
    for control in Level::available().into_iter().map(Control::new) {
        let profile = profile(&control);
        for bases in windows.map(|text| Sequence::parse(text).unwrap()) {
            let weights = Vec::from_iter((0..bases.len()).map(|k| 3.5 + (k % 3) as f32 / 2.0));
            let window = Target { bases: &bases, weights: &weights };
            let all = alignments(7, bases.len()).into_iter();
            let all = Vec::from_iter(all.filter_map(|x| Some((odds(&profile, window, &x)?, x))));
            let total: f32 = all.iter().map(|x| x.0).sum();
            let probability = |i: usize, k: usize| {
                let p = all.iter().filter(|x| x.1.contains(&(i, k))).map(|x| x.0 / total).sum();
                if p >= sketch::PROBABLE { p } else { 0.0 }
            };
            // The first so many pairs from one on, with each strand wherever the whole stem fits.
            let support = |first: usize, count: usize| {
                let (stem, mut mean) = (&profile.pairs[first..], 1.0);
                for k in 0..bases.len() {
                    for l in k + 2 * stem.len() - 1..bases.len() {
                        let of = |x: usize| stem[x].odds[bases[k + x].code()][bases[l - x].code()];
                        let both = probability(stem[0].i, k) * probability(stem[0].j, l);
                        mean += both * ((0..count).map(of).product::<f32>() - 1.0);
                    }
                }
                f32::ln(mean)
            };
            let sketch = Sketch::of(&profile, &[window], &control).unwrap().remove(0);
            let expected = [total.ln(), (0..3).map(|x| support(x, 1)).sum(), support(0, 3), 0.0];
            for (found, expected) in sketch.evidence.iter().zip(expected) {
                assert!((found - expected).abs() < 2e-3, "{bases}: {found} is not {expected}");
            }

            let score = |odds: f32, path: &Matches| {
                odds.ln() + profile.pairs.iter().map(|x| pair_score(x, &bases, path)).sum::<f32>()
            };
            let best = all.iter().map(|x| score(x.0, &x.1)).fold(f32::MIN, f32::max);
            let found = structural::align(&profile, window, [false; 2], &sketch, &control);
            let (path, evidence) = found.unwrap().unwrap();
            let path = Vec::from_iter(path.matches());
            let by_sequence = odds(&profile, window, &path).unwrap();
            // The engine rounds each score to a hundredth.
            assert!((score(by_sequence, &path) - best).abs() < 0.1, "{bases}: {path:?}");
            assert!((evidence[EARLY] - by_sequence.ln()).abs() < 0.05);
        }
    }
}

#[test]
fn a_profile_is_a_distribution_over_the_bases_of_each_column_and_pair() {
    let profile = profile(&Control::new(Level::best()));
    let shares = |i: usize| profile.columns[i].odds.map(|x| x / profile.columns[i].odds[4] / 4.0);
    for pair in &profile.pairs {
        let (left, right) = (shares(pair.i), shares(pair.j));
        let together = (0..16).map(|x| left[x / 4] * right[x % 4] * pair.odds[x / 4][x % 4]);
        assert!((left[..4].iter().sum::<f32>() - 1.0).abs() < 1e-5);
        assert!((together.sum::<f32>() - 1.0).abs() < 1e-4);
    }
}
