//! The general edit distance of two RNA structures (Jiang, Lin, Ma and Zhang 2002), by the Sankoff
//! engine.
//!
//! If altering a pair costs the mean of breaking and removing it, each end of a pair that is not
//! matched as a whole can pay for itself: half a removal at a gap, and half a break otherwise.
//!
//! The result is exact, though most cells are never visited. If the two ends of a pair could be
//! edited independently, the problem would be plain sequence alignment. Its cost through a cell is
//! a lower bound on the real cost, and cells whose bound is too high are left out.

use super::Folded;
use crate::dp::Band;
use crate::dp::sankoff::{Gaps, Problem, Solution, arc_matches};
use crate::error::refuse;
use crate::{Control, Result};

/// The cost of an alignment that does not exist.
const FAR: i32 = 1 << 29;

/// The costs of the edit operations; none is negative.
#[derive(Debug, Clone, Copy)]
pub struct EditCosts {
    /// Changing a base that is not in a matched pair.
    pub base_mismatch: f64,
    /// Deleting an unpaired base.
    pub base_deletion: f64,
    /// Changing both bases of a matched pair; one costs half.
    pub arc_mismatch: f64,
    /// Breaking a pair, and keeping its bases.
    pub arc_breaking: f64,
    /// Deleting a pair with both its bases.
    pub arc_removing: f64,
}

/// The costs of single bases, in whole numbers.
struct Costs<'a> {
    rnas: [Folded<'a>; 2],
    /// For each base: 0 if it is unpaired, 1 if it opens a pair, 2 if it closes one.
    roles: [Vec<u8>; 2],
    gaps: [Vec<i32>; 2],
    mismatch: i32,
    half_arc_mismatch: i32,
    half_break: i32,
}

impl EditCosts {
    /// The distance of two RNAs whose pairs are those of nested structures, and an alignment of it.
    pub fn align(
        &self,
        rnas: [Folded; 2],
        band: &Band,
        control: &Control,
    ) -> Result<(f64, Solution)> {
        band.require(16, control)?;
        let halves =
            [self.arc_mismatch, self.arc_breaking, self.arc_removing].map(|cost| cost / 2.0);
        let all = [self.base_mismatch, self.base_deletion, halves[0], halves[1], halves[2]];
        let unit = unit(all)?;
        let [mismatch, deletion, half_arc_mismatch, half_break, half_removal] =
            all.map(|x| (x * unit).round() as i32);
        let (n, m) = band.lengths();
        if all.iter().any(|x| 3.0 * x * unit * (n + m) as f64 >= f64::from(FAR)) {
            refuse!("the costs are too finely graded for {n} and {m} bases; round them");
        }
        let roles = rnas.map(|rna| {
            let mut roles = vec![0; rna.bases.len()];
            rna.pairs.pairs().iter().for_each(|pair| (roles[pair.i], roles[pair.j]) = (1, 2));
            roles
        });
        let gap = |role: &u8| if *role == 0 { deletion } else { half_removal };
        let gaps = roles.each_ref().map(|roles| roles.iter().map(gap).collect());
        let costs = Costs { rnas, roles, gaps, mismatch, half_arc_mismatch, half_break };

        let through = costs.lower_bounds(band, control)?;
        let (least, mut slack) = (through[band.index(0, 0)], deletion.max(half_removal).max(1));
        let mut limit = least;
        loop {
            let solution = costs.solve(band, &through, limit, control)?;
            if -solution.score <= limit + 1 {
                return Ok((f64::from(-solution.score) / unit, solution));
            }
            slack = slack.saturating_mul(4);
            limit = least.saturating_add(slack).min(-solution.score - 1);
        }
    }
}

/// The smallest factor of the form 2^a 5^b that makes all costs whole numbers, which the engine
/// needs.
fn unit(costs: [f64; 5]) -> Result<f64> {
    let largest = costs.into_iter().fold(0.0, f64::max);
    let mut units: Vec<f64> =
        (-9..16).flat_map(|a| (-9..9).map(move |b| 2_f64.powi(a) * 5_f64.powi(b))).collect();
    units.sort_by(f64::total_cmp);
    let whole = |x: f64| (x - x.round()).abs() <= 1e-9 * x;
    match units.into_iter().find(|unit| costs.iter().all(|cost| whole(cost * unit))) {
        Some(unit) if largest * unit <= 1e6 && costs.iter().all(|&cost| cost >= 0.0) => Ok(unit),
        _ => refuse!("the costs are too finely graded; round them to three decimals"),
    }
}

impl Costs<'_> {
    #[inline]
    fn differ(&self, i: usize, k: usize) -> i32 {
        i32::from(!self.rnas[0].bases[i].matches(self.rnas[1].bases[k]))
    }

    /// Matching two bases that are not the ends of matched pairs.
    #[inline]
    fn single(&self, i: usize, k: usize) -> i32 {
        let paired = i32::from(self.roles[0][i] != 0) + i32::from(self.roles[1][k] != 0);
        self.differ(i, k) * self.mismatch + paired * self.half_break
    }

    /// The least that matching two bases can cost.
    #[inline]
    fn at_best(&self, i: usize, k: usize) -> i32 {
        let alike = self.roles[0][i] != 0 && self.roles[0][i] == self.roles[1][k];
        self.single(i, k).min(if alike { self.differ(i, k) * self.half_arc_mismatch } else { FAR })
    }

    /// For each cell of the band, the least cost of an alignment through it, by [`Self::at_best`].
    fn lower_bounds(&self, band: &Band, control: &Control) -> Result<Vec<i32>> {
        let ((n, m), [gap_a, gap_b]) = (band.lengths(), &self.gaps);
        let mut through = vec![FAR; band.table_size()];
        let (mut last, mut row) = (vec![FAR; m + 1], vec![FAR; m + 1]);
        for i in 0..=n {
            control.check_row(i)?;
            row.fill(FAR);
            let (columns, mut left) = (band.row(i), FAR);
            for k in columns.clone() {
                let mut cost = if (i, k) == (0, 0) {
                    0
                } else if i > 0 {
                    last[k] + gap_a[i - 1]
                } else {
                    FAR
                };
                if k > 0 {
                    let matched =
                        if i > 0 { last[k - 1] + self.at_best(i - 1, k - 1) } else { FAR };
                    cost = cost.min(matched).min(left + gap_b[k - 1]);
                }
                (row[k], left) = (cost, cost);
            }
            through[band.indices(i, columns.clone())].copy_from_slice(&row[columns]);
            std::mem::swap(&mut last, &mut row);
        }
        for i in (0..=n).rev() {
            control.check_row(i)?;
            row.fill(FAR);
            let mut right = FAR;
            for k in band.row(i).rev() {
                let mut cost = if (i, k) == (n, m) {
                    0
                } else if i < n {
                    last[k] + gap_a[i]
                } else {
                    FAR
                };
                if k < m {
                    let matched = if i < n { last[k + 1] + self.at_best(i, k) } else { FAR };
                    cost = cost.min(matched).min(right + gap_b[k]);
                }
                (row[k], right) = (cost, cost);
                through[band.index(i, k)] += cost;
            }
            std::mem::swap(&mut last, &mut row);
        }
        Ok(through)
    }

    /// An alignment at least as good as any through the cells whose bound is `limit` or less.
    fn solve(
        &self,
        band: &Band,
        through: &[i32],
        limit: i32,
        control: &Control,
    ) -> Result<Solution> {
        let open = |i: usize, k: usize| through[band.index(i, k)] <= limit;
        let narrow = band.narrowed(open);
        let plausible = |i: usize, k: usize| open(i, k) && open(i + 1, k + 1);
        let arc_matches = arc_matches(
            self.rnas.map(|rna| rna.pairs),
            &narrow,
            control,
            plausible,
            |(_, p), (_, q)| {
                Some(-(self.differ(p.i, q.i) + self.differ(p.j, q.j)) * self.half_arc_mismatch)
            },
        )?;
        let extend = self.gaps.each_ref().map(|all| all.iter().map(|x| -x).collect());
        let matches = narrow.tabulate(|i, k| -self.single(i, k));
        Problem { arc_matches, ..Problem::new(&narrow, matches, Gaps { open: 0, extend }) }
            .solve(control)
    }
}
