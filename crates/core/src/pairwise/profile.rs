//! GASSP and LASSP (Dan 2019, chapter 3): sequence alignment in which each base also carries the
//! probability `u` that it is unpaired. With linear gap scores,
//!
//! ```text
//! M(i,k) = max(M(i-1,k-1) + sigma(i,k), M(i-1,k) + gap(i), M(i,k-1) + gap(k))
//! GASSP:   sigma = (match or mismatch) + match * ratio * (1 - |u - u'|)
//! LASSP:   sigma = (match or mismatch) * sqrt(u u') - length penalty,  gap = gap * u - length penalty
//! ```
//!
//! Time is linear in the band. A path takes a byte a cell; the score alone takes one row.

use crate::dp::{Band, Mode, Path, Step};
use crate::error::refuse;
use crate::rna::Base;
use crate::{Control, Result};

/// A sequence with the probability that each base is unpaired.
#[derive(Debug, Clone, Copy)]
pub struct Profile<'a> {
    pub(crate) bases: &'a [Base],
    pub(crate) unpaired: &'a [f64],
}

impl<'a> Profile<'a> {
    /// Checks that there is one probability for each base.
    pub fn new(bases: &'a [Base], unpaired: &'a [f64]) -> Result<Self> {
        if unpaired.len() != bases.len() {
            refuse!(
                "there are {} unpaired probabilities for {} bases",
                unpaired.len(),
                bases.len()
            );
        }
        if let Some(i) = unpaired.iter().position(|p| !(0.0..=1.0).contains(p)) {
            let (p, at) = (unpaired[i], i + 1);
            refuse!("the unpaired probability {p} at position {at} is not between 0 and 1");
        }
        Ok(Self { bases, unpaired })
    }
}

/// How structure enters the score.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Flavour {
    /// Rewards bases that are equally unpaired, by `ratio` times the match score.
    Gassp {
        /// The weight of structure.
        ratio: f64,
    },
    /// Counts bases as far as they are unpaired.
    Lassp {
        /// Subtracted for every column.
        length_penalty: f64,
    },
}

/// The scores of GASSP or LASSP.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ProfileScoring {
    /// Two equal bases.
    pub matched: f64,
    /// Two others.
    pub mismatched: f64,
    /// A base that faces a gap.
    pub gap: f64,
    /// The method.
    pub flavour: Flavour,
}

impl ProfileScoring {
    /// The best score, in memory linear in the lengths.
    pub fn score(
        &self,
        rnas: [Profile; 2],
        band: &Band,
        mode: Mode,
        control: &Control,
    ) -> Result<f64> {
        Ok(self.fill(rnas, band, mode, control, |_, _| {})?.0)
    }

    /// The best score and its path.
    pub fn align(
        &self,
        rnas: [Profile; 2],
        band: &Band,
        mode: Mode,
        control: &Control,
    ) -> Result<(f64, Path)> {
        band.require(1, control)?;
        let mut arrivals = vec![None; band.table_size()];
        let (score, (mut i, mut k)) =
            self.fill(rnas, band, mode, control, |cell, step| arrivals[cell] = step)?;
        let mut steps = Vec::new();
        while let Some(step) = arrivals[band.index(i, k)] {
            steps.push(step);
            (i, k) = (i - step.advance().0, k - step.advance().1);
        }
        steps.reverse();
        Ok((score, Path { start: (i, k), steps }))
    }

    /// The best score and the cell where it ends; tells `arrive` the best step into every cell.
    fn fill(
        &self,
        [a, b]: [Profile; 2],
        band: &Band,
        mode: Mode,
        control: &Control,
        mut arrive: impl FnMut(usize, Option<Step>),
    ) -> Result<(f64, (usize, usize))> {
        let gap = |unpaired: f64| match self.flavour {
            Flavour::Gassp { .. } => self.gap,
            Flavour::Lassp { length_penalty } => self.gap * unpaired - length_penalty,
        };
        let sigma = |i: usize, k: usize| {
            let bases = if a.bases[i].matches(b.bases[k]) { self.matched } else { self.mismatched };
            let (u, v) = (a.unpaired[i], b.unpaired[k]);
            match self.flavour {
                Flavour::Gassp { ratio } => bases + self.matched * ratio * (1.0 - (u - v).abs()),
                Flavour::Lassp { length_penalty } => bases * (u * v).sqrt() - length_penalty,
            }
        };
        let mut row = vec![f64::NEG_INFINITY; b.bases.len() + 1];
        let mut best = (f64::NEG_INFINITY, (0, 0));
        for i in 0..=a.bases.len() {
            control.check_row(i)?;
            let (columns, starts) = (band.row(i), band.starts(mode, i));
            let mut left = f64::NEG_INFINITY;
            let mut diagonal = match columns.start.checked_sub(1) {
                Some(before) => std::mem::replace(&mut row[before], left),
                None => left,
            };
            for k in columns {
                let mut cell = (if starts.contains(&k) { 0.0 } else { f64::NEG_INFINITY }, None);
                let mut offer = |score: f64, step| {
                    cell = if score > cell.0 { (score, Some(step)) } else { cell };
                };
                if i > 0 && k > 0 {
                    offer(diagonal + sigma(i - 1, k - 1), Step::Match);
                }
                if i > 0 {
                    offer(row[k] + gap(a.unpaired[i - 1]), Step::OnlyA);
                }
                if k > 0 {
                    offer(left + gap(b.unpaired[k - 1]), Step::OnlyB);
                }
                arrive(band.index(i, k), cell.1);
                (diagonal, left) = (row[k], cell.0);
                row[k] = cell.0;
            }
            for k in band.ends(mode, i) {
                best = if row[k] > best.0 { (row[k], (i, k)) } else { best };
            }
        }
        Ok(best)
    }
}
