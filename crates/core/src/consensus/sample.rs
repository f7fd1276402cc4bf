//! The rows that stand for an alignment, and their weights. Near copies share one vote.

use crate::error::refuse;
use crate::multiple::{extents, span};
use crate::rna::Base;
use crate::{Control, Result};

/// The code of a gap between a row's bases. A, C, G and U are 0 to 3.
pub(super) const INNER_GAP: u8 = 4;
/// The code of an ambiguous base, or of a column beyond the ends of a row: neither says anything.
pub(super) const UNKNOWN: u8 = 5;

/// A fragment folds unlike its whole RNA, so all fragments together weigh at most this share of the
/// whole rows.
const MOST_OF_FRAGMENTS: f32 = 0.25;

/// The rows of an alignment, as codes.
pub struct Rows {
    pub(super) codes: Vec<Vec<u8>>,
    pub(super) width: usize,
    pub(super) is_fragment: Vec<bool>,
}

impl Rows {
    /// Reads rows of equal length, with `-` for gaps.
    pub fn parse(rows: &[String], control: &Control) -> Result<Self> {
        let width = rows.first().map_or(0, String::len);
        if rows.is_empty() || rows.iter().any(|row| row.len() != width) {
            refuse!("an alignment needs rows of equal length");
        }
        let task = || format!("the structure of {} rows of {width} columns", rows.len());
        let bytes = (rows.len() + 8000) * width;
        control.require(bytes as u64, task, "take a part of the alignment")?;
        let mut table = [UNKNOWN; 256];
        for base in Base::all().filter(|base| base.code() < Base::AMBIGUOUS) {
            table[base.letter() as usize] = base.code() as u8;
        }
        table[usize::from(b'-')] = INNER_GAP;
        let codes = |row: &str| {
            let mut codes = Vec::from_iter(row.bytes().map(|x| table[usize::from(x)]));
            let span = span(row);
            codes[..span.start].fill(UNKNOWN);
            codes[span.end..].fill(UNKNOWN);
            codes
        };
        let is_fragment = extents(rows).into_iter().map(|extent| extent.len() < width).collect();
        Ok(Self { codes: rows.iter().map(|row| codes(row)).collect(), width, is_fragment })
    }

    /// At most `most` different rows, the same ones in whatever order the rows are given. Of many,
    /// a row is the more likely to be chosen the more it weighs. No `needed` row is left out for a
    /// copy of itself.
    pub fn chosen(&self, most: usize, needed: impl Fn(usize) -> bool) -> Vec<usize> {
        let has_bases = |&row: &usize| self.codes[row].iter().any(|&code| code < INNER_GAP);
        let mut rows = Vec::from_iter((0..self.codes.len()).filter(has_bases));
        rows.sort_by_key(|&row| (&self.codes[row], !needed(row)));
        rows.dedup_by(|later, kept| self.codes[*later] == self.codes[*kept] && !needed(*later));
        if rows.len() <= most {
            return rows;
        }
        let mut sum = 0.5;
        let weighted = rows.iter().zip(self.weights(&rows)).filter(|&(_, weight)| {
            let before = sum as usize;
            sum += f64::from(weight) * most as f64;
            sum as usize > before
        });
        weighted.map(|(&row, _)| row).take(most).collect()
    }

    /// Weights that sum to 1. In each column, every kind of base has an equal say, which its rows
    /// share (Henikoff and Henikoff 1994). Columns count by how full they are.
    pub(crate) fn weights(&self, rows: &[usize]) -> Vec<f32> {
        let mut shares = vec![[0.0_f32; 6]; self.width];
        for &row in rows {
            shares.iter_mut().zip(&self.codes[row]).for_each(|(x, &code)| x[code as usize] += 1.0);
        }
        for counts in &mut shares {
            let kinds = counts[..4].iter().filter(|&&count| count > 0.0).count() as f32;
            let bases: f32 = counts[..4].iter().sum();
            *counts = counts.map(|count| bases / (count * kinds).max(1.0));
            counts[4..].fill(0.0);
        }
        let weight = |&row: &usize| {
            let codes = &self.codes[row];
            let sum: f32 = shares.iter().zip(codes).map(|(x, &code)| x[code as usize]).sum();
            sum / codes.iter().filter(|&&code| code < INNER_GAP).count().max(1) as f32
        };
        let mut weights = Vec::from_iter(rows.iter().map(weight));
        let mut sums = [0.0; 2];
        rows.iter()
            .zip(&weights)
            .for_each(|(&row, x)| sums[usize::from(self.is_fragment[row])] += x);
        if sums[0] > 0.0 && sums[1] > MOST_OF_FRAGMENTS * sums[0] {
            let fragments = weights.iter_mut().zip(rows).filter(|x| self.is_fragment[*x.1]);
            fragments.for_each(|(weight, _)| *weight *= MOST_OF_FRAGMENTS * sums[0] / sums[1]);
        }
        let total: f32 = weights.iter().sum();
        weights.into_iter().map(|weight| weight / total).collect()
    }
}
