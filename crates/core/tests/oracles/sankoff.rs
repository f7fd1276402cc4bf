use epmtools_core::dp::sankoff::{ArcMatch, Gaps, LoopMatch, Place, Problem, Solution};
use epmtools_core::dp::{Anchors, Band, Mode, Path, Step, heaviest_nested};

use crate::sankoff_plain::best_score;
use crate::support::{PLAIN_STEPS, Random, controls, each_path, for_seeds, is_valid};

/// Random scores and options. Arc matches come in helices, some of them outside the band.
fn problem<'a>(random: &mut Random, band: &'a Band, helices: usize) -> Problem<'a> {
    let (n, m) = band.lengths();
    let mut arc_matches: Vec<ArcMatch> = Vec::new();
    for _ in 0..helices {
        let [(i, k), (j, l)] = [0, 1].map(|side| {
            let i = random.size(side * n / 3..=(n - 1) * (side + 2) / 3);
            let row = band.row(i);
            (i as u32, random.size(row.start..=row.end).min(m - 1) as u32)
        });
        for step in
            (0..random.size(1..=3) as u32).filter(|step| i + 2 * step < j && k + 2 * step < l)
        {
            let score = random.score(-5, 40);
            arc_matches.push(ArcMatch {
                i: i + step,
                k: k + step,
                j: j - step,
                l: l - step,
                score,
            });
        }
    }
    arc_matches.sort();
    arc_matches.dedup_by_key(|arc| (arc.i, arc.k, arc.j, arc.l));
    let extend = [n, m].map(|length| (0..length).map(|_| random.score(-6, 0)).collect());
    Problem {
        band,
        matches: band.tabulate(|_, _| random.score(-9, 7)),
        gaps: Gaps { open: random.score(-8, 2).min(0), extend },
        places: Vec::new(),
        arc_matches,
        mode: random.mode(),
        lonely_pairs: random.chance(0.6),
        exclusion: random.chance(0.4).then(|| random.score(-8, 0)),
        least_exclusion: random.size(0..=3).max(1),
        loops: Vec::new(),
        free_ends: [0; 4].map(|_| random.chance(0.6)),
    }
}

/// The same, and in half of the cases with scores for each place.
fn with_places<'a>(random: &mut Random, band: &'a Band, helices: usize) -> Problem<'a> {
    let count = usize::from(random.chance(0.5)) * (band.lengths().0 + 1);
    let mut place = |_| {
        let [deletion, insertion] = [0, 1].map(|_| [random.score(-6, 0), random.score(-3, 3)]);
        Place { deletion, insertion, start: random.score(-9, 2), end: random.score(-9, 2) }
    };
    Problem { places: (0..count).map(&mut place).collect(), ..problem(random, band, helices) }
}

/// The score of an alignment, by the definition; `None` if it breaks a rule.
fn rescore(problem: &Problem, path: &Path, arcs: &[ArcMatch]) -> Option<i64> {
    let ((n, m), start, end) = (problem.band.lengths(), path.start, path.end());
    let overhangs = [start.1 > 0, end.1 < m, start.0 > 0, end.0 < n];
    if problem.mode == Mode::Semiglobal && (0..4).any(|x| overhangs[x] && !problem.free_ends[x]) {
        return None;
    }
    let columns: Vec<_> = path.columns().collect();
    let column =
        |i: u32, k: u32| columns.iter().position(|c| *c == (i as usize, k as usize, Step::Match));
    let spans: Vec<_> =
        arcs.iter().map(|x| column(x.i, x.k).zip(column(x.j, x.l))).collect::<Option<_>>()?;
    for (index, a) in spans.iter().enumerate() {
        let nested = |a: &(usize, usize), b: &(usize, usize)| a.1 < b.0 || a.0 < b.0 && b.1 < a.1;
        let stacked = |b: &(usize, usize)| a.0.abs_diff(b.0) == 1 && a.0 + a.1 == b.0 + b.1;
        if !spans[..index].iter().all(|b| nested(a, b) || nested(b, a))
            || !problem.lonely_pairs && !spans.iter().any(stacked)
        {
            return None;
        }
    }
    let mut score: i64 = arcs.iter().map(|arc| i64::from(arc.score)).sum();
    let place = |i: usize| problem.places.get(i).copied().unwrap_or_default();
    score += i64::from(place(path.start.0).start + place(path.end().0).end);
    let mut skipped = Vec::new();
    for (c, &(i, k, step)) in columns.iter().enumerate() {
        let first = c == 0 || columns[c - 1].2 != step;
        let gap = |[open, extend]: [i32; 2]| i32::from(first) * (problem.gaps.open + open) + extend;
        score += i64::from(match step {
            Step::Match if spans.iter().any(|span| span.0 == c || span.1 == c) => 0,
            Step::Match => problem.matches[problem.band.index(i + 1, k + 1)],
            Step::OnlyA => gap(place(i + 1).deletion) + problem.gaps.extend[0][i],
            Step::OnlyB => gap(place(i).insertion) + problem.gaps.extend[1][k],
            _ if !first => 0,
            _ => {
                let innermost = spans.iter().filter(|span| span.0 < c && c < span.1).max()?;
                let length = columns[c..].iter().take_while(|column| column.2 == step).count();
                if skipped.contains(&(innermost, step)) || length < problem.least_exclusion {
                    return None;
                }
                skipped.push((innermost, step));
                problem.exclusion?
            }
        });
    }
    Some(score)
}

/// The solution, after checking that it is valid, rescores to its score, and is the same at every level.
fn checked_solution(problem: &Problem, anchors: &Anchors) -> Solution {
    let mut solutions: Vec<_> =
        controls().map(|control| problem.clone().solve(&control).unwrap()).collect();
    solutions.dedup();
    assert_eq!(solutions.len(), 1);
    let solution = solutions.remove(0);
    assert!(is_valid(&solution.path, problem.band, anchors, problem.mode));
    assert!(solution.arc_matches.iter().all(|arc| problem.arc_matches.contains(arc)));
    assert_eq!(
        rescore(problem, &solution.path, &solution.arc_matches),
        Some(solution.score.into())
    );
    solution
}

#[test]
fn equals_enumeration() {
    for_seeds(400, |random| {
        let (n, m) = (random.size(1..=7).min(5), random.size(1..=7).min(5));
        let (band, anchors) = random.band(n, m);
        let problem = with_places(random, &band, 8);
        let skips = problem.exclusion.map(|_| [Step::SkipA, Step::SkipB]);
        let steps: Vec<_> = PLAIN_STEPS.into_iter().chain(skips.into_iter().flatten()).collect();
        let mut best = None;
        each_path(&band, &anchors, problem.mode, &steps, |path| {
            let matched = |i: u32, k: u32| path.matches().any(|x| x == (i as usize, k as usize));
            let mut usable = problem.arc_matches.clone();
            usable.retain(|arc| matched(arc.i, arc.k) && matched(arc.j, arc.l));
            for subset in 0..1 << usable.len() {
                let chosen =
                    (0..usable.len()).filter(|bit| subset >> bit & 1 == 1).map(|bit| usable[bit]);
                best = best.max(rescore(&problem, path, &chosen.collect::<Vec<_>>()));
            }
        });
        assert_eq!(Some(checked_solution(&problem, &anchors).score.into()), best);
    });
}

#[test]
fn equals_the_plain_version_over_all_options() {
    for_seeds(600, |random| {
        let (n, m) = (random.size(1..=36), random.size(1..=36));
        let (band, anchors) = random.band(n, m);
        let problem = with_places(random, &band, 2 * n);
        assert_eq!(
            i64::from(checked_solution(&problem, &anchors).score),
            best_score(&problem, &anchors)
        );
    });
}

/// Loop matches of up to three strands, cut from random paths.
fn loops(random: &mut Random, paths: &[Path]) -> Vec<LoopMatch> {
    let cut = |_| {
        let path = &paths[random.size(0..=paths.len() - 1)];
        let ends: Vec<_> = path.matches().filter(|_| random.chance(0.9)).collect();
        let arc = |(i, k): (usize, usize), (j, l): (usize, usize)| {
            let [i, k, j, l] = [i, k, j, l].map(|x| x as u32);
            ArcMatch { i, k, j, l, score: (i + 2 * l) as i32 % 7 - 5 }
        };
        let [first, between @ .., last] = &ends[..] else { return None };
        let inner: Vec<_> = between.chunks_exact(2).map(|x| arc(x[0], x[1])).collect();
        let steps = path.columns().map(|(i, k, step)| (i + k, step)).filter(|&(at, _)| {
            let enclosed = |x: &ArcMatch| (x.i + x.k..=x.j + x.l).contains(&(at as u32));
            first.0 + first.1 < at && at < last.0 + last.1 && !inner.iter().any(enclosed)
        });
        Some(LoopMatch {
            outer: arc(*first, *last),
            steps: steps.collect(),
            inner,
            score: random.score(-5, 40),
        })
    };
    (0..3).filter_map(cut).collect()
}

/// [`rescore`], with each arc match filled by a loop match if one fits and scores more.
fn rescore_with_loops(problem: &Problem, path: &Path, arcs: &[ArcMatch]) -> Option<i64> {
    let columns: Vec<_> = path.columns().collect();
    let gain = |found: &LoopMatch| {
        let (mut plain, mut last) = (0, (0, Step::Match));
        for &(at, step) in &found.steps {
            let &(i, k, _) = columns.iter().find(|x| (x.0 + x.1, x.2) == (at, step))?;
            let is_end = |x: &ArcMatch| [x.i + x.k, x.j + x.l].contains(&(at as u32));
            let open = if last == (at - 1, step) { 0 } else { problem.gaps.open };
            plain += match step {
                Step::Match if arcs.iter().any(is_end) => return None,
                Step::Match => problem.matches[problem.band.index(i + 1, k + 1)],
                Step::OnlyA => open + problem.gaps.extend[0][i],
                _ => open + problem.gaps.extend[1][k],
            };
            last = (at, step);
        }
        found.inner.iter().all(|x| arcs.contains(x)).then_some(i64::from(found.score - plain))
    };
    let best = |arc: &ArcMatch| {
        problem.loops.iter().filter(|x| x.outer == *arc).filter_map(gain).fold(0, i64::max)
    };
    Some(rescore(problem, path, arcs)? + arcs.iter().map(best).sum::<i64>())
}

#[test]
fn loop_matches_equal_enumeration() {
    for_seeds(100, |random| {
        let (band, anchors) =
            (Band::diagonal(random.size(4..=6), 6, 1, &Anchors::default()), Anchors::default());
        let mut paths = Vec::new();
        each_path(&band, &anchors, Mode::Global, &PLAIN_STEPS, |path| paths.push(path.clone()));
        let rich: Vec<_> =
            paths.iter().filter(|x| x.matches().count() + 1 >= band.lengths().0).cloned().collect();
        let plain = problem(random, &band, 0);
        let problem = Problem {
            loops: loops(random, &rich),
            ..Problem::new(&band, plain.matches, plain.gaps)
        };
        let mut arcs: Vec<_> =
            problem.loops.iter().flat_map(|x| x.inner.iter().chain([&x.outer])).copied().collect();
        arcs.sort();
        arcs.dedup();
        let mut best = None;
        for path in &paths {
            let matched = |i: u32, k: u32| path.matches().any(|x| x == (i as usize, k as usize));
            let usable: Vec<_> =
                arcs.iter().filter(|x| matched(x.i, x.k) && matched(x.j, x.l)).collect();
            for subset in 0..1 << usable.len() {
                let chosen =
                    (0..usable.len()).filter(|bit| subset >> bit & 1 == 1).map(|bit| *usable[bit]);
                best = best.max(rescore_with_loops(&problem, path, &chosen.collect::<Vec<_>>()));
            }
        }
        for control in controls() {
            let found = problem.clone().solve(&control).unwrap();
            assert!(is_valid(&found.path, &band, &anchors, Mode::Global));
            assert_eq!(Some(found.score.into()), best);
            assert_eq!(rescore_with_loops(&problem, &found.path, &found.arc_matches), best);
        }
    });
}

#[test]
fn ranked_alignments_rescore_and_without_a_penalty_share_no_base() {
    for_seeds(200, |random| {
        let band = Band::full(random.size(1..=25), random.size(1..=25));
        let problem = Problem { mode: Mode::Local, ..problem(random, &band, 20) };
        let penalty = random.chance(0.5).then(|| random.score(0, 9));
        let found = problem.clone().ranked(4, penalty, &controls().next().unwrap()).unwrap();
        for solution in &found {
            let original = |x: &ArcMatch| {
                *problem
                    .arc_matches
                    .iter()
                    .find(|y| (x.i, x.k, x.j, x.l) == (y.i, y.k, y.j, y.l))
                    .unwrap()
            };
            let arcs: Vec<_> = solution.arc_matches.iter().map(original).collect();
            assert_eq!(rescore(&problem, &solution.path, &arcs), Some(solution.score.into()));
        }
        assert_eq!(
            found.first().map_or(0, |x| x.score.into()),
            best_score(&problem, &Anchors::default())
        );
        let matches: Vec<_> = found.iter().flat_map(|x| x.path.matches()).collect();
        let shared =
            |x: &(usize, usize)| matches.iter().filter(|y| x.0 == y.0 || x.1 == y.1).count() > 1;
        assert!(penalty.is_some() || !matches.iter().any(shared));
    });
}

#[test]
fn scores_that_could_overflow_are_refused() {
    let band = Band::full(30, 30);
    let problem = Problem {
        matches: band.tabulate(|_, _| i32::MAX / 4),
        ..problem(&mut Random(1), &band, 3)
    };
    assert!(
        problem.solve(&controls().next().unwrap()).unwrap_err().to_string().contains("too large")
    );
}

#[test]
fn deep_nesting_needs_no_stack() {
    let pairs: Vec<_> = (0..3000).map(|depth| (2 * depth, 12_000 - 2 * depth)).collect();
    let weighted = pairs.iter().map(|&(i, j)| (i, j, 1.0)).chain([(1, 12_001, 0.5)]);
    assert_eq!(
        heaviest_nested(12_002, weighted, true, &controls().next().unwrap()).unwrap(),
        pairs
    );
}
