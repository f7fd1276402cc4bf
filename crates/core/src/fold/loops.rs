//! The weight of one loop at a time. The partition function of one RNA sums whole rows of loops
//! instead; this serves the fold of an alignment, which has few pairs.

use super::model::{
    EnergyModel, Factors, MAX_LOOP, NO_BASE, SMALL_LOOPS, side_3, side_5, strand_3, strand_5,
};
use crate::rna::Base;

/// The loops of one RNA. Every pair that is asked about must be one that its bases can form.
pub(super) struct Loops<'a> {
    model: &'a EnergyModel,
    bases: &'a [Base],
    /// The code of base `i` is at `i + 1`, between two codes for no base.
    codes: Vec<usize>,
}

impl<'a> Loops<'a> {
    pub fn new(model: &'a EnergyModel, bases: &'a [Base]) -> Self {
        let codes = [NO_BASE].into_iter().chain(bases.iter().map(|x| x.code())).chain([NO_BASE]);
        Self { model, bases, codes: codes.collect() }
    }

    #[inline]
    fn inner(&self, i: usize, j: usize) -> &Factors {
        let codes = &self.codes;
        &self.model.inner_side[side_5(codes[i + 1], codes[i + 2])][side_3(codes[j + 1], codes[j])]
    }

    #[inline]
    fn outer(&self, i: usize, j: usize) -> &Factors {
        let codes = &self.codes;
        &self.model.outer_side[side_5(codes[i + 1], codes[i])][side_3(codes[j + 1], codes[j + 2])]
    }

    /// The weights of a pair that closes a hairpin, closes a multiloop, branches from a multiloop,
    /// and lies in no loop.
    #[inline]
    pub fn of_pair(&self, i: usize, j: usize) -> [f32; 4] {
        let (inner, outer) = (self.inner(i, j), self.outer(i, j));
        let hairpin = match j - i - 1 {
            ..=6 => self.model.short_hairpin(&self.bases[i..=j], inner),
            length => self.model.hairpin_of_length(length) * inner.terminal,
        };
        [hairpin, inner.multi, outer.multi, outer.terminal]
    }

    /// The weight of the stack, bulge or interior loop between a pair and one within it. A loop
    /// that is too large for the model counts as the largest.
    #[inline]
    pub fn between(&self, (i, j): (usize, usize), (k, l): (usize, usize)) -> f32 {
        let (model, codes, shape) = (self.model, &self.codes[1..], (k - i - 1, j - l - 1));
        let (short, long) = (shape.0.min(shape.1), shape.0.max(shape.1).min(MAX_LOOP));
        if long == 0 {
            let row = model.small_loops[0].row(strand_5(codes[i], &[], codes[k]));
            return row[strand_3(codes[l], &[], codes[j])];
        }
        if long <= 2
            && let Some(small) = SMALL_LOOPS.iter().position(|&x| x == shape)
        {
            let row = model.small_loops[small].row(strand_5(codes[i], &codes[i + 1..k], codes[k]));
            return row[strand_3(codes[l], &codes[l + 1..j], codes[j])];
        }
        let (inner, outer, table) = (self.inner(i, j), self.outer(k, l), &model.by_longer_strand);
        match (short, long) {
            (0, _) => table[long][0] * inner.bulge * outer.bulge,
            (1, _) => table[long.min(MAX_LOOP - 1)][1] * inner.one_by_n * outer.one_by_n,
            (2, 3) => model.two_by_three * inner.two_by_three * outer.two_by_three,
            _ => {
                let size = table[(short + long).min(MAX_LOOP) - 2][3];
                let asymmetry = if long > short { table[long - short + 2][2] } else { 1.0 };
                size * asymmetry * inner.generic * outer.generic
            }
        }
    }
}
