//! A seed grows into a candidate motif, by learning from the RNAs that fit it best.
//!
//! Each RNA keeps the score that it had before the profile learnt from it, and the seed's own RNA
//! has none. So the evidence for a motif is how well it predicts RNAs that it has not seen.

use std::ops::Range;

use super::pool::Pool;
use super::profile::Profile;
use super::seeds::Seed;
use crate::{Control, Result};

/// How many RNAs the profile learns from in each round.
const ROUNDS: [usize; 6] = [1, 1, 2, 4, 8, 16];
/// After the first scan, only this many RNAs are scanned again.
const SHORTLIST: usize = 96;
/// Growth stops once the evidence has fallen this far below its best.
const PATIENCE: f64 = 2.0;

#[derive(Debug, Clone)]
pub(super) struct Candidate {
    pub profile: Profile,
    /// The log likelihood ratio of some RNAs having the motif, against none.
    pub evidence: f64,
    /// The stretches of the RNAs that the profile was made from.
    pub taught_by: Vec<(usize, Range<usize>)>,
}

pub(super) fn grown(seed: &Seed, pool: &Pool, control: &Control) -> Result<Candidate> {
    let (mut profile, mut taught_by) = (seed.profile.clone(), Vec::from_iter(seed.origin.clone()));
    let mut open: Vec<usize> = (0..pool.rnas.len()).collect();
    open.retain(|&rna| taught_by.iter().all(|own| own.0 != rna));
    let (mut settled, mut best) = (Vec::new(), None::<Candidate>);
    for count in ROUNDS.into_iter().chain([0]) {
        let columns = profile.columns();
        let mut scored: Vec<_> =
            pool.log_odds(&columns, &open, control)?.into_iter().zip(open).collect();
        scored.sort_by(|x, y| y.0.total_cmp(&x.0));
        let (evidence, _) = mixture(settled.iter().copied().chain(scored.iter().map(|x| x.0)));
        match &best {
            Some(best) if evidence < best.evidence - PATIENCE => break,
            Some(best) if evidence <= best.evidence => {}
            _ => {
                best = Some(Candidate {
                    profile: profile.clone(),
                    evidence,
                    taught_by: taught_by.clone(),
                })
            }
        }
        let count = scored.iter().take(count).take_while(|x| x.0 > 0.0).count();
        if count == 0 {
            break;
        }
        for (placement, _) in scored[..count].iter().filter_map(|x| pool.place(&columns, x.1)) {
            profile.add(pool.rnas[placement.rna], &placement);
            taught_by.push((placement.rna, placement.span()));
        }
        let shortlist = count..scored.len().min(count + SHORTLIST);
        settled.extend(scored[..count].iter().chain(&scored[shortlist.end..]).map(|x| x.0));
        open = scored[shortlist].iter().map(|x| x.1).collect();
    }
    Ok(best.expect("the first round always gives a candidate"))
}

/// From the log odds of each RNA: the log likelihood ratio of the likeliest share of RNAs having the
/// motif, and that share.
pub(super) fn mixture(log_odds: impl Iterator<Item = f64>) -> (f64, f64) {
    let gains: Vec<f64> = log_odds.map(f64::exp_m1).collect();
    // The likelihood is concave in the share, so its slope can be bisected.
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..20 {
        let share = (low + high) / 2.0;
        let slope: f64 = gains.iter().map(|gain| gain / (1.0 + share * gain)).sum();
        *(if slope > 0.0 { &mut low } else { &mut high }) = share;
    }
    (gains.iter().map(|gain| (low * gain).ln_1p()).sum(), low)
}
