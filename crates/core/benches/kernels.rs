//! The kernels, at every SIMD level of this processor: `cargo bench -p epmtools-core`.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use epmtools_core::fold::{EnergyModel, Folding, Parameters};
use epmtools_core::pairwise::posterior::{Task, Weights};
use epmtools_core::pairwise::{
    Anchors, Band, Flavour, Folded, Guide, Mode, Profile, ProfileScoring, Ribosum, SankoffScoring,
    Substitution,
};
use epmtools_core::rna::Sequence;
use epmtools_core::{Control, simd::Level};

/// A seeded sequence, and a copy in which about three bases in ten differ.
fn relatives(length: usize) -> [Sequence; 2] {
    let mut state = 1_u32;
    let mut draw = |choices: u32| {
        state = state.wrapping_mul(1664525).wrapping_add(1013904223);
        ((state >> 16) % choices) as usize
    };
    let first: String = (0..length).map(|_| ['A', 'C', 'G', 'U'][draw(4)]).collect();
    let second: String =
        first.chars().map(|x| *['A', 'C', 'G', 'U'].get(draw(10)).unwrap_or(&x)).collect();
    [first, second].map(|text| Sequence::parse(&text).unwrap())
}

fn kernels(criterion: &mut Criterion) {
    let model = EnergyModel::new(&Parameters::turner_2004(), 37.0).unwrap();
    let folding = Folding::new(&model);
    let sankoff = SankoffScoring {
        substitution: Substitution::Ribosum(Ribosum::built_in()),
        gap_open: -750,
        gap_extend: -150,
        structure_weight: 200,
        tau: 50,
        min_probability: 0.001,
        lonely_pairs: true,
        exclusion: None,
    };
    let gassp = ProfileScoring {
        matched: 100.0,
        mismatched: 10.0,
        gap: -180.0,
        flavour: Flavour::Gassp { ratio: 0.6 },
    };
    for length in [120, 400, 1500] {
        let sequences = relatives(length);
        for control in Level::available().into_iter().map(Control::new) {
            let mut group = criterion.benchmark_group(format!("{length}/{}", control.level.name()));
            group.sample_size(10);
            let fold = |sequence: &Sequence| folding.fold(sequence, None, &control).unwrap().pairs;
            group.bench_function("fold", |bencher| bencher.iter(|| fold(&sequences[0])));

            let pairs = sequences.each_ref().map(fold);
            let rnas = [0, 1].map(|x| Folded { bases: &sequences[x], pairs: &pairs[x] });
            let (band, anchors) = (Band::full(length, length), Anchors::default());
            let task = Task { rnas, band: &band, anchors: &anchors, mode: Mode::Global };
            group.bench_function("posterior", |bencher| {
                bencher.iter(|| Weights::built_in().align(task, &control))
            });

            let guide = || Guide::from_posteriors(task, &control).unwrap();
            group.bench_function("band", |bencher| bencher.iter(guide));

            let guide = guide();
            group.bench_function("sankoff", |bencher| {
                bencher.iter(|| sankoff.align(rnas, &guide, Mode::Global, &control))
            });

            let unpaired = vec![0.5; length];
            let profiles =
                sequences.each_ref().map(|bases| Profile::new(bases, &unpaired).unwrap());
            group.bench_function("gassp", |bencher| {
                bencher.iter(|| gassp.align(profiles, &band, Mode::Global, &control))
            });
        }
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
