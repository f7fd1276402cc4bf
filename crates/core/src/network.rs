//! A small feed-forward network with ReLU units, vectorised over its inputs.

use crate::Result;
use crate::error::refuse;
use crate::simd::{Aligned, Level, Simd, Vector, WithSimd};

/// Items are stored in blocks of this many.
const BLOCK: usize = 64;
/// Vectors of items in flight.
const UNROLL: usize = 4;

/// Some values for each of many items.
pub struct Batch {
    /// By block, then value, then item.
    blocks: Aligned<f32>,
    width: usize,
    len: usize,
}

impl Batch {
    pub fn zeros(len: usize, width: usize) -> Self {
        Self { blocks: Aligned::filled(0.0, len.next_multiple_of(BLOCK) * width), width, len }
    }

    #[inline(always)]
    pub fn from_fn<const WIDTH: usize>(
        len: usize,
        mut values: impl FnMut(usize) -> [f32; WIDTH],
    ) -> Self {
        let mut batch = Self::zeros(len, WIDTH);
        let blocks = batch.blocks.as_chunks_mut::<BLOCK>().0.as_chunks_mut::<WIDTH>().0;
        for item in 0..len {
            for (column, value) in blocks[item / BLOCK].iter_mut().zip(values(item)) {
                column[item % BLOCK] = value;
            }
        }
        batch
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    fn index(&self, item: usize, value: usize) -> usize {
        (item / BLOCK * self.width + value) * BLOCK + item % BLOCK
    }

    #[inline(always)]
    pub fn get(&self, item: usize, value: usize) -> f32 {
        self.blocks[self.index(item, value)]
    }

    #[inline(always)]
    pub fn add(&mut self, item: usize, value: usize, term: f32) {
        let index = self.index(item, value);
        self.blocks[index] += term;
    }
}

/// The weights of one layer: a row of biases, then a row for each input, of one weight a unit.
#[derive(Debug, Clone, PartialEq)]
pub struct Layer {
    pub units: usize,
    pub weights: Vec<f32>,
}

impl Layer {
    pub fn inputs(&self) -> usize {
        self.weights.len() / self.units - 1
    }
}

/// All layers but the last are rectified.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Network(pub Vec<Layer>);

impl Network {
    /// A network with layers of these `units`, if there is a value for each of their weights.
    pub fn with_weights(mut inputs: usize, units: &[usize], mut values: &[f32]) -> Option<Self> {
        let mut layer = |&units: &usize| {
            let count = (std::mem::replace(&mut inputs, units) + 1) * units;
            Some(Layer { units, weights: values.split_off(..count)?.into() })
        };
        let layers: Vec<Layer> = units.iter().map(&mut layer).collect::<Option<_>>()?;
        (values.is_empty() && !layers.is_empty() && !units.contains(&0)).then_some(Self(layers))
    }

    /// Adds a layer from its lines of text: the bias, then the name of each input and its weight in
    /// each unit. The inputs of the first layer must be these `features`.
    pub fn read_layer(&mut self, title: &str, lines: &[&str], features: &[&str]) -> Result<()> {
        // Each row's name, and how many weights it has.
        let (mut rows, mut weights) = (Vec::with_capacity(lines.len()), Vec::new());
        for mut words in lines.iter().map(|line| line.split_ascii_whitespace()) {
            let Some(name) = words.next() else { continue };
            let before = weights.len();
            for word in words {
                weights.push(number(word)?);
            }
            rows.push((name, weights.len() - before));
        }
        let units = rows.first().map_or(0, |&(_, count)| count);
        let inputs_agree = match self.0.last() {
            Some(below) => rows.len() == below.units + 1,
            None => rows.iter().skip(1).map(|(name, _)| name).eq(features),
        };
        if units == 0 || !inputs_agree || rows.iter().any(|&(_, count)| count != units) {
            refuse!("section [{title}] of the weights does not fit its inputs; fit them again");
        }
        self.0.push(Layer { units, weights });
        Ok(())
    }

    /// The first output for each item.
    pub fn outputs(&self, level: Level, input: &Batch) -> Vec<f32> {
        let last = self.activations(level, input).pop();
        (0..input.len).map(|item| last.as_ref().unwrap_or(input).get(item, 0)).collect()
    }

    /// The output of each layer.
    pub fn activations(&self, level: Level, input: &Batch) -> Vec<Batch> {
        let mut outputs: Vec<Batch> = Vec::new();
        for (depth, layer) in self.0.iter().enumerate() {
            let floor = if depth + 1 < self.0.len() { 0.0 } else { f32::MIN };
            outputs.push(level.run(Apply(layer, outputs.last().unwrap_or(input), floor)));
        }
        outputs
    }

    /// Adds to `gradient` the derivatives by the weights, given the `slopes` by the outputs.
    pub fn backpropagate(
        &self,
        level: Level,
        input: &Batch,
        activations: &[Batch],
        mut slopes: Batch,
        gradient: &mut Self,
    ) {
        for (depth, layer) in self.0.iter().enumerate().rev() {
            let below = if depth == 0 { input } else { &activations[depth - 1] };
            level.run(Correlate(below, &slopes, &mut gradient.0[depth]));
            if depth > 0 {
                let (inputs, units) = (layer.inputs(), layer.units);
                let transposed = (0..units * inputs)
                    .map(|x| layer.weights[(x % inputs + 1) * units + x / inputs]);
                let weights = std::iter::repeat_n(0.0, inputs).chain(transposed).collect();
                slopes = level.run(Apply(&Layer { units: inputs, weights }, &slopes, f32::MIN));
                for (slope, &value) in slopes.blocks.iter_mut().zip(below.blocks.iter()) {
                    *slope = if value > 0.0 { *slope } else { 0.0 };
                }
            }
        }
    }
}

/// The `name = value` lines at the top of a file of weights, and the title and lines of each
/// `[title]` section after them.
#[allow(clippy::type_complexity)]
pub fn sections<'a>(
    lines: &'a [&'a str],
) -> Result<(Vec<(&'a str, &'a str)>, Vec<(&'a str, &'a [&'a str])>)> {
    let mut sections = lines.chunk_by(|_, next| !next.starts_with('[')).peekable();
    let mut constants = Vec::new();
    for line in sections.next_if(|lines| !lines[0].starts_with('[')).unwrap_or_default() {
        match line.split_once(" = ") {
            _ if line.is_empty() || line.starts_with('#') => {}
            Some(constant) => constants.push(constant),
            None => refuse!("unknown line in the weights: {line}"),
        }
    }
    Ok((constants, sections.map(|x| (x[0].trim_matches(['[', ']']), &x[1..])).collect()))
}

/// A number in a file of weights.
pub fn number(word: &str) -> Result<f32> {
    match word.parse::<f32>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ => refuse!("'{word}' in the weights is not a number"),
    }
}

/// Within 0.01 of the binary logarithm, which is all that a feature needs.
#[inline(always)]
pub fn log2(value: f32) -> f32 {
    let fraction = f32::from_bits(value.to_bits() & 0x007f_ffff | 0x3f80_0000) - 1.0;
    ((value.to_bits() >> 23) as i32 - 127) as f32 + fraction * (1.3466 - 0.3466 * fraction)
}

/// The probability that has these log odds.
pub fn logistic(odds: f32) -> f32 {
    1.0 / (1.0 + (-odds).exp())
}

/// A layer's output for a batch, raised to at least a floor.
struct Apply<'a>(&'a Layer, &'a Batch, f32);

impl WithSimd for Apply<'_> {
    type Output = Batch;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Batch {
        let Self(layer, input, floor) = self;
        assert_eq!(layer.inputs(), input.width);
        let (lanes, units) = (Vector::<f32, S>::LANES, layer.units);
        // Two units at a time share each load of the input.
        let second = |first: usize| (first + 1).min(units - 1);
        let mut paired = Vec::with_capacity(layer.weights.len());
        for first in (0..units).step_by(2) {
            paired.extend(layer.weights.chunks(units).map(|row| [row[first], row[second(first)]]));
        }
        let mut output = Batch::zeros(input.len, units);
        let inputs = input.blocks.as_chunks::<BLOCK>().0.chunks_exact(input.width);
        for (block, results) in
            inputs.zip(output.blocks.as_chunks_mut::<BLOCK>().0.chunks_exact_mut(units))
        {
            for (pair, weights) in paired.chunks_exact(input.width + 1).enumerate() {
                for part in 0..BLOCK / (UNROLL * lanes) {
                    let at = part * UNROLL * lanes;
                    let mut sums = [
                        [Vector::splat(simd, weights[0][0]); UNROLL],
                        [Vector::splat(simd, weights[0][1]); UNROLL],
                    ];
                    for row in 0..block.len() {
                        for index in 0..UNROLL {
                            let values = Vector::load(simd, &block[row], at + index * lanes);
                            for unit in 0..2 {
                                let weight = Vector::splat(simd, weights[row + 1][unit]);
                                sums[unit][index] = values.mul_add(weight, sums[unit][index]);
                            }
                        }
                    }
                    for index in 0..UNROLL {
                        sums[0][index]
                            .at_least(floor)
                            .store(&mut results[2 * pair], at + index * lanes);
                        sums[1][index]
                            .at_least(floor)
                            .store(&mut results[second(2 * pair)], at + index * lanes);
                    }
                }
            }
        }
        output
    }
}

/// Adds to each weight the sum, over the items, of its input times its unit's slope.
struct Correlate<'a>(&'a Batch, &'a Batch, &'a mut Layer);

impl WithSimd for Correlate<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(input, slopes, gradient) = self;
        let lanes = Vector::<f32, S>::LANES;
        let mut sums = Aligned::filled(Vector::splat(simd, 0.0), gradient.weights.len());
        let inputs = input.blocks.as_chunks::<BLOCK>().0.chunks_exact(input.width);
        for (block, slopes) in
            inputs.zip(slopes.blocks.as_chunks::<BLOCK>().0.chunks_exact(slopes.width))
        {
            for (row, sums) in sums.chunks_exact_mut(gradient.units).enumerate() {
                let values = if row == 0 { [1.0; BLOCK] } else { block[row - 1] };
                for unit in 0..sums.len() {
                    let mut sum = sums[unit];
                    for part in 0..BLOCK / lanes {
                        let slope = Vector::load(simd, &slopes[unit], part * lanes);
                        sum = Vector::load(simd, &values, part * lanes).mul_add(slope, sum);
                    }
                    sums[unit] = sum;
                }
            }
        }
        for index in 0..sums.len() {
            gradient.weights[index] += sums[index].sum();
        }
    }
}
