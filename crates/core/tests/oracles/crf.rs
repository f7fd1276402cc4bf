use epmtools_core::dp::crf::{Boundary, CLASSES, Field, Listed, Marginals};
use epmtools_core::dp::{Band, Match, Mode, Path, Step};
use epmtools_core::rna::Sequence;

use crate::support::{PLAIN_STEPS, Random, controls, each_path, for_seeds};

/// The weights in a table over the band.
fn listed(band: &Band, table: &[f32]) -> Listed {
    let cells = (0..band.lengths().0).flat_map(|i| band.partners(i).map(move |k| (i, k)));
    let weighed = |(i, k)| Match { i: i as u32, k: k as u32, p: table[band.index(i + 1, k + 1)] };
    Listed::new(cells.map(weighed), band.lengths())
}

/// The probabilities as a table over the band.
fn tabulated(band: &Band, found: &Marginals) -> Vec<f32> {
    assert!(found.matches.is_sorted_by(|x, y| (x.i, x.k) < (y.i, y.k)));
    let mut table = vec![0.0; band.table_size()];
    found.matches.iter().for_each(|x| table[band.index(x.i as usize + 1, x.k as usize + 1)] = x.p);
    table
}

fn field<'a>(random: &mut Random, band: &'a Band, matches: &'a Listed) -> Field<'a> {
    let (n, m) = band.lengths();
    let boundaries = [n, m].map(|length| {
        let boundary =
            |_| Boundary::from_array(std::array::from_fn(|_| -1.5 * random.unit() as f32));
        (0..=length).map(boundary).collect()
    });
    Field { band, mode: random.mode(), matches, boundaries }
}

/// The weight of a path by the definition, summed over the class of each gap.
fn weight(field: &Field, matches: &[f32], path: &Path) -> f64 {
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
            (i, k, Step::Match) => f64::from(matches[field.band.index(i + 1, k + 1)]),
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
            let long = random.size(17..=20);
            if random.chance(0.5) { (2, long) } else { (long, 2) }
        } else {
            (random.size(1..=5), random.size(1..=5))
        };
        let (band, anchors) = random.band(n, m);
        let table = band.tabulate(|_, _| 3.0 * random.unit() as f32);
        let weights = listed(&band, &table);
        let field = field(random, &band, &weights);
        let (mut total, mut matches) = (0.0, vec![0.0; band.table_size()]);
        each_path(&band, &anchors, field.mode, &PLAIN_STEPS, |path| {
            let weight = weight(&field, &table, path);
            total += weight;
            path.matches().for_each(|(i, k)| matches[band.index(i + 1, k + 1)] += weight);
        });
        for control in controls() {
            let found = field.marginals(0.0, &control).unwrap();
            assert!((found.log_partition - total.ln()).abs() < 1e-4);
            for (&found, expected) in tabulated(&band, &found).iter().zip(&matches) {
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
        let weights = listed(&band, &band.tabulate(|_, _| 3.0 * random.unit() as f32));
        let field = field(random, &band, &weights);
        for control in controls() {
            let found = field.expectations(0.0, &control).unwrap();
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
                    field.marginals(1.0, &control).unwrap().log_partition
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
        let weight = |i, k| if k == i + longer || i == k + block { 8.0 } else { 0.01 };
        let matches = &listed(&band, &band.tabulate(weight));
        let gaps =
            Boundary { extend: [-1.0; CLASSES], open: [-6.0; CLASSES], ..Boundary::default() };
        let boundaries = [vec![gaps; n + 1], vec![gaps; n + 1]];
        let field = Field { band: &band, mode: Mode::Semiglobal, matches, boundaries };
        for control in controls() {
            let found = tabulated(&band, &field.marginals(0.5, &control).unwrap());
            assert!((0..longer).all(|k| found[band.index(k + block + 1, k + 1)] > 0.8), "{block}");
        }
    }
}

/// Relatives, with long insertions, overhangs, repeats or a weaker copy that comes first.
#[test]
fn a_pass_that_narrows_gives_nearly_what_the_whole_table_does() {
    for_seeds(12, |random| {
        let [x, y, z, other] = [150, 120, 130, 200].map(|n| random.sequence("ACGU", n).to_string());
        let weaker = format!("{}{}", &x[..60], &other[..90]);
        let cases = [
            [format!("{x}{y}{z}"), format!("{x}{other}{y}{z}")],
            [format!("{x}{y}{z}"), format!("{y}{z}{other}")],
            [x.clone(), format!("{weaker}{other}{x}{z}")],
            [format!("{x}{y}{z}"), format!("{x}{x}{y}{z}")],
        ];
        for (case, mut texts) in cases.into_iter().enumerate() {
            texts.swap(0, random.size(0..=1));
            let [a, b] = texts.map(|text| Sequence::parse(&text).unwrap());
            let (n, m) = (a.len(), b.len());
            let band = &Band::full(n, m);
            let matches =
                &listed(band, &band.tabulate(|i, k| if a[i] == b[k] { 2.5 } else { 0.4 }));
            let gaps =
                Boundary { extend: [-1.0, -0.03], open: [-3.0, -7.0], ..Boundary::default() };
            let boundaries = [vec![gaps; n + 1], vec![gaps; m + 1]];
            let field = Field { band, mode: Mode::Semiglobal, matches, boundaries };
            for control in controls() {
                let whole = tabulated(band, &field.marginals(1e-4, &control).unwrap());
                let narrowed = tabulated(band, &field.narrowed_marginals(1e-4, &control).unwrap());
                let most =
                    whole.iter().zip(&narrowed).map(|(x, y)| (x - y).abs()).fold(0.0, f32::max);
                assert!(most < 0.05, "case {case} at the level {}: {most}", control.level.name());
            }
        }
    });
}
