//! The Sankoff recursion as a textbook writes it: a whole table for each arc match.

use std::collections::BTreeMap;

use epmtools_core::dp::sankoff::{ArcMatch, Place, Problem};
use epmtools_core::dp::{Anchors, Mode};

const NONE: i64 = i64::MIN / 4;
type Cell = (usize, usize);

/// The best score.
pub fn best_score(problem: &Problem, anchors: &Anchors) -> i64 {
    let allowed = |i: u32, k: u32| {
        let (i, k) = (i as usize, k as usize);
        problem.band.row(i).contains(&k) && problem.band.row(i + 1).contains(&(k + 1))
    };
    let mut arcs = problem.arc_matches.clone();
    arcs.retain(|arc| allowed(arc.i, arc.k) && allowed(arc.j, arc.l));
    arcs.sort_by_key(|arc| arc.j - arc.i);

    // D, and an arc match's score with any alignment inside it.
    let (mut d, mut filled) = (Vec::<(ArcMatch, i64)>::new(), BTreeMap::new());
    for arc in arcs {
        let (origin, corner) =
            ((arc.i as usize + 1, arc.k as usize + 1), (arc.j as usize, arc.l as usize));
        let table = fill(problem, &d, origin, corner, problem.exclusion, |cell| {
            (cell == origin).then_some(0)
        });
        let inside = *table[corner.0][corner.1].iter().max().unwrap();
        filled.insert(arc, i64::from(arc.score) + inside);
        let is_stacked =
            |x: &ArcMatch| (x.i, x.k, x.j + 1, x.l + 1) == (arc.i + 1, arc.k + 1, arc.j, arc.l);
        let stacked = d.iter().find(|x| is_stacked(&x.0)).map_or(NONE, |x| x.1.max(filled[&x.0]));
        d.push((arc, i64::from(arc.score) + if problem.lonely_pairs { inside } else { stacked }));
    }

    let ((n, m), free) = (problem.band.lengths(), problem.free_ends);
    let may_start = |(i, k): Cell| match problem.mode {
        Mode::Global => (i, k) == (0, 0),
        Mode::Semiglobal => (i, k) == (0, 0) || i == 0 && free[0] || k == 0 && free[2],
        Mode::Local => anchors.iter().all(|anchor| i <= anchor.0),
    };
    let start = |cell| may_start(cell).then(|| place(problem, cell.0).start.into());
    let table = fill(problem, &d, (0, 0), (n, m), None, start);
    let ends =
        (0..=n).flat_map(|i| (0..=m).map(move |k| (i, k))).filter(|&(i, k)| match problem.mode {
            Mode::Global => (i, k) == (n, m),
            Mode::Semiglobal => {
                ((i, k) == (n, m) || i == n && free[1] || k == m && free[3]) && i > 0 && k > 0
            }
            Mode::Local => anchors.iter().all(|anchor| i > anchor.0),
        });
    ends.map(|(i, k)| table[i][k][0] + i64::from(place(problem, i).end)).max().unwrap()
}

fn place(problem: &Problem, i: usize) -> Place {
    problem.places.get(i).copied().unwrap_or_default()
}

/// M by cell and by state: 1 if A has skipped a stretch, plus 2 if B has.
fn fill(
    problem: &Problem,
    d: &[(ArcMatch, i64)],
    origin: Cell,
    corner: Cell,
    exclusion: Option<i32>,
    start: impl Fn(Cell) -> Option<i64>,
) -> Vec<Vec<[i64; 4]>> {
    let mut m = vec![vec![[NONE; 4]; corner.1 + 1]; corner.0 + 1];
    let (mut e, mut f) = (m.clone(), m.clone());
    let (open, extend) = (i64::from(problem.gaps.open), &problem.gaps.extend);
    for i in origin.0..=corner.0 {
        let Place { deletion, insertion, .. } = place(problem, i);
        let [open_a, open_b] = [deletion, insertion].map(|gap| open + i64::from(gap[0]));
        for k in (origin.1..=corner.1).filter(|k| problem.band.row(i).contains(k)) {
            let closing: Vec<_> =
                d.iter().filter(|x| (x.0.j as usize + 1, x.0.l as usize + 1) == (i, k)).collect();
            for s in 0..4 {
                let mut best = start((i, k)).filter(|_| s == 0).unwrap_or(NONE);
                if i > 0 {
                    e[i][k][s] = i64::from(extend[0][i - 1] + deletion[1])
                        + e[i - 1][k][s].max(m[i - 1][k][s] + open_a);
                }
                if k > 0 {
                    f[i][k][s] = i64::from(extend[1][k - 1] + insertion[1])
                        + f[i][k - 1][s].max(m[i][k - 1][s] + open_b);
                }
                if i > 0 && k > 0 {
                    best = best.max(
                        m[i - 1][k - 1][s] + i64::from(problem.matches[problem.band.index(i, k)]),
                    );
                }
                for (arc, score) in &closing {
                    best = best.max(m[arc.i as usize][arc.k as usize][s] + score);
                }
                if let Some(exclusion) = exclusion {
                    let before = |at: usize| 0..(at + 1).saturating_sub(problem.least_exclusion);
                    let in_a = before(i).filter(|_| s & 1 != 0).map(|from| m[from][k][s - 1]);
                    let in_b = before(k).filter(|_| s & 2 != 0).map(|from| m[i][from][s - 2]);
                    best =
                        in_a.chain(in_b).fold(best, |best, x| best.max(x + i64::from(exclusion)));
                }
                m[i][k][s] = best.max(e[i][k][s]).max(f[i][k][s]);
            }
        }
    }
    m
}
