//! A small feed-forward network with ReLU units, vectorised over its inputs.

use std::ops::Range;

use crate::Result;
use crate::error::refuse;
use crate::simd::{Aligned, Level, Simd, Vector, WithSimd};

/// Items are stored in blocks of this many.
pub const BLOCK: usize = 48;
/// The vectors of items, and the units, that are in flight at once.
const UNROLL: usize = 3;
const UNITS: usize = 4;

/// One value of each item in a block.
pub type Plane = [f32; BLOCK];

/// Sets the values of some items, which are those of one block, in its planes.
pub type Fill<'a> = &'a mut dyn FnMut(Range<usize>, &mut [Plane]);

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

    pub fn filled(len: usize, width: usize, fill: Fill) -> Self {
        let mut batch = Self::zeros(len, width);
        let blocks = batch.blocks.as_chunks_mut::<BLOCK>().0.chunks_exact_mut(width);
        blocks
            .zip((0..).step_by(BLOCK))
            .for_each(|(x, first)| fill(first..len.min(first + BLOCK), x));
        batch
    }

    pub fn blocks(&self) -> impl Iterator<Item = &[Plane]> {
        self.blocks.as_chunks::<BLOCK>().0.chunks_exact(self.width)
    }

    /// One value of every item.
    #[inline(always)]
    pub fn column(&self, value: usize) -> Vec<f32> {
        let mut column = Vec::with_capacity(self.len.next_multiple_of(BLOCK));
        self.blocks().for_each(|block| column.extend_from_slice(&block[value]));
        column.truncate(self.len);
        column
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

    fn apply(&self, level: Level, input: &Batch, floor: f32) -> Batch {
        assert_eq!(self.inputs(), input.width);
        let mut blocks = input.blocks();
        Batch::filled(input.len, self.units, &mut |items, above| {
            let below = blocks.next().unwrap_or(&[]);
            level.run(Apply { layer: self, below, above, items: items.len(), floor })
        })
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

    /// The outputs for `len` items. Their inputs are asked for block by block, and never stored.
    pub fn apply(&self, level: Level, len: usize, inputs: Fill) -> Batch {
        let (first, last) = (&self.0[0], &self.0[self.0.len() - 1]);
        let widest = self.0.iter().map(|layer| layer.units).fold(first.inputs(), usize::max);
        let mut scratch = Aligned::filled(0.0, 2 * widest * BLOCK);
        Batch::filled(len, last.units, &mut |items, outputs| {
            let (mut below, mut above) = scratch.as_chunks_mut().0.split_at_mut(widest);
            inputs(items.clone(), &mut below[..first.inputs()]);
            for layer in &self.0[..self.0.len() - 1] {
                level.run(Apply { layer, below, above, items: items.len(), floor: 0.0 });
                std::mem::swap(&mut below, &mut above);
            }
            level.run(Apply {
                layer: last,
                below,
                above: outputs,
                items: items.len(),
                floor: f32::MIN,
            });
        })
    }

    /// The first output for each item.
    pub fn outputs(&self, level: Level, input: &Batch) -> Vec<f32> {
        let mut blocks = input.blocks();
        let mut copy =
            |_, planes: &mut [Plane]| planes.copy_from_slice(blocks.next().unwrap_or(&[]));
        self.apply(level, input.len, &mut copy).column(0)
    }

    /// The output of each layer.
    pub fn activations(&self, level: Level, input: &Batch) -> Vec<Batch> {
        let mut outputs: Vec<Batch> = Vec::new();
        for (depth, layer) in self.0.iter().enumerate() {
            let floor = if depth + 1 < self.0.len() { 0.0 } else { f32::MIN };
            outputs.push(layer.apply(level, outputs.last().unwrap_or(input), floor));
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
                slopes = Layer { units: inputs, weights }.apply(level, &slopes, f32::MIN);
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

/// A layer's outputs for the first `items` of a block, raised to at least a `floor`.
struct Apply<'a> {
    layer: &'a Layer,
    below: &'a [Plane],
    above: &'a mut [Plane],
    items: usize,
    floor: f32,
}

impl Apply<'_> {
    /// `COUNT` units from the `first`, for the items from `at`. They share each load of the input.
    #[inline(always)]
    fn tile<S: Simd, const COUNT: usize>(&mut self, simd: S, first: usize, at: usize) {
        let lanes = Vector::<f32, S>::LANES;
        let (biases, weights) = self.layer.weights.split_at(self.layer.units);
        assert!(first + COUNT <= biases.len() && at + UNROLL * lanes <= BLOCK);
        let mut sums = [[Vector::splat(simd, 0.0); UNROLL]; COUNT];
        for unit in 0..COUNT {
            sums[unit] = [Vector::splat(simd, biases[first + unit]); UNROLL];
        }
        for (plane, weights) in self.below.iter().zip(weights.chunks_exact(biases.len())) {
            let mut values = sums[0];
            for index in 0..UNROLL {
                values[index] = Vector::load(simd, plane, at + index * lanes);
            }
            for unit in 0..COUNT {
                let weight = Vector::splat(simd, weights[first + unit]);
                for index in 0..UNROLL {
                    sums[unit][index] = values[index].mul_add(weight, sums[unit][index]);
                }
            }
        }
        let planes = &mut self.above[first..][..COUNT];
        for unit in 0..COUNT {
            for index in 0..UNROLL {
                sums[unit][index].at_least(self.floor).store(&mut planes[unit], at + index * lanes);
            }
        }
    }
}

impl WithSimd for Apply<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (units, step) = (self.layer.units, UNROLL * Vector::<f32, S>::LANES);
        for at in (0..self.items.div_ceil(step)).map(|part| part * step) {
            for tile in 0..units / UNITS {
                self.tile::<S, UNITS>(simd, tile * UNITS, at);
            }
            for unit in units / UNITS * UNITS..units {
                self.tile::<S, 1>(simd, unit, at);
            }
        }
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
        for (block, slopes) in input.blocks().zip(slopes.blocks()) {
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
