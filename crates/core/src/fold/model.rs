//! Boltzmann weights of loops at one temperature, laid out for the partition function.
//!
//! The model is that of ViennaRNA's defaults: both neighbours of a helix always dangle, hairpins
//! have at least 3 bases, and interior loops at most 30.
//!
//! Every look-up takes one code from the 5' strand and one from the 3' strand. The folding tables
//! have a row for each 5' end and a column for each 3' end, so the first code is fixed within a
//! row, and the second is computed once for each column. The 3' code needs only one bit for a
//! paired base: given its partner, it is enough to know whether the base is G or U.

use super::Parameters;
use crate::Result;
use crate::error::refuse;
use crate::rna::Base;

/// The fewest unpaired bases of a hairpin.
pub(super) const MIN_HAIRPIN: usize = 3;
/// The most unpaired bases of an interior loop.
pub(super) const MAX_LOOP: usize = 30;
/// The neighbour code beyond either end of the sequence.
pub(super) const NO_BASE: usize = 5;
/// Unpaired bases on the 5' and 3' strands of the loops whose weights are tabulated.
pub(super) const SMALL_LOOPS: [(usize, usize); 7] =
    [(0, 0), (1, 0), (0, 1), (1, 1), (2, 1), (1, 2), (2, 2)];
/// Room for every [`strand_3`] code.
pub(super) const STRAND_3_CODES: usize = 128;

const ZERO_CELSIUS: f64 = 273.15;
/// In dcal / (mol K).
const GAS_CONSTANT: f64 = 0.198717;

/// What a pair and its two neighbours on one side contribute to each kind of loop on that side.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Factors {
    pub bulge: f32,
    pub one_by_n: f32,
    pub two_by_three: f32,
    pub generic: f32,
    pub multi: f32,
    /// A hairpin on the inner side, the exterior loop on the outer side.
    pub terminal: f32,
}

/// [`Factors`] by the [`side_5`] and [`side_3`] codes.
pub(super) type FactorTable = [[Factors; 16]; 24];

/// The weights of the interior loops of one shape, by their [`strand_5`] and [`strand_3`] codes.
#[derive(Debug, Clone)]
pub(super) struct SmallLoops {
    weights: Vec<f32>,
    row_length: usize,
}

impl SmallLoops {
    /// A table for loops with so many unpaired bases on the 5' and the 3' strand.
    fn zeros(left: usize, right: usize) -> Self {
        let (rows, row_length) = (16 * 5_usize.pow(left as u32), 4 * 5_usize.pow(right as u32));
        Self { weights: vec![0.0; rows * row_length + STRAND_3_CODES], row_length }
    }

    /// Sets the `weight` of every loop between two closing pairs, given its unpaired bases from 5' to 3'.
    fn fill<const LEFT: usize, const RIGHT: usize>(
        &mut self,
        outer: usize,
        inner: usize,
        weight: impl Fn([usize; LEFT], [usize; RIGHT]) -> f32,
    ) {
        fn strands<const LENGTH: usize>() -> Vec<[usize; LENGTH]> {
            let strand = |number: usize| std::array::from_fn(|at| [number % 5, number / 5][at]);
            (0..5_usize.pow(LENGTH as u32)).map(strand).collect()
        }
        let ((i, j), (l, k), rights) = (PAIRS[outer], PAIRS[inner], strands());
        for left in strands() {
            let row = &mut self.weights[strand_5(i, &left, k) * self.row_length..];
            for &right in &rights {
                row[strand_3(l, &right, j)] = weight(left, right);
            }
        }
    }

    /// The weights for one 5' strand. The array may run on into later rows: its fixed length spares
    /// the kernel a bounds check, while short rows spare start-up the memory.
    #[inline(always)]
    pub fn row(&self, strand_5: usize) -> &[f32; STRAND_3_CODES] {
        self.weights[strand_5 * self.row_length..].first_chunk().expect("the last row is padded")
    }
}

/// The weights of all loops.
#[derive(Debug, Clone)]
pub struct EnergyModel {
    /// RT in kcal/mol.
    pub(super) thermal_energy: f64,
    pub(super) inner_side: Box<FactorTable>,
    pub(super) outer_side: Box<FactorTable>,
    /// For each of [`SMALL_LOOPS`].
    pub(super) small_loops: [SmallLoops; 7],
    pub(super) two_by_three: f32,
    /// By the length `t` of the longer strand: the weight of a bulge, that of a 1 x t loop, and
    /// those of the asymmetry and the size of a 2 x t loop. Zero for shapes treated elsewhere.
    pub(super) by_longer_strand: [[f32; 4]; MAX_LOOP + 1],
    pub(super) multi_unpaired: f32,
    hairpin: [f32; MAX_LOOP + 1],
    long_hairpin_exponent: f32,
    pub(super) special_hairpins: Vec<(Vec<Base>, f32)>,
}

/// The code of a pair's 5' base and one neighbour.
#[inline(always)]
pub(super) fn side_5(base: usize, neighbour: usize) -> usize {
    (base & 3) * 6 + neighbour
}

/// The code of a pair's 3' base and one neighbour; below 16.
#[inline(always)]
pub(super) fn side_3(base: usize, neighbour: usize) -> usize {
    (base >> 1 & 1) * 6 + neighbour
}

/// The code of a small loop's 5' strand, from the outer pair to the inner.
#[inline(always)]
pub(super) fn strand_5(outer: usize, unpaired: &[usize], inner: usize) -> usize {
    unpaired.iter().fold((outer & 3) * 4 + (inner & 3), |code, base| code * 5 + base)
}

/// The code of a small loop's 3' strand, from the inner pair to the outer.
#[inline(always)]
pub(super) fn strand_3(inner: usize, unpaired: &[usize], outer: usize) -> usize {
    unpaired.iter().fold((outer & 2) + (inner >> 1 & 1), |code, base| code * 5 + base)
}

/// The six pairs, in the order of parameter files. Type `t ^ 1` is type `t` reversed.
const PAIRS: [(usize, usize); 6] = [(1, 2), (2, 1), (2, 3), (3, 2), (0, 3), (3, 0)];

/// A base code as an index into parameter tables, which have N first.
fn filed(code: usize) -> usize {
    (code + 1) % 5
}

impl EnergyModel {
    /// The weights at `celsius` degrees.
    pub fn new(parameters: &Parameters, celsius: f64) -> Result<Self> {
        if !(0.0..=100.0).contains(&celsius) {
            refuse!("the temperature is {celsius}; it must be between 0 and 100 degrees Celsius");
        }
        let energies = Energies { parameters, kelvin: celsius + ZERO_CELSIUS };
        let weights = |name| -> [f32; MAX_LOOP + 1] {
            let table = energies.table(name);
            std::array::from_fn(|size| energies.weight(table[size]))
        };
        let most_asymmetry = parameters.section("NINIO")[2];
        let asymmetry = |difference: usize| {
            energies.weight(most_asymmetry.min(difference as f64 * energies.scalar("NINIO", 0)))
        };
        let (bulge, interior) = (weights("bulge"), weights("internal"));
        let by_longer_strand = std::array::from_fn(|t| {
            let size = |size: usize| interior.get(size).copied().unwrap_or(0.0);
            match t {
                0 | 1 => [0.0; 4],
                // Both ways of choosing the longer strand of a 2 x 2 loop give the same loop.
                2 => [bulge[t], 0.0, asymmetry(0) / 2.0, 0.0],
                3 => [bulge[t], size(4) * asymmetry(2), asymmetry(1), 0.0],
                _ => [bulge[t], size(t + 1) * asymmetry(t - 1), asymmetry(t - 2), size(t + 2)],
            }
        });
        let (inner_side, outer_side) = energies.sides();
        let special = |h: &super::parameters::SpecialHairpin| {
            (h.bases.clone(), energies.weight(energies.adjusted(h.energy, h.enthalpy)))
        };
        Ok(Self {
            thermal_energy: GAS_CONSTANT * energies.kelvin / 100.0,
            inner_side,
            outer_side,
            small_loops: energies.small_loops(),
            two_by_three: interior[5] * asymmetry(1),
            by_longer_strand,
            multi_unpaired: energies.weight(energies.scalar("ML_params", 0)),
            hairpin: weights("hairpin"),
            long_hairpin_exponent: (-parameters.section("Misc")[4]
                / (GAS_CONSTANT * (37.0 + ZERO_CELSIUS))) as f32,
            special_hairpins: parameters.hairpins.iter().map(special).collect(),
        })
    }

    /// The weight of a hairpin's length alone.
    pub(super) fn hairpin_of_length(&self, unpaired: usize) -> f32 {
        match self.hairpin.get(unpaired) {
            Some(&weight) => weight,
            None => {
                let stretch = unpaired as f32 / MAX_LOOP as f32;
                self.hairpin[MAX_LOOP] * stretch.powf(self.long_hairpin_exponent)
            }
        }
    }

    /// The weight of a hairpin of at most 6 unpaired bases; `bases` includes the closing pair.
    pub(super) fn short_hairpin(&self, bases: &[Base], closing: &Factors) -> f32 {
        let unpaired = bases.len() - 2;
        match self.special_hairpins.iter().find(|special| special.0 == bases) {
            Some(special) => special.1,
            None if unpaired == MIN_HAIRPIN => self.hairpin[unpaired] * closing.bulge,
            None => self.hairpin[unpaired] * closing.terminal,
        }
    }
}

/// Parameters at a temperature.
struct Energies<'a> {
    parameters: &'a Parameters,
    kelvin: f64,
}

impl Energies<'_> {
    fn adjusted(&self, energy: f64, enthalpy: f64) -> f64 {
        enthalpy - (enthalpy - energy) * self.kelvin / (37.0 + ZERO_CELSIUS)
    }

    fn weight(&self, energy: f64) -> f32 {
        ((-energy / (GAS_CONSTANT * self.kelvin)) as f32).exp()
    }

    /// The free energies at 37 °C and the enthalpies of one table.
    fn sections(&self, name: &str) -> [&[f64]; 2] {
        [self.parameters.section(name), self.parameters.section(&format!("{name}_enthalpies"))]
    }

    fn table(&self, name: &str) -> Vec<f64> {
        let [energies, enthalpies] = self.sections(name);
        energies.iter().zip(enthalpies).map(|(&g, &h)| self.adjusted(g, h)).collect()
    }

    /// An energy that is followed by its enthalpy.
    fn scalar(&self, name: &str, at: usize) -> f64 {
        let values = self.parameters.section(name);
        self.adjusted(values[at], values[at + 1])
    }

    fn sides(&self) -> (Box<FactorTable>, Box<FactorTable>) {
        let [hairpin, generic, one_by_n, two_by_three, multi, exterior] =
            ["hairpin", "internal", "internal_1n", "internal_23", "multi", "exterior"]
                .map(|kind| self.table(&format!("mismatch_{kind}")));
        let (dangle_5, dangle_3) = (self.table("dangle5"), self.table("dangle3"));
        let (closing, branch) = (self.scalar("ML_params", 2), self.scalar("ML_params", 4));
        let mut inner = Box::new([[Factors::default(); 16]; 24]);
        let mut outer = inner.clone();
        for (pair, &(left, right)) in PAIRS.iter().enumerate() {
            let weak_end = if pair >= 2 { self.scalar("Misc", 2) } else { 0.0 };
            // `x` neighbours the left base and `y` the right one.
            for (x, y) in (0..=NO_BASE).flat_map(|x| (0..=NO_BASE).map(move |y| (x, y))) {
                let forward = |pair| pair * 25 + filed(x) * 5 + filed(y);
                let backward = |pair| pair * 25 + filed(y) * 5 + filed(x);
                let factors = |mismatch: usize, multi: f64, terminal: f64| Factors {
                    bulge: self.weight(weak_end),
                    one_by_n: self.weight(one_by_n[mismatch]),
                    two_by_three: self.weight(two_by_three[mismatch]),
                    generic: self.weight(generic[mismatch]),
                    multi: self.weight(multi + branch + weak_end),
                    terminal: self.weight(terminal),
                };
                let dangling = match (x, y) {
                    (NO_BASE, NO_BASE) => 0.0,
                    (NO_BASE, _) => stabilising(dangle_3[pair * 5 + filed(y)]),
                    (_, NO_BASE) => stabilising(dangle_5[pair * 5 + filed(x)]),
                    _ => stabilising(exterior[forward(pair)]),
                };
                let (row, column) = (side_5(left, x), side_3(right, y));
                inner[row][column] = factors(
                    forward(pair),
                    closing + stabilising(multi[backward(pair ^ 1)]),
                    hairpin[forward(pair)],
                );
                outer[row][column] = factors(
                    backward(pair ^ 1),
                    stabilising(multi[forward(pair)]),
                    dangling + weak_end,
                );
            }
        }
        (inner, outer)
    }

    fn small_loops(&self) -> [SmallLoops; 7] {
        let [stack, bulge] = ["stack", "bulge"].map(|name| self.table(name));
        let [int11, int21, int22] = ["int11", "int21", "int22"].map(|name| self.sections(name));
        let entry = |[energies, enthalpies]: [&[f64]; 2], pairs: usize, bases: &[usize]| {
            let index = bases.iter().fold(pairs, |index, &base| index * 5 + filed(base));
            self.adjusted(energies[index], enthalpies[index])
        };
        let one_base_bulge = |outer: usize, inner: usize| stack[outer * 7 + inner] + bulge[1];
        SMALL_LOOPS.map(|shape| match shape {
            (0, 0) => self.tabulated(|outer, inner, [], []| stack[outer * 7 + inner]),
            (1, 0) => self.tabulated(|outer, inner, [_], []| one_base_bulge(outer, inner)),
            (0, 1) => self.tabulated(|outer, inner, [], [_]| one_base_bulge(outer, inner)),
            (1, 1) => {
                self.tabulated(|outer, inner, [a], [b]| entry(int11, outer * 7 + inner, &[a, b]))
            }
            (1, 2) => self
                .tabulated(|outer, inner, [a], [b, c]| entry(int21, outer * 7 + inner, &[a, b, c])),
            (2, 1) => self
                .tabulated(|outer, inner, [a, b], [c]| entry(int21, inner * 7 + outer, &[c, a, b])),
            _ => self.two_by_two(int22),
        })
    }

    fn two_by_two(&self, int22: [&[f64]; 2]) -> SmallLoops {
        let mut loops = SmallLoops::zeros(2, 2);
        for (outer, inner) in closing_pairs() {
            let [energies, enthalpies] =
                int22.map(|table| with_ambiguous_bases(&table[(outer * 6 + inner) * 256..][..256]));
            loops.fill(outer, inner, |[a, b], [c, d]| {
                let index = ((a * 5 + b) * 5 + c) * 5 + d;
                self.weight(self.adjusted(energies[index], enthalpies[index]))
            });
        }
        loops
    }

    /// The loops with `LEFT` and `RIGHT` unpaired bases. `energy` takes the two closing pairs, as in
    /// [`closing_pairs`], and the unpaired bases of both strands.
    fn tabulated<const LEFT: usize, const RIGHT: usize>(
        &self,
        energy: impl Fn(usize, usize, [usize; LEFT], [usize; RIGHT]) -> f64,
    ) -> SmallLoops {
        let mut loops = SmallLoops::zeros(LEFT, RIGHT);
        for (outer, inner) in closing_pairs() {
            loops.fill(outer, inner, |left, right| self.weight(energy(outer, inner, left, right)));
        }
        loops
    }
}

/// Every outer and inner pair of an interior loop, as indices into [`PAIRS`]. The inner pair is
/// reversed, as the loop sees it.
fn closing_pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..PAIRS.len()).flat_map(|outer| (0..PAIRS.len()).map(move |inner| (outer, inner)))
}

/// Widens a table by four bases to one by four base codes, of which the last is [`Base::AMBIGUOUS`].
/// Parameter files list no 2 x 2 loops with such a base, so it takes its least stable reading.
fn with_ambiguous_bases(listed: &[f64]) -> [f64; 625] {
    let mut table = [0.0; 625];
    for (index, values) in listed.as_chunks::<4>().0.iter().enumerate() {
        let [a, b, c] = [index / 16, index / 4 % 4, index % 4];
        table[((a * 5 + b) * 5 + c) * 5..][..4].copy_from_slice(values);
    }
    // One base at a time, from the last to the first, so that each sees the maxima of the later ones.
    for stride in [1, 5, 25, 125] {
        for block in table.chunks_exact_mut(5 * stride) {
            for at in 0..stride {
                let [a, c, g, u] = [0, 1, 2, 3].map(|base| block[base * stride + at]);
                block[Base::AMBIGUOUS * stride + at] = a.max(c).max(g.max(u));
            }
        }
    }
    table
}

/// Dangling bases never destabilise. As in ViennaRNA's partition function, the corner of
/// `min(energy, 0)` is rounded by a squared sine, which keeps melting curves smooth.
fn stabilising(energy: f64) -> f64 {
    use std::f64::consts::{FRAC_PI_2, FRAC_PI_6};
    let (gain, joint) = (-energy / 10.0, 3_f64.sqrt() / 2.0);
    if gain >= joint {
        return energy;
    }
    let angle = (gain - joint + FRAC_PI_6).max(-FRAC_PI_2);
    -10.0 * joint * ((angle.sin() + 1.0) / 1.5).powi(2)
}
