//! How alike a finished alignment shows two RNAs to be.

use super::Folded;
use crate::dp::{Path, Step};

/// The number of conserved bases in each RNA, from 0 to its length.
///
/// A matched column counts up to one half for equal bases, and up to one half for equal structure:
/// the Bhattacharyya coefficient of the two bases' distributions over partner columns and being
/// unpaired. It is weighted by its `confidence`, if there is one.
pub fn conserved_bases(rnas: [Folded; 2], path: &Path, confidence: Option<&[f32]>) -> f64 {
    let [a, b] = rnas.map(|rna| rna.pairs);
    let mut partners = vec![None; a.length()];
    path.matches().for_each(|(i, k)| partners[i] = Some(k));
    // By base: what the pairs of each RNA add up to, and for A, what they share with B's.
    let (mut paired, mut shared) = ([a, b].map(|x| vec![0.0; x.length()]), vec![0.0; a.length()]);
    for (pairs, sums) in [a, b].into_iter().zip(&mut paired) {
        pairs
            .pairs()
            .iter()
            .for_each(|pair| [pair.i, pair.j].into_iter().for_each(|x| sums[x] += pair.p));
    }
    for pair in a.pairs() {
        if let Some((k, l)) = partners[pair.i].zip(partners[pair.j]) {
            let others = b.pairs()[b.opening_at(k)].iter();
            let both =
                (pair.p * others.map(|x| if x.j == l { x.p } else { 0.0 }).sum::<f64>()).sqrt();
            [pair.i, pair.j].into_iter().for_each(|x| shared[x] += both);
        }
    }
    let matched = path.columns().enumerate().filter(|(_, column)| column.2 == Step::Match);
    let conserved = matched.map(|(column, (i, k, _))| {
        let sequence = f64::from(rnas[0].bases[i].matches(rnas[1].bases[k]));
        let unpaired = (1.0 - paired[0][i]).max(0.0) * (1.0 - paired[1][k]).max(0.0);
        let structure = (shared[i] + unpaired.sqrt()).min(1.0);
        confidence.map_or(1.0, |all| all[column].into()) * (sequence + structure) / 2.0
    });
    conserved.fold(0.0, |sum, term| sum + term)
}
