use epmtools_core::dp::{Anchors, Band, Mode, Path};

use crate::support::{PLAIN_STEPS, Random, each_path, for_seeds, is_valid};

#[test]
fn every_cell_lies_on_a_path_whatever_the_lengths() {
    for_seeds(2000, |random| {
        let [n, m] = [(); 2]
            .map(|()| if random.chance(0.3) { random.size(1..=3) } else { random.size(1..=90) });
        let (band, _) = random.band(n, m);
        assert_eq!((band.row(0).start, band.lengths()), (0, (n, m)));
        for i in 0..n {
            let (row, next) = (band.row(i), band.row(i + 1));
            assert!(!row.is_empty() && !next.is_empty());
            assert!(row.start <= next.start && row.end <= next.end && next.start <= row.end);
        }
    });
}

#[test]
fn an_anchored_band_admits_just_the_paths_that_hold_the_anchors() {
    for_seeds(200, |random| {
        let (n, m) = (random.size(1..=5), random.size(1..=5));
        let (anchors, full) = (random.anchors(n, m), Band::full(n, m));
        let (mut expected, mut found) = (Vec::new(), Vec::new());
        each_path(&full, &anchors, Mode::Global, &PLAIN_STEPS, |path| expected.push(path.clone()));
        let band = full.anchored(&anchors);
        each_path(&band, &Anchors::default(), Mode::Global, &PLAIN_STEPS, |path| {
            found.push(path.clone())
        });
        assert_eq!(found, expected);
    });
}

#[test]
fn a_band_around_a_path_holds_it() {
    for_seeds(500, |random| {
        let mut steps: Vec<_> =
            (0..random.size(0..=60)).map(|_| PLAIN_STEPS[random.size(0..=2)]).collect();
        steps.push(PLAIN_STEPS[0]);
        let path = Path { start: (0, 0), steps };
        let (n, m) = path.end();
        let band = Band::around(&path, n, m, random.size(0..=2));
        assert!(is_valid(&path, &band, &Anchors::default(), Mode::Global));
        let cells = |band: Band| (0..=n).map(|i| band.row(i).len()).sum::<usize>();
        assert_eq!(cells(Band::around(&path, n, m, 0)), path.steps.len() + 1);
    });
}

#[test]
fn a_proportional_band_holds_the_cells_of_its_definition_and_a_path() {
    for (n, m, width) in (1..20).flat_map(|n| (1..20).map(move |m| (n, m, (n + 3 * m) % 5))) {
        let band = Band::proportional(n, m, width);
        for i in 0..=n {
            let is_near = |k: &usize| {
                let distance = (i * m).abs_diff(k * n);
                distance * (n + m) <= 2 * width * n * m || 2 * distance <= n.max(m)
            };
            assert_eq!(Vec::from_iter(band.row(i)), Vec::from_iter((0..=m).filter(is_near)));
            assert!(i == 0 || band.row(i).start <= band.row(i - 1).end);
        }
    }
}

#[test]
fn a_band_of_matches_is_the_one_that_covers_their_cells() {
    for_seeds(300, |random| {
        let (n, m) = (random.size(1..=30), random.size(1..=30));
        let count = random.size(0..=12);
        let matches =
            Vec::from_iter((0..count).map(|_| (random.size(0..=n - 1), random.size(0..=m - 1))));
        let cells = matches.iter().flat_map(|&(i, k)| [(i, k), (i + 1, k + 1)]);
        let narrow = matches.iter().map(|&(i, k)| (i as u32, k as u32));
        assert_eq!(
            Band::of_matches((n, m), narrow, &Anchors::default()),
            Band::covering(n, m, cells, 1)
        );
    });
}

#[test]
fn the_automatic_band_of_unrelated_rnas_grows_smoothly_and_then_linearly() {
    let size = |length: usize| {
        let [a, b] = [1, 2].map(|seed| Random(seed).sequence("ACGU", length));
        Band::automatic([&a, &b], &Anchors::default()).table_size() as f64
    };
    for length in [1950, 4900] {
        assert!((0.9..1.2).contains(&(size(length + 100) / size(length))));
    }
    assert!(size(20_000) < 2.1 * size(10_000) && size(20_000) < 3e7);
}
