//! Enumeration and ViennaRNA check the energies in `tests/test_fold.py`.

use epmtools_core::fold::{EnergyModel, Ensemble, Folding, Parameters, QuickWeights};
use epmtools_core::rna::{Constraint, Reactivities, Sequence, Structure};

use crate::support::{Random, controls, for_seeds};

fn model() -> EnergyModel {
    EnergyModel::new(&Parameters::turner_2004(), 37.0).unwrap()
}

fn reactivities(random: &mut Random, length: usize) -> Reactivities {
    let value = |_| random.chance(0.9).then(|| random.size(0..=100) as f64 / 100.0 - 0.1);
    Reactivities::new(length, (0..length).map(value).collect()).unwrap()
}

fn largest_difference(a: &Ensemble, b: &Ensemble) -> f64 {
    let one_way = |a: &Ensemble, b: &Ensemble| {
        let other = |i, j| {
            b.pairs.pairs()[b.pairs.opening_at(i)].iter().find(|x| x.j == j).map_or(0.0, |x| x.p)
        };
        a.pairs.pairs().iter().map(|x| (x.p - other(x.i, x.j)).abs()).fold(0.0, f64::max)
    };
    one_way(a, b).max(one_way(b, a))
}

#[test]
fn all_levels_agree() {
    let model = model();
    for_seeds(60, |random| {
        let (length, letters) =
            (random.size(1..=200), ["ACGU", "GC", "AU", "ACGUN"][random.size(0..=3)]);
        let sequence = random.sequence(letters, length);
        let max_span = random.chance(0.5).then(|| random.size(1..=150));
        let lonely_pairs = random.chance(0.7);
        let data = random.chance(0.5).then(|| reactivities(random, length));
        let reactivities = data.as_ref();
        let folding = Folding { max_span, lonely_pairs, reactivities, ..Folding::new(&model) };
        let folds: Vec<_> =
            controls().map(|control| folding.fold(&sequence, None, &control).unwrap()).collect();
        for fold in &folds {
            assert!(largest_difference(fold, &folds[0]) < 1.2e-4);
            assert!((fold.free_energy - folds[0].free_energy).abs() < 1e-3);
        }
    });
}

/// A pair's probability is the share of the partition function that forcing it leaves, which ties
/// the outside pass to the inside pass where ViennaRNA's range gives out.
#[test]
fn probabilities_are_ratios_of_partition_functions() {
    let model = model();
    let half = Random(1).sequence("GC", 200).to_string();
    // In the second, rival helices differ by more than single precision holds.
    let rivals =
        format!("{}{}{}AAA{}", "C".repeat(70), "G".repeat(70), "A".repeat(4), "U".repeat(70));
    let shifted = format!("{0}AAAA{1}AAAA{0}AAAA{1}AAAA{0}", "G".repeat(60), "C".repeat(60));
    for text in [format!("{half}{}", "A".repeat(200)), rivals, shifted] {
        let sequence = Sequence::parse(&text).unwrap();
        let data = reactivities(&mut Random(2), text.len());
        for (control, probed) in controls().map(|x| (x, false)).chain(controls().zip([true])) {
            let folding = Folding { reactivities: probed.then_some(&data), ..Folding::new(&model) };
            let free = folding.fold(&sequence, None, &control).unwrap();
            let pairs: Vec<_> = free.pairs.pairs().iter().filter(|pair| pair.p > 0.01).collect();
            for pair in pairs.iter().step_by(pairs.len() / 2) {
                let forced = Structure::dot_bracket(text.len(), [(pair.i, pair.j)]);
                let constraint = Constraint::parse(&forced, &sequence).unwrap();
                let bound = folding.fold(&sequence, Some(&constraint), &control).unwrap();
                let share = ((free.free_energy - bound.free_energy) / (0.00198717 * 310.15)).exp();
                assert!((share - pair.p).abs() < 1e-3, "{pair:?}: {share}");
            }
        }
    }
}

#[test]
fn the_reactivities_of_another_rna_are_refused() {
    let (model, data) = (model(), reactivities(&mut Random(1), 11));
    let folding = Folding { reactivities: Some(&data), ..Folding::new(&model) };
    let (sequence, control) =
        (Sequence::parse("GGGGAAAACCCC").unwrap(), controls().next().unwrap());
    assert!(folding.fold(&sequence, None, &control).is_err());
    assert!(folding.fold_locally(&sequence, 8, &control).is_err());
}

/// The share of their probability that two folds have in common.
fn overlap(a: &Ensemble, b: &Ensemble) -> f64 {
    let common = a.pairs.pairs().iter().map(|x| x.p.min(b.pairs.probability(x.i, x.j)));
    let all = a.pairs.pairs().iter().chain(b.pairs.pairs()).map(|x| x.p);
    2.0 * common.sum::<f64>() / all.sum::<f64>()
}

#[test]
fn the_quick_fold_is_near_the_exact_one_and_alike_at_all_levels() {
    let (model, mut random, mut total) = (model(), Random(3), 0.0);
    let weights = QuickWeights::new(&model);
    let (exact, quick) =
        (Folding::new(&model), Folding { quick: Some(&weights), ..Folding::new(&model) });
    for length in (0..20).map(|x| 50 + 10 * x).chain([900]) {
        let sequence = random.sequence("ACGU", length);
        let folds = Vec::from_iter(controls().map(|x| quick.fold(&sequence, None, &x).unwrap()));
        assert!(folds.iter().all(|fold| largest_difference(fold, &folds[0]) < 3e-3));
        let control = controls().next().unwrap();
        total += overlap(&folds[0], &exact.fold(&sequence, None, &control).unwrap());
    }
    assert!(total / 21.0 > 0.9, "{total}");
}

#[test]
fn the_quick_fold_keeps_a_strong_helix_at_any_distance() {
    let (model, control) = (model(), controls().next().unwrap());
    let weights = QuickWeights::new(&model);
    let quick = Folding { quick: Some(&weights), ..Folding::new(&model) };
    for between in [300, 770, 790, 1500, 6000] {
        let middle = Random(between).sequence("ACGU", between as usize);
        let text = format!("AAGGCAUCGGACUGCGAGCAAA{middle}AAAGCUCGCAGUCCGAUGCCAA");
        let fold = quick.fold(&Sequence::parse(&text).unwrap(), None, &control).unwrap();
        let found = (3..18).filter(|&i| fold.pairs.probability(i, text.len() - 1 - i) > 0.8);
        assert_eq!(found.count(), 15, "{between}");
    }
}

/// Rival helices that differ by more than single precision holds.
#[test]
fn the_quick_fold_survives_extreme_rnas() {
    let (model, control) = (model(), controls().next().unwrap());
    let weights = QuickWeights::new(&model);
    let shifted = format!("{0}AAAA{1}AAAA{0}AAAA{1}AAAA{0}", "G".repeat(60), "C".repeat(60));
    for text in [shifted, format!("{}AAAA{}", "G".repeat(200), "C".repeat(200)), "GC".repeat(150)] {
        let sequence = Sequence::parse(&text).unwrap();
        let [exact, quick] = [None, Some(&weights)].map(|quick| {
            Folding { quick, ..Folding::new(&model) }.fold(&sequence, None, &control).unwrap()
        });
        assert!(overlap(&exact, &quick) > 0.7, "{text}");
    }
}
