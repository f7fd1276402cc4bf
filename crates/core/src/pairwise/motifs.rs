//! Motif-aware alignment (Stino 2007, chapter 4): two hits of one motif earn a bonus if their
//! closing pairs are matched, and their strands with them.

use std::ops::Range;

use super::matches::Match;
use crate::dp::sankoff::{ArcMatch, LoopMatch, Problem};
use crate::dp::{Band, Path, Step};

/// About what a rightly matched base scores on LocARNA's scale, which is that of the bonus.
pub(crate) const SCORE_OF_A_BASE: f64 = 100.0;

/// A motif hit whose closing pairs are probable, in an RNA or in the columns of an alignment.
#[derive(Debug, Clone, PartialEq)]
pub struct Site {
    /// The index of its motif, and its rotation. Only sites of one kind are matched.
    pub kind: (usize, usize),
    /// Ascending, and each at least two long.
    pub strands: Vec<Range<usize>>,
    /// Its factor in the bonus: the motif decay to the power of its number of errors.
    pub weight: f64,
}

/// The sites of A and B.
#[derive(Debug, Clone, Copy, Default)]
pub struct Motifs<'a> {
    /// Those of A, and those of B.
    pub sites: [&'a [Site]; 2],
    /// The bonus for matching two sites without errors.
    pub score: f64,
}

/// Two sites of one kind, and the alignment of each strand.
pub(crate) struct MotifMatch {
    strands: Vec<Path>,
    bonus: f64,
}

impl Motifs<'_> {
    /// The matches of two sites that a band allows. Where strands differ in length, the gap is
    /// placed so that the matched bases are most `alike`.
    pub(crate) fn matches(
        &self,
        band: &Band,
        alike: impl Fn(usize, usize) -> f32,
    ) -> Vec<MotifMatch> {
        let [a, b] = self.sites;
        let same_kind =
            a.iter().flat_map(|x| b.iter().filter(|y| x.kind == y.kind).map(move |y| (x, y)));
        let allowed = |(i, k): (usize, usize)| band.row(i).contains(&k);
        let aligned = |(x, y): (&Site, &Site)| {
            let strands = x.strands.iter().zip(&y.strands).map(|(x, y)| {
                let (shorter, end) = (x.len().min(y.len()), (x.end, y.end));
                let around = |gap: usize| {
                    let (start, gap) = ((x.start, y.start), gap);
                    (0..shorter).map(move |at| {
                        if at < gap {
                            (start.0 + at, start.1 + at)
                        } else {
                            (end.0 - shorter + at, end.1 - shorter + at)
                        }
                    })
                };
                let merit = |&gap: &usize| around(gap).map(|(i, k)| alike(i, k)).sum::<f32>();
                let gaps = 1..if x.len() == y.len() { 2 } else { shorter };
                let path =
                    Path::through(around(gaps.max_by(|x, y| merit(x).total_cmp(&merit(y)))?));
                (path.columns().all(|(i, k, _)| allowed((i, k))) && allowed(end)).then_some(path)
            });
            Some(MotifMatch {
                strands: strands.collect::<Option<_>>()?,
                bonus: self.score * x.weight * y.weight,
            })
        };
        same_kind.filter_map(aligned).collect()
    }
}

impl MotifMatch {
    /// The matched positions.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.strands.iter().flat_map(Path::matches)
    }

    /// False if it crosses so many of the `known` matches that its bonus could not make up for
    /// losing them.
    pub fn can_pay(&self, known: &[Match]) -> bool {
        let crossed = |(i, k): (usize, usize)| {
            let crossing =
                known.iter().filter(|x| (x.i as usize).cmp(&i) != (x.k as usize).cmp(&k));
            crossing.map(|x| f64::from(x.p)).sum::<f64>()
        };
        let size = self.cells().count() as f64;
        self.strands
            .iter()
            .all(|strand| crossed(strand.start) <= 2.0 * size + 4.0 * self.bonus / SCORE_OF_A_BASE)
    }

    /// This match as the engine takes it. Its score is its bonus times `unit`, plus what the
    /// `problem` gives for the columns between its closing pairs. `arc` scores a match of closing
    /// pairs from `[i, k, j, l]`.
    pub fn scored(
        &self,
        problem: &Problem,
        unit: f64,
        arc: impl Fn([usize; 4]) -> i32,
    ) -> LoopMatch {
        let closing = |(i, k): (usize, usize), (j, l): (usize, usize)| ArcMatch {
            i: i as u32,
            k: k as u32,
            j: j as u32,
            l: l as u32,
            score: arc([i, k, j, l]),
        };
        let last = |path: &Path| (path.end().0 - 1, path.end().1 - 1);
        let (mut score, mut steps) = (self.bonus * unit, Vec::new());
        for strand in &self.strands {
            score += if strand.steps.iter().all(|&step| step == Step::Match) {
                0.0
            } else {
                problem.gaps.open.into()
            };
            for (i, k, step) in strand.columns().take(strand.steps.len() - 1).skip(1) {
                steps.push((i + k, step));
                score += f64::from(match step {
                    Step::Match => problem.matches[problem.band.index(i + 1, k + 1)],
                    Step::OnlyA => problem.gaps.extend[0][i],
                    _ => problem.gaps.extend[1][k],
                });
            }
        }
        LoopMatch {
            outer: closing(self.strands[0].start, last(&self.strands[self.strands.len() - 1])),
            inner: self.strands.windows(2).map(|x| closing(last(&x[0]), x[1].start)).collect(),
            score: score.round() as i32,
            steps,
        }
    }
}
