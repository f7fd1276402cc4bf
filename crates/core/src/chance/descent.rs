//! The null model of covariation: columns that descend along the same tree, but each by itself.
//!
//! A column changes at its own rate and towards its own bases (Felsenstein 1981). The chance that it
//! would then fit another column as well as it does is summed exactly over all histories, so no
//! alignment has to be simulated.

/// The rates that a column may have, as multiples of the mean.
const RATES: [f64; 8] = [0.05, 0.15, 0.35, 0.7, 1.2, 2.0, 3.5, 7.0];
/// Each base counts this much more often in a column than it is seen there.
const PRIOR_COUNT: f64 = 0.25;

/// A rooted binary tree, whose leaves are the rows.
#[derive(Debug, Clone, Copy)]
pub struct Descent<'a> {
    /// The two children of each inner node, which come before it. The leaves come first.
    pub merges: &'a [[usize; 2]],
    /// For each node, the substitutions that a mean column has on the branch above it.
    pub lengths: &'a [f32],
}

/// How one column changes.
#[derive(Debug, Clone, PartialEq)]
pub struct Drift {
    /// The share of each base. A base that is drawn anew is drawn from these.
    pub shares: [f64; 4],
    /// For each node, the chance that the base is not drawn anew on the branch above it.
    pub kept: Vec<f64>,
}

impl Descent<'_> {
    /// For each of [`RATES`], [`Drift::kept`].
    pub fn rates(&self) -> Vec<Vec<f64>> {
        let kept = |rate: f64, length: f32| (-rate * f64::from(length) * 4.0 / 3.0).exp();
        RATES.iter().map(|&rate| self.lengths.iter().map(|&x| kept(rate, x)).collect()).collect()
    }

    /// The drift, with one of these `rates`, that best explains the `codes` of a column. Codes above
    /// 3 are unknown.
    pub fn fitted(&self, codes: &[u8], rates: &[Vec<f64>]) -> Drift {
        let mut counts = [PRIOR_COUNT; 4];
        codes.iter().filter(|&&code| code < 4).for_each(|&code| counts[code as usize] += 1.0);
        // A base that many rows have inherited was drawn far fewer times than it is seen.
        let counts = counts.map(|count| if count > 1.0 { count.sqrt() } else { count });
        let shares = counts.map(|count| count / counts.iter().sum::<f64>());
        let leaf =
            |&code: &u8| std::array::from_fn(|base| f64::from(code > 3 || code == base as u8));
        let mut below: Vec<[f64; 4]> = codes.iter().map(leaf).collect();
        let mut log_likelihood = |kept: &[f64]| {
            let mut log_scale = 0.0;
            below.truncate(codes.len());
            for children in self.merges {
                let [a, b] = children.map(|child| above(below[child], kept[child], shares));
                let mut both: [f64; 4] = std::array::from_fn(|base| a[base] * b[base]);
                if both.iter().sum::<f64>() < 1e-100 {
                    (both, log_scale) = (both.map(|x| x * 1e100), log_scale - 1e100_f64.ln());
                }
                below.push(both);
            }
            log_scale + above(below[below.len() - 1], 0.0, shares)[0].ln()
        };
        let scored = rates.iter().map(|kept| (log_likelihood(kept), kept));
        let best = scored.max_by(|x, y| x.0.total_cmp(&y.0)).expect("there are rates");
        Drift { shares, kept: best.1.clone() }
    }

    /// The chance that a column with this `drift` varies among the rows whose `codes` are known.
    pub fn chance_of_change(&self, drift: &Drift, codes: &[u8]) -> f64 {
        let all_have = |base: usize| {
            let costs = |&code: &u8| std::array::from_fn(|x| u8::from(code < 4 && x != base));
            self.chance_of_cost(drift, &Vec::from_iter(codes.iter().map(costs)), 0)
        };
        1.0 - (0..4).map(all_have).sum::<f64>()
    }

    /// The chance that a column with this `drift` has a total cost of `most` or less, if each row
    /// has these `costs` for the four bases.
    pub fn chance_of_cost(&self, drift: &Drift, costs: &[[u8; 4]], most: usize) -> f64 {
        // For each node, by the cost of its leaves and then by the base above its branch, the chance.
        let mut chances: Vec<[f64; 4]> = Vec::with_capacity(16 * costs.len());
        let mut starts = vec![0];
        for node in 0..costs.len() + self.merges.len() {
            let start = chances.len();
            if let Some(costs) = costs.get(node) {
                let highest = most.min(costs.iter().copied().max().unwrap_or(0).into());
                chances.extend(
                    (0..=highest).map(|cost| costs.map(|x| f64::from(usize::from(x) == cost))),
                );
            } else {
                let [a, b] = self.merges[node - costs.len()].map(|x| starts[x]..starts[x + 1]);
                chances.resize(start + (a.len() + b.len() - 1).min(most + 1), [0.0; 4]);
                let (known, sums) = chances.split_at_mut(start);
                for (cost, x) in known[a].iter().enumerate() {
                    for (sum, y) in sums[cost..].iter_mut().zip(&known[b.clone()]) {
                        *sum = std::array::from_fn(|base| sum[base] + x[base] * y[base]);
                    }
                }
            }
            let kept = if node + 2 == 2 * costs.len() { 0.0 } else { drift.kept[node] };
            chances[start..].iter_mut().for_each(|x| *x = above(*x, kept, drift.shares));
            starts.push(chances.len());
        }
        chances[starts[starts.len() - 2]..].iter().map(|x| x[0]).sum::<f64>().min(1.0)
    }
}

/// Chances by the base above a branch, from those by the base below it.
#[inline]
fn above(below: [f64; 4], kept: f64, shares: [f64; 4]) -> [f64; 4] {
    let drawn = (1.0 - kept) * (0..4).map(|base| shares[base] * below[base]).sum::<f64>();
    below.map(|chance| kept * chance + drawn)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chance::Random;

    #[test]
    fn the_chance_of_a_cost_is_the_sum_over_all_histories() {
        let mut random = Random::new(1);
        for merges in [[[0, 1], [2, 3], [4, 5]], [[3, 1], [4, 0], [2, 5]]] {
            let tree = Descent { merges: &merges, lengths: &[0.1; 7] };
            let kept = Vec::from_iter((0..7).map(|_| random.below(100) as f64 / 100.0));
            let drift = Drift { shares: [0.1, 0.2, 0.3, 0.4], kept };
            let costs = [(); 4].map(|()| [(); 4].map(|()| random.below(4) as u8));
            let mut by_cost = [0.0; 13];
            for history in 0..1_usize << 14 {
                let base = |node: usize| history >> (2 * node) & 3;
                let mut chance = drift.shares[base(6)];
                for (children, parent) in merges.iter().zip(4..) {
                    for &child in children {
                        let (kept, same) = (drift.kept[child], base(child) == base(parent));
                        chance *= kept * f64::from(same) + (1.0 - kept) * drift.shares[base(child)];
                    }
                }
                by_cost[(0..4).map(|row| costs[row][base(row)] as usize).sum::<usize>()] += chance;
            }
            for most in 0..13 {
                let expected: f64 = by_cost[..=most].iter().sum();
                assert!((tree.chance_of_cost(&drift, &costs, most) - expected).abs() < 1e-12);
            }
        }
    }
}
