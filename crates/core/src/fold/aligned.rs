//! The fold of an alignment as a whole: the partition function over a few chosen pairs of columns,
//! in which a loop has the mean of its energies in the rows (Hofacker, Fekete and Stadler 2002).
//!
//! The pairs are few, so there is no table. A multiloop is summed by one sweep from its left end,
//! over the pairs within it. That takes O(columns x pairs) time and O(pairs) memory.

use std::f32::consts::{LN_2, LOG2_E, SQRT_2};
use std::ops::Range;

use super::EnergyModel;
use super::loops::Loops;
use super::model::MIN_HAIRPIN;
use crate::rna::Base;
use crate::{Control, Result};

/// The position of a row in a column in which it has no base.
pub const GAP: u32 = u32::MAX;
/// Whenever the weights have grown by the inverse of this, one column scales them back.
const SHRINK: f64 = 1e-90;
/// The multiloops of a column pass nothing on to their branches if they are less probable.
const NEGLIGIBLE: f64 = 1e-5;

/// An RNA in an alignment.
#[derive(Debug, Clone, Copy)]
pub struct AlignedRow<'a> {
    /// All its bases.
    pub bases: &'a [Base],
    /// For each column, the position of its base, or [`GAP`].
    pub positions: &'a [u32],
}

impl AlignedRow<'_> {
    /// The positions of its bases in two columns, if they can pair.
    #[inline]
    pub fn pair(&self, i: usize, j: usize) -> Option<(usize, usize)> {
        let (x, y) = (self.positions[i] as usize, self.positions[j] as usize);
        let (left, right) = (self.bases.get(x)?, self.bases.get(y)?);
        (y > x + MIN_HAIRPIN && left.pairs_with(*right)).then_some((x, y))
    }
}

/// How the loops of an alignment are weighed.
#[derive(Debug, Clone, Copy)]
pub struct Averaging<'a> {
    /// The weights of loops.
    pub model: &'a EnergyModel,
    /// Every energy is multiplied by this.
    pub trust: f32,
    /// The most unpaired columns of an interior loop.
    pub largest_loop: usize,
}

/// The weights of all loops that some pairs of columns can form.
#[derive(Debug, Clone)]
pub struct AlignedLoops {
    /// For each pair, its right column.
    rights: Vec<u32>,
    /// For each column, and one more, the index of the first pair that opens there or later.
    starts: Vec<usize>,
    /// For each pair, as in [`Loops::of_pair`].
    ends: Vec<[f32; 4]>,
    /// For each pair in turn, its interior loops: the inner pair, its left column, and the weight.
    interior: Vec<(u32, u32, f32)>,
    interior_starts: Vec<usize>,
    multi_unpaired: f64,
}

/// Sums over the structures of a multiloop up to a column: with no branch, with any, and with several.
type Branches = [f64; 3];

impl AlignedLoops {
    /// The loops of these sorted `pairs`, each with the share of the rows that can form it.
    ///
    /// A loop's energy is the mean over the rows that can form its pairs. If that is favourable, it
    /// is scaled by their share.
    pub fn new(
        rows: &[AlignedRow],
        pairs: &[(usize, usize, f32)],
        Averaging { model, trust, largest_loop }: Averaging,
        control: &Control,
    ) -> Result<Self> {
        let width = rows[0].positions.len();
        let loops = Vec::from_iter(rows.iter().map(|row| Loops::new(model, row.bases)));
        let formed: Vec<_> =
            pairs.iter().flat_map(|&(i, j, _)| rows.iter().map(move |x| x.pair(i, j))).collect();
        let formed = |pair: usize| &formed[pair * rows.len()..][..rows.len()];
        let mean = |product: f64, count: u32, share: f32| match count {
            0 => 0.0,
            _ => power(product, trust / count as f32 * if product > 1.0 { share } else { 1.0 }),
        };
        let mut this = Self {
            rights: pairs.iter().map(|pair| pair.1 as u32).collect(),
            starts: (0..=width).map(|i| pairs.partition_point(|pair| pair.0 < i)).collect(),
            ends: Vec::with_capacity(pairs.len()),
            interior: Vec::with_capacity(8 * pairs.len()),
            interior_starts: vec![0],
            multi_unpaired: model.multi_unpaired.powf(trust).into(),
        };
        let mut within = Vec::new();
        for (outer, &(i, j, share)) in pairs.iter().enumerate() {
            control.check_row(outer / 16)?;
            let (mut products, mut count) = ([1.0; 4], 0);
            for (loops, &(x, y)) in loops.iter().zip(formed(outer)).filter_map(both) {
                let weights = loops.of_pair(x, y);
                (0..4).for_each(|kind| products[kind] *= f64::from(weights[kind]));
                count += 1;
            }
            this.ends.push(products.map(|product| mean(product, count, 1.0)));
            // Few of the pairs that open nearby also close nearby, so they are listed without a branch.
            let nearby = this.starts[i + 1]..this.starts[(i + largest_loop + 2).min(j)];
            let mut count = 0;
            within.resize(within.len().max(nearby.len()), 0);
            for (inner, &(k, l, _)) in nearby.clone().zip(&pairs[nearby]) {
                within[count] = inner;
                count += usize::from((l < j) & (k + j <= largest_loop + i + l + 2));
            }
            for &inner in &within[..count] {
                let (k, _, inner_share) = pairs[inner];
                let (mut product, mut count) = (1.0, 0);
                for (loops, (outside, inside)) in
                    loops.iter().zip(formed(outer).iter().zip(formed(inner)))
                {
                    if let (Some(outside), Some(inside)) = (outside, inside) {
                        product *= f64::from(loops.between(*outside, *inside));
                        count += 1;
                    }
                }
                let weight = mean(product, count, share.min(inner_share));
                this.interior.push((inner as u32, k as u32, weight));
            }
            this.interior_starts.push(this.interior.len());
        }
        Ok(this)
    }

    #[inline]
    fn opening_at(&self, column: usize) -> Range<usize> {
        self.starts[column]..self.starts[column + 1]
    }

    fn interior_of(&self, pair: usize) -> &[(u32, u32, f32)] {
        &self.interior[self.interior_starts[pair]..self.interior_starts[pair + 1]]
    }

    /// The probability of each pair, if its weight is multiplied by its factor.
    pub fn probabilities(&self, factors: &[f32], control: &Control) -> Result<Vec<f32>> {
        let width = self.starts.len() - 1;
        let mut sums = Sums {
            loops: self,
            shrunk: vec![0; width + 1],
            paired: vec![0.0; self.rights.len()],
            branch: vec![0.0; self.rights.len()],
            multiloop: vec![0.0; self.rights.len()],
            suffixes: vec![1.0; width + 1],
            swept: vec![[0.0; 3]; width + 1],
        };
        for i in (0..width).rev() {
            control.check_row(i / 4)?;
            sums.inside(i, factors);
        }
        sums.outside(factors, control)
    }
}

/// A power of a positive number, right to about five digits, in a fraction of the library's time.
#[inline]
fn power(base: f64, exponent: f32) -> f32 {
    let bits = base.to_bits();
    let fraction = f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52) as f32;
    // The series of the logarithm around the square root of 2, and that of 2 to the power around 0.
    let x = (fraction - SQRT_2) / (fraction + SQRT_2);
    let series = 2.0 * LOG2_E * x * (1.0 + x * x * (1.0 / 3.0 + x * x * 0.2));
    let wanted = (((bits >> 52) as i32 - 1023) as f32 + 0.5 + series) * exponent;
    let whole = (wanted.clamp(-120.0, 120.0) + 127.5) as u32;
    let y = (wanted.clamp(-120.0, 120.0) + (127.0 - whole as f32)) * LN_2;
    let series =
        1.0 + y + y * y * (0.5 + y * (1.0 / 6.0) + y * y * (1.0 / 24.0 + y * (1.0 / 120.0)));
    series * f32::from_bits(whole << 23)
}

fn both<A, B>((a, b): (A, &Option<B>)) -> Option<(A, &B)> {
    Some((a, b.as_ref()?))
}

/// The sums of the inside pass. Each is scaled by the columns that it covers.
struct Sums<'a> {
    loops: &'a AlignedLoops,
    /// For each column, how many from it on scale by [`SHRINK`].
    shrunk: Vec<i32>,
    /// For each pair: the structures that it closes, those times its weight as a branch, and the
    /// insides of its multiloops.
    paired: Vec<f64>,
    branch: Vec<f64>,
    multiloop: Vec<f64>,
    /// For each column, the structures from it on.
    suffixes: Vec<f64>,
    swept: Vec<Branches>,
}

impl Sums<'_> {
    /// The scale of the columns `start..end`.
    #[inline]
    fn scale(&self, start: usize, end: usize) -> f64 {
        // A table, since the compiler would work out a power even where it is not needed.
        const POWERS: [f64; 5] = [1.0, SHRINK, SHRINK * SHRINK, SHRINK * SHRINK * SHRINK, 0.0];
        POWERS[((self.shrunk[start] - self.shrunk[end]) as usize).min(4)]
    }

    /// Sums the insides of the multiloops that open at `i` and close by `last`.
    fn sweep(&mut self, i: usize, last: usize) {
        self.swept[i + 1..=last].fill([0.0; 3]);
        let mut here = [1.0, 0.0, 0.0];
        for k in i + 1..=last {
            here = [here[0], here[1] + self.swept[k][1], here[2] + self.swept[k][2]];
            self.swept[k] = here;
            for pair in self.loops.opening_at(k) {
                let l = self.loops.rights[pair] as usize;
                if l >= last {
                    break;
                }
                self.swept[l + 1][1] += (here[0] + here[1]) * self.branch[pair];
                self.swept[l + 1][2] += here[1] * self.branch[pair];
            }
            let unpaired = self.loops.multi_unpaired * self.scale(k, k + 1);
            here = [here[0] * unpaired, here[1] * unpaired, here[2] * unpaired];
        }
    }

    fn inside(&mut self, i: usize, factors: &[f32]) {
        let (loops, pairs) = (self.loops, self.loops.opening_at(i));
        self.shrunk[i] = self.shrunk[i + 1] + i32::from(self.suffixes[i + 1] * SHRINK > 1.0);
        self.suffixes[i] = self.suffixes[i + 1] * self.scale(i, i + 1);
        if let Some(&last) = loops.rights[pairs.clone()].last() {
            self.sweep(i, last as usize);
        }
        for pair in pairs {
            let j = loops.rights[pair] as usize;
            let [hairpin, closing, branch, exterior] = loops.ends[pair].map(f64::from);
            self.multiloop[pair] =
                closing * self.swept[j][2] * self.scale(i, i + 1) * self.scale(j, j + 1);
            let mut sum = hairpin * self.scale(i, j + 1) + self.multiloop[pair];
            for &(inner, k, weight) in loops.interior_of(pair) {
                sum +=
                    self.around(i, j, inner, k) * f64::from(weight) * self.paired[inner as usize];
            }
            self.paired[pair] = sum * f64::from(factors[pair]);
            self.branch[pair] = self.paired[pair] * branch;
            self.suffixes[i] += self.paired[pair] * exterior * self.suffixes[j + 1];
        }
    }

    /// The scale of the columns from `i` to `j` that lie outside an `inner` pair, which opens at `k`.
    #[inline]
    fn around(&self, i: usize, j: usize, inner: u32, k: u32) -> f64 {
        let l = self.loops.rights[inner as usize] as usize;
        self.scale(i, k as usize) * self.scale(l + 1, j + 1)
    }

    /// A pair's probability is its sum times the derivative of the logarithm of the total by it.
    fn outside(mut self, factors: &[f32], control: &Control) -> Result<Vec<f32>> {
        let (loops, width) = (self.loops, self.shrunk.len() - 1);
        let (mut slopes, mut prefixes) = (vec![0.0; self.paired.len()], vec![0.0; width + 1]);
        // The derivatives by the sums with any branch, and with several.
        let mut back = vec![[0.0; 2]; width + 1];
        prefixes[0] = 1.0 / self.suffixes[0];
        for i in 0..width {
            control.check_row(i / 4)?;
            prefixes[i + 1] += prefixes[i] * self.scale(i, i + 1);
            let mut last = i;
            for pair in loops.opening_at(i) {
                let (j, exterior) = (loops.rights[pair] as usize, f64::from(loops.ends[pair][3]));
                slopes[pair] += prefixes[i] * exterior * self.suffixes[j + 1];
                prefixes[j + 1] += prefixes[i] * exterior * self.paired[pair];
                let slope = slopes[pair] * f64::from(factors[pair]);
                for &(inner, k, weight) in loops.interior_of(pair) {
                    slopes[inner as usize] +=
                        slope * self.around(i, j, inner, k) * f64::from(weight);
                }
                if slope * self.multiloop[pair] > NEGLIGIBLE {
                    back[last + 1..=j].fill([0.0; 2]);
                    let ends = self.scale(i, i + 1) * self.scale(j, j + 1);
                    (back[j][1], last) = (slope * f64::from(loops.ends[pair][1]) * ends, j);
                }
            }
            if last > i {
                self.sweep(i, last);
                self.sweep_back(i + 1..last, &mut back, &mut slopes);
            }
        }
        Ok(slopes.iter().zip(&self.paired).map(|(x, y)| (x * y).min(1.0) as f32).collect())
    }

    fn sweep_back(&self, columns: Range<usize>, back: &mut [[f64; 2]], slopes: &mut [f64]) {
        let (loops, last) = (self.loops, columns.end);
        for k in columns.rev() {
            let (here, unpaired) = (self.swept[k], loops.multi_unpaired * self.scale(k, k + 1));
            let mut own: [f64; 2] = std::array::from_fn(|x| back[k][x] + back[k + 1][x] * unpaired);
            for pair in loops.opening_at(k) {
                let l = loops.rights[pair] as usize;
                if l >= last {
                    break;
                }
                let [any, several] = back[l + 1];
                own[0] += (any + several) * self.branch[pair];
                let slope = (here[0] + here[1]) * any + here[1] * several;
                slopes[pair] += slope * f64::from(loops.ends[pair][2]);
            }
            back[k] = own;
        }
    }
}
