use epmtools_core::dp::crf::{Boundary, CLASSES, Field};
use epmtools_core::dp::{Band, Mode, Path, Step};

use crate::support::{PLAIN_STEPS, Random, controls, each_path, for_seeds};

fn field<'a>(random: &mut Random, band: &'a Band) -> Field<'a> {
    let (n, m) = band.lengths();
    let boundaries = [n, m].map(|length| {
        let boundary =
            |_| Boundary::from_array(std::array::from_fn(|_| -1.5 * random.unit() as f32));
        (0..=length).map(boundary).collect()
    });
    Field {
        band,
        mode: random.mode(),
        matches: band.tabulate(|_, _| 3.0 * random.unit() as f32),
        boundaries,
    }
}

/// The weight of a path by the definition, summed over the class of each gap.
fn weight(field: &Field, path: &Path) -> f64 {
    let ([a, b], start, end) = (&field.boundaries, path.start, path.end());
    let exp = |log: f32| f64::from(log).exp();
    let columns: Vec<_> = path.columns().collect();
    let runs = columns.chunk_by(|x, y| x.2 == y.2 && x.2 != Step::Match).map(|run| {
        let gap = |own: &[Boundary], at: usize, other: &Boundary| {
            let extend =
                |c: usize| own[at..at + run.len()].iter().map(|x| x.extend[c]).sum::<f32>();
            (0..CLASSES).map(|c| exp(own[at].open[c] + other.site[c] + extend(c))).sum()
        };
        match run[0] {
            (i, k, Step::Match) => f64::from(field.matches[field.band.index(i + 1, k + 1)]),
            (i, k, Step::OnlyA) => gap(a, i, &b[k]),
            (i, k, _) => gap(b, k, &a[i]),
        }
    });
    exp(a[start.0].begin + b[start.1].begin + a[end.0].end + b[end.1].end) * runs.product::<f64>()
}

#[test]
fn equals_enumeration() {
    for_seeds(300, |random| {
        // A long, thin table crosses vectors and still has few paths.
        let (n, m) = if random.chance(0.3) {
            (2, random.size(17..=20))
        } else {
            (random.size(1..=5), random.size(1..=5))
        };
        let (band, anchors) = random.band(n, m);
        let field = field(random, &band);
        let (mut total, mut matches) = (0.0, vec![0.0; band.table_size()]);
        each_path(&band, &anchors, field.mode, &PLAIN_STEPS, |path| {
            let weight = weight(&field, path);
            total += weight;
            path.matches().for_each(|(i, k)| matches[band.index(i + 1, k + 1)] += weight);
        });
        for control in controls() {
            let found = field.marginals(&control).unwrap();
            assert!((found.log_partition - total.ln()).abs() < 1e-4);
            for (&found, expected) in found.matches.iter().zip(&matches) {
                assert!((f64::from(found) - expected / total).abs() < 1e-4);
            }
        }
    });
}

#[test]
fn expectations_equal_finite_differences() {
    for_seeds(60, |random| {
        let (n, m) = (random.size(1..=50), random.size(1..=50));
        let (band, _) = random.band(n, m);
        let field = field(random, &band);
        for control in controls() {
            let found = field.expectations(&control).unwrap();
            for weight in 0..Boundary::WEIGHTS {
                let (side, step) = (random.size(0..=1), 0.02);
                let signs: Vec<f32> =
                    (0..=[n, m][side]).map(|_| random.unit() as f32 - 0.5).collect();
                let moved = |step: f32| {
                    let mut field = field.clone();
                    for (boundary, sign) in field.boundaries[side].iter_mut().zip(&signs) {
                        let mut weights = boundary.to_array();
                        weights[weight] += step * sign;
                        *boundary = Boundary::from_array(weights);
                    }
                    field.marginals(&control).unwrap().log_partition
                };
                let slope = (moved(step) - moved(-step)) / f64::from(2.0 * step);
                let counts = found.boundaries[side].iter().map(|x| x.to_array()[weight]);
                let expected: f32 = counts.zip(&signs).map(|(count, sign)| count * sign).sum();
                assert!((slope - f64::from(expected)).abs() < 5e-3, "{weight}: {slope} {expected}");
            }
        }
    });
}

/// Two blocks in opposite order, the later a little longer: its rival leads for half the rows, by
/// more than single precision holds, and then by more than double precision holds.
#[test]
fn no_length_or_lead_underflows() {
    for block in [10, 60, 500] {
        let (n, longer) = (2 * block + 10, block + 10);
        let band = Band::full(n, n);
        let matches =
            band.tabulate(|i, k| if k == i + longer || i == k + block { 8.0 } else { 0.01 });
        let gaps =
            Boundary { extend: [-1.0; CLASSES], open: [-6.0; CLASSES], ..Boundary::default() };
        let boundaries = [vec![gaps; n + 1], vec![gaps; n + 1]];
        let field = Field { band: &band, mode: Mode::Semiglobal, matches, boundaries };
        for control in controls() {
            let found = field.marginals(&control).unwrap();
            assert!(
                (0..longer).all(|k| found.matches[band.index(k + block + 1, k + 1)] > 0.8),
                "{block}"
            );
        }
    }
}
