//! The probability that a loop of random bases is a hit of a motif.
//!
//! Groups of linked bases vary independently. So the probability of each number of substitutions is
//! a coefficient of a product of polynomials, one for each group, and it is exact. An insertion or a
//! deletion multiplies that by the number of different ways to make it, which is an estimate.
//!
//! The bases of a loop that an RNA really forms are not quite random. Those of its closing pairs can
//! pair, and most probable "loops" are in fact stretches of a helix. [`Background`] and
//! [`Odds::substitutions`] allow for both.

use super::variants::Group;
use super::{Tolerance, Variants, WILDCARD};
use crate::chance::Composition;
use crate::rna::{Base, PairProbabilities};

/// The most errors that a search may allow.
pub(super) const MOST_ERRORS: usize = 6;

/// A value for each number of errors.
pub(super) type ByErrors = [f64; MOST_ERRORS + 1];

/// The sequences of a larger group are too many to list, so its odds are only bounded.
const LARGEST_LISTED: usize = 7;
/// The ways to insert a base, and to delete one, for each base of a strand that is no wildcard.
/// Both are set so that random sequences have the expected number of hits of the built-in motifs.
const INSERTIONS_A_BASE: f64 = 0.65;
const DELETIONS_A_BASE: f64 = 1.8;
/// The share of sequences with an insertion and a deletion in one strand that substitutions alone do
/// not explain.
const SHIFTED: f64 = 0.3;
/// The probability that an insertion or deletion puts other bases next to a closing pair.
const OTHER_NEIGHBOURS: f64 = 0.02;
/// The usual share of each base pair, by the codes of its bases.
const USUAL_PAIRS: [[f64; 4]; 4] =
    [[0.0, 0.0, 0.0, 0.2], [0.0, 0.0, 0.25, 0.0], [0.0, 0.25, 0.0, 0.05], [0.2, 0.0, 0.05, 0.0]];

/// What chance puts in a loop.
#[derive(Debug, Clone, Copy)]
pub(super) struct Background {
    bases: [f64; 4],
    /// The share of each two bases as a closing pair.
    closing: [[f64; 4]; 4],
}

impl Background {
    /// Equally common bases, and the usual pairs.
    const USUAL: Self = Self { bases: [0.25; 4], closing: USUAL_PAIRS };

    /// The composition of an RNA, and that of its `pairs` if a hit must be closed by them.
    pub fn of(bases: &[Base], pairs: Option<&PairProbabilities>) -> Self {
        let shares = Composition::of([bases]).shares();
        let mut closing = shares.map(|x| shares.map(|y| x * y));
        if let Some(pairs) = pairs {
            // The RNA's own pairs are filled up with two usual ones, and a trace of any two bases.
            closing = USUAL_PAIRS.map(|row| row.map(|share| 2.0 * share + 1e-3));
            for pair in pairs.pairs() {
                let (x, y) = (bases[pair.i].code(), bases[pair.j].code());
                if x.max(y) < Base::AMBIGUOUS {
                    closing[x][y] += pair.p / 2.0;
                    closing[y][x] += pair.p / 2.0;
                }
            }
            let total: f64 = closing.as_flattened().iter().sum();
            closing = closing.map(|row| row.map(|count| count / total));
        }
        Self { bases: shares, closing }
    }

    /// The probability that two random bases can pair.
    fn pairing(&self) -> f64 {
        let all = (0..4).flat_map(|x| (0..4).map(move |y| (x, y)));
        all.filter(|&(x, y)| can_pair(x, y)).map(|(x, y)| self.bases[x] * self.bases[y]).sum()
    }
}

fn can_pair(x: usize, y: usize) -> bool {
    USUAL_PAIRS[x][y] > 0.0
}

/// The sequences of one group that are near enough to the motif.
struct Listed {
    size: usize,
    /// Each sequence, with two bits for a base, and its fewest substitutions.
    near: Vec<(usize, usize)>,
    /// The closing pairs within the group, as indices of its bases.
    closing: Vec<[usize; 2]>,
    /// Likewise the neighbours of a closing pair inside the loop, with the strand that it follows.
    neighbours: Vec<(usize, [usize; 2])>,
}

impl Listed {
    /// `ends` has, for each strand, its last position and the first of the next.
    fn new((positions, assignments): &Group, ends: &[[usize; 2]], errors: usize) -> Self {
        let size = positions.len();
        let mut distances = vec![MOST_ERRORS + 1; 1 << (2 * size)];
        for codes in assignments.chunks(size) {
            distances[codes.iter().rev().fold(0, |word, &x| word << 2 | usize::from(x))] = 0;
        }
        for shift in (0..2 * size).step_by(2) {
            for (word, change) in (0..distances.len()).flat_map(|x| (1..4).map(move |y| (x, y))) {
                distances[word] = distances[word].min(distances[word ^ change << shift] + 1);
            }
        }
        let index = |at: usize| positions.iter().position(|&x| x == at);
        let within = |[i, j]: [usize; 2]| Some([index(i)?, index(j)?]);
        let is_free = |at: &usize| !ends.as_flattened().contains(at);
        let neighbours = ends.iter().map(|&[last, first]| [last - 1, first + 1]).enumerate();
        Self {
            size,
            near: distances.into_iter().enumerate().filter(|x| x.1 <= errors).collect(),
            closing: ends.iter().copied().filter_map(within).collect(),
            neighbours: neighbours
                .filter(|(_, pair)| pair[0] != pair[1] && pair.iter().all(is_free))
                .filter_map(|(strand, pair)| Some((strand, within(pair)?)))
                .collect(),
        }
    }

    fn substitutions(&self, background: &Background, stacked: Option<u32>) -> ByErrors {
        let (Background { bases, closing }, pairing) = (background, background.pairing());
        let mut odds = ByErrors::default();
        for &(word, distance) in &self.near {
            let code = |index: usize| word >> (2 * index) & 3;
            let mut p: f64 = (0..self.size).map(|index| bases[code(index)]).product();
            for [x, y] in self.closing.iter().map(|pair| pair.map(code)) {
                p *= closing[x][y] / (bases[x] * bases[y]);
            }
            for (&(strand, [i, j]), bits) in self.neighbours.iter().zip(stacked.iter().cycle()) {
                let pairs = can_pair(code(i), code(j));
                let agrees = f64::from(pairs == (bits >> strand & 1 == 1));
                let share = if pairs { pairing } else { 1.0 - pairing };
                p *= OTHER_NEIGHBOURS + (1.0 - OTHER_NEIGHBOURS) * agrees / share;
            }
            odds[distance] += p;
        }
        odds
    }
}

/// The odds of one motif, under one [`Tolerance`].
pub(super) struct Odds {
    /// The lengths of the motif's strands.
    pub lengths: Vec<usize>,
    /// The most errors of a hit.
    pub errors: usize,
    /// For each number of errors, the probability of so many or fewer in a usual loop, summed over
    /// the lengths that its strands may have.
    pub usual: ByErrors,
    /// The places that have a hit, for each hit in some rotation. It is below 1 for a symmetric motif.
    pub distinct: f64,
    listed: Vec<Listed>,
    /// The substitutions in the groups that are not listed.
    unlisted: ByErrors,
    /// The share of the ways to make substitutions that keeps to the limit for each strand.
    allowed: ByErrors,
    /// For each strand, and each length from `errors` below its own: the ways to reach that length.
    indels: Vec<Vec<ByErrors>>,
}

impl Odds {
    pub fn new(variants: &Variants, Tolerance { errors, limits }: Tolerance) -> Self {
        let strands = Vec::from_iter(variants.patterns.iter().map(|all| &all[0]));
        let lengths = Vec::from_iter(strands.iter().map(|strand| strand.len()));
        let total: usize = lengths.iter().sum();
        let ends = (1..=lengths.len()).map(|count| lengths[..count].iter().sum::<usize>());
        let ends = Vec::from_iter(ends.map(|end| [end - 1, end % total]));
        let (small, large): (Vec<_>, Vec<_>) =
            variants.groups.iter().partition(|group| group.0.len() <= LARGEST_LISTED);
        let fixed = strands.iter().map(|x| x.iter().filter(|&&code| code != WILDCARD).count());
        let fixed = Vec::from_iter(fixed.map(|count| count.max(1) as f64));
        let [substitutions, insertions, deletions] = limits.map(|most| most.unwrap_or(errors));
        let [limited, free] =
            [substitutions, errors].map(|most| product(fixed.iter().map(|&x| ways(x, most))));
        let indels = fixed.iter().map(|&bases| {
            let inserting = ways(INSERTIONS_A_BASE * bases, insertions);
            let deleting = ways(DELETIONS_A_BASE * bases, deletions);
            let mut by_length = vec![ByErrors::default(); 2 * errors + 1];
            for (more, less) in (0..=errors).flat_map(|x| (0..=errors - x).map(move |y| (x, y))) {
                by_length[errors + more - less][more + less] =
                    inserting[more] * deleting[less] * SHIFTED.powi(more.min(less) as i32);
            }
            by_length
        });
        let mut odds = Self {
            errors,
            usual: ByErrors::default(),
            distinct: distinct(variants),
            listed: small.into_iter().map(|group| Listed::new(group, &ends, errors)).collect(),
            unlisted: product(large.into_iter().map(bounded)),
            allowed: std::array::from_fn(|x| if x <= errors { limited[x] / free[x] } else { 0.0 }),
            indels: indels.collect(),
            lengths,
        };
        let (substituted, mut usual) = (odds.substitutions(&Background::USUAL, None), odds.usual);
        odds.each_shape(&mut Vec::new(), errors, &mut |lengths| {
            let mut so_far = 0.0;
            for (sum, p) in usual.iter_mut().zip(odds.of_loop(lengths, &substituted)) {
                so_far += p;
                *sum += so_far;
            }
        });
        odds.usual = usual;
        odds
    }

    /// The probability of each number of substitutions, where the strands have the motif's lengths.
    /// Bit `s` of `stacked` says whether the neighbours of the closing pair after strand `s` can pair.
    pub fn substitutions(&self, background: &Background, stacked: Option<u32>) -> ByErrors {
        let groups = self.listed.iter().map(|group| group.substitutions(background, stacked));
        let all = product(groups.chain([self.unlisted]));
        std::array::from_fn(|count| all[count] * self.allowed[count])
    }

    /// The probability of a hit with each number of errors, where the strands have these `lengths`.
    /// `substituted` is from [`Self::substitutions`].
    pub fn of_loop(&self, lengths: &[usize], substituted: &ByErrors) -> ByErrors {
        let strands = self.indels.iter().zip(lengths).zip(&self.lengths);
        let indels = product(strands.map(|((all, length), own)| all[self.errors + length - own]));
        let mut gapped = indels;
        gapped[0] = 0.0;
        let gapped = product([gapped, *substituted]);
        // Ways with gaps are many and overlap, so they are taken to be independent trials.
        let (mut plain, mut trials, mut before) = (0.0, 0.0_f64, 0.0);
        let mut odds = ByErrors::default();
        for count in 0..=self.errors {
            plain = f64::min(plain + indels[0] * substituted[count], 1.0);
            trials += gapped[count];
            let within = plain - (1.0 - plain) * (-trials).exp_m1();
            (odds[count], before) = (within - before, within);
        }
        odds
    }

    /// Visits all lengths of the strands that begin with `first`, and need at most `spare` more errors.
    pub fn each_shape(
        &self,
        first: &mut Vec<usize>,
        spare: usize,
        visit: &mut impl FnMut(&[usize]),
    ) {
        let Some(&own) = self.lengths.get(first.len()) else { return visit(first) };
        for length in own.saturating_sub(spare).max(1)..=own + spare {
            first.push(length);
            self.each_shape(first, spare - own.abs_diff(length), visit);
            first.pop();
        }
    }
}

/// The product of polynomials, without the powers that no hit can have.
fn product(factors: impl IntoIterator<Item = ByErrors>) -> ByErrors {
    factors.into_iter().fold(ways(0.0, 0), |x, y| {
        std::array::from_fn(|power| (0..=power).map(|own| x[own] * y[power - own]).sum())
    })
}

/// The ways to make each number of errors up to `most`, if there are so many ways to make `one`.
fn ways(one: f64, most: usize) -> ByErrors {
    std::array::from_fn(|count| match count <= most {
        true => (1..=count).map(|x| one / x as f64).product(),
        false => 0.0,
    })
}

/// The substitutions in a large group, as if no two of its assignments had a neighbour in common.
fn bounded((positions, assignments): &Group) -> ByErrors {
    let size = positions.len();
    let (exact, mut left) = ((assignments.len() / size) as f64 / 4_f64.powi(size as i32), 1.0);
    ways(3.0 * size as f64, MOST_ERRORS).map(|count| {
        let p = (exact * count).min(left);
        left -= p;
        p
    })
}

/// See [`Odds::distinct`]. It is the mean, over a sample of variants, of one over the number of
/// rotations that fit them.
fn distinct(variants: &Variants) -> f64 {
    const SAMPLE: usize = 61;
    let (patterns, count) = (&variants.patterns, variants.patterns.len());
    let share = |number: usize| {
        let variant = number * 1_000_003 % variants.count();
        let fits = |turn: &usize| {
            (0..count).all(|strand| {
                let own = &patterns[strand][variants.choice(strand, variant)];
                let others = &patterns[(strand + turn) % count];
                others[0].len() == own.len() && others.contains(own)
            })
        };
        1.0 / (1 + (1..count).filter(fits).count()) as f64
    };
    (0..SAMPLE).map(share).sum::<f64>() / SAMPLE as f64
}
