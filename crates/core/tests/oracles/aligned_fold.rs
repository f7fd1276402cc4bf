//! The fold of an alignment of copies must be the fold of the RNA, which has a recursion of its own.

use epmtools_core::Control;
use epmtools_core::fold::{AlignedLoops, AlignedRow, Averaging, EnergyModel, Folding, Parameters};
use epmtools_core::rna::{Base, Constraint};
use epmtools_core::simd::Level;

use crate::support::{Random, for_seeds};

/// Pairs of a base that is `barred` get the factor 0, which must act as a constraint does.
fn compare(bases: &[Base], copies: usize, span: usize, barred: &[bool]) {
    let (n, control) = (bases.len(), Control::new(Level::best()));
    let model = EnergyModel::new(&Parameters::turner_2004(), 37.0).unwrap();
    let positions = Vec::from_iter(0..n as u32);
    let rows = vec![AlignedRow { bases, positions: &positions }; copies];
    let all = (0..n).flat_map(|i| (i + 1..n.min(i + span)).map(move |j| (i, j, 1.0)));
    let pairs = Vec::from_iter(all.filter(|&(i, j, _)| rows[0].pair(i, j).is_some()));
    let factors = Vec::from_iter(pairs.iter().map(|x| f32::from(!barred[x.0] && !barred[x.1])));
    let averaging = Averaging { model: &model, trust: 1.0, largest_loop: 30 };
    let loops = AlignedLoops::new(&rows, &pairs, averaging, &control).unwrap();
    let found = loops.probabilities(&factors, &control).unwrap();

    let text = String::from_iter(barred.iter().map(|&x| if x { 'x' } else { '.' }));
    let constraint = Constraint::parse(&text, bases).unwrap();
    let folding = Folding { max_span: Some(span), ..Folding::new(&model) };
    let expected = folding.fold(bases, Some(&constraint), &control).unwrap().pairs;
    for (&(i, j, _), p) in pairs.iter().zip(found) {
        let wanted = expected.probability(i, j);
        // Improbable multiloops are neglected, which can only lower a probability.
        assert!((-2e-3..2e-4).contains(&(f64::from(p) - wanted)), "{i} {j}: {p}, not {wanted}");
    }
}

#[test]
fn copies_fold_as_their_rna_does() {
    for_seeds(40, |random| {
        let (length, letters) = (random.size(1..=90), ["ACGU", "GCU", "ACGUN"][random.size(0..=2)]);
        let barred = Vec::from_iter((0..length).map(|_| random.chance(0.1)));
        compare(&random.sequence(letters, length), random.size(1..=3), length, &barred);
    });
}

#[test]
fn weights_beyond_the_range_of_a_float_are_scaled() {
    compare(&Random(1).sequence("GC", 900), 1, 60, &[false; 900]);
    compare(&Random(2).sequence("GC", 300), 1, 300, &[false; 300]);
}
