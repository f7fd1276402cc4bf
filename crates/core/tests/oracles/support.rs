//! Seeded random input, and the enumeration of paths.

use std::ops::RangeInclusive;

use epmtools_core::dp::{Anchors, Band, Mode, Path, Step};
use epmtools_core::rna::Sequence;
use epmtools_core::{Control, simd::Level};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs a property on `cases` seeds; a failure prints its seed.
pub fn for_seeds(cases: u32, property: impl Fn(&mut Random)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&any::<u64>(), |seed| {
        property(&mut Random(seed));
        Ok(())
    });
    outcome.unwrap();
}

pub fn controls() -> impl Iterator<Item = Control<'static>> {
    Level::available().into_iter().map(Control::new)
}

/// A linear congruential generator.
pub struct Random(pub u64);

impl Random {
    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn size(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + (self.unit() * (range.end() - range.start() + 1) as f64) as usize
    }

    pub fn score(&mut self, least: i32, most: i32) -> i32 {
        least + self.size(0..=(most - least) as usize) as i32
    }

    pub fn chance(&mut self, p: f64) -> bool {
        self.unit() < p
    }

    pub fn sequence(&mut self, letters: &str, length: usize) -> Sequence {
        let letter = |_| char::from(letters.as_bytes()[self.size(0..=letters.len() - 1)]);
        Sequence::parse(&(0..length).map(letter).collect::<String>()).unwrap()
    }

    pub fn mode(&mut self) -> Mode {
        [Mode::Global, Mode::Semiglobal, Mode::Local][self.size(0..=2)]
    }

    pub fn anchors(&mut self, n: usize, m: usize) -> Anchors {
        let (mut anchors, mut next) = (Vec::new(), (0, 0));
        while next.0 < n && next.1 < m && self.chance(0.3) {
            let (i, k) = (self.size(next.0..=n - 1), self.size(next.1..=m - 1));
            anchors.push((i, k));
            next = (i + 1, k + 1);
        }
        Anchors::new(anchors, n, m).unwrap()
    }

    /// Any kind of band, and its anchors.
    pub fn band(&mut self, n: usize, m: usize) -> (Band, Anchors) {
        let (anchors, width) = (self.anchors(n, m), self.size(0..=n / 4 + 1));
        let band = match self.size(0..=3) {
            0 => Band::diagonal(n, m, width, &anchors),
            1 => {
                let count = self.size(0..=4);
                let cells: Vec<_> =
                    (0..count).map(|_| (self.size(0..=n), self.size(0..=m))).collect();
                Band::covering(n, m, cells, width)
            }
            _ => Band::full(n, m),
        };
        (band.anchored(&anchors), anchors)
    }
}

/// Whether a path keeps to the band, holds the anchors, and starts and ends as the mode allows.
pub fn is_valid(path: &Path, band: &Band, anchors: &Anchors, mode: Mode) -> bool {
    let ((n, m), start, end) = (band.lengths(), path.start, path.end());
    let mut cells = path.columns().map(|(i, k, _)| (i, k)).chain([end]);
    let ends_allowed = match mode {
        Mode::Global => start == (0, 0) && end == (n, m),
        Mode::Semiglobal => {
            start.0.min(start.1) == 0 && (end.0 == n || end.1 == m) && end.0.min(end.1) > 0
        }
        Mode::Local => true,
    };
    ends_allowed
        && cells.all(|(i, k)| band.row(i).contains(&k))
        && anchors.iter().all(|anchor| path.matches().any(|found| found == *anchor))
}

/// Visits every valid path made of `steps`.
pub fn each_path(
    band: &Band,
    anchors: &Anchors,
    mode: Mode,
    steps: &[Step],
    mut visit: impl FnMut(&Path),
) {
    fn extend(path: &mut Path, band: &Band, steps: &[Step], visit: &mut impl FnMut(&Path)) {
        let (i, k) = path.end();
        if i <= band.lengths().0 && band.row(i).contains(&k) {
            visit(path);
            for &step in steps {
                path.steps.push(step);
                extend(path, band, steps, visit);
                path.steps.pop();
            }
        }
    }
    let (n, m) = if mode == Mode::Global { (0, 0) } else { band.lengths() };
    for start in (0..=n).flat_map(|i| (0..=m).map(move |k| (i, k))) {
        extend(&mut Path { start, steps: Vec::new() }, band, steps, &mut |path| {
            if is_valid(path, band, anchors, mode) {
                visit(path);
            }
        });
    }
}

pub const PLAIN_STEPS: [Step; 3] = [Step::Match, Step::OnlyA, Step::OnlyB];
