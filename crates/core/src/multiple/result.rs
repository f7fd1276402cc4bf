//! A finished alignment of a family, as users see it.

use std::collections::HashSet;
use std::ops::Range;

use super::library::Library;
use super::outliers::Misfits;
use super::{Aligned, Family, Tree, consensus_sequence, strands, support};
use crate::dp::Path;
use crate::pairwise::{Method, conserved_bases, rounded};
use crate::rna::{Base, Structure};
use crate::{Control, Result};

/// The most pairs of rows over which scores are averaged.
const SCORED_PAIRS: usize = 45;

/// Rows, and what they have in common.
#[derive(Debug, Clone, PartialEq)]
pub struct FamilyAlignment {
    /// All bases of each RNA, with `-` for gaps.
    pub rows: Vec<String>,
    /// Under `mulora`, the consensus structure, as a dot-bracket string.
    pub structure: Option<String>,
    /// The consensus sequence.
    pub consensus: String,
    /// Under `sankoff` and `gassp`, that of the last merge; otherwise the mean of
    /// [`conserved_bases`] over pairs of rows.
    pub score: f64,
    /// The mean of [`crate::pairwise::Alignment::normalized_score`] over pairs of rows.
    pub normalized_score: f64,
    /// Under `posterior`, for each column, the mean probability that a base in it has the right
    /// partner, or rightly none, in another row.
    pub confidence: Option<Vec<f64>>,
    /// Under `mulora`, for each column, the share of pairs whose local alignments confirm it.
    pub conservation: Option<Vec<f64>>,
    /// Under `mulora`, the stretches of each RNA that most of its local alignments leave out.
    pub exclusions: Vec<Vec<Range<usize>>>,
    /// The order of the merges.
    pub tree: Tree,
    /// Under `posterior`, the probability that a base has the right partner, or rightly none, in
    /// another row: for each row and column; `None` for a gap.
    pub row_confidence: Option<Vec<Vec<Option<f64>>>>,
    /// Under `posterior`, the rows that do not seem to belong.
    pub outliers: Vec<usize>,
    /// The rows whose reverse complements are worth a look.
    pub doubtful: Vec<usize>,
}

impl Family<'_> {
    pub(super) fn result(
        &self,
        aligned: Aligned,
        method: Method,
        control: &Control,
    ) -> Result<FamilyAlignment> {
        let Misfits { outliers, mut doubtful } = self.misfits(&aligned);
        let groups = self.groups();
        let bases = Vec::from_iter(self.rnas.iter().map(|rna| rna.bases));
        doubtful.extend(strands::doubtful_by_words(&bases, |rna| groups[rna].is_some()));
        doubtful.sort_unstable();
        doubtful.dedup();
        // An excerpt is on the strand of its host.
        let excerpts = HashSet::<_>::from_iter(aligned.fragments.excerpts.iter().map(|x| x.rna));
        doubtful.retain(|rna| !excerpts.contains(rna));
        let Aligned { ref block, tree, score: last_score, scored, ref direct, support, .. } =
            aligned;
        let (columns, mut rows) =
            (block.by_rna(self.rnas.len()), vec![String::new(); self.rnas.len()]);
        for row in &block.rows {
            let letters = row.spread(self.rnas[row.rna].bases, block.width);
            rows[row.rna] =
                letters.into_iter().map(|base| base.map_or('-', Base::letter)).collect();
        }
        let row_confidence = matches!(method, Method::Posterior(_))
            .then(|| support::row_confidence(&columns, block.width, &support));
        let confidence =
            row_confidence.as_ref().map(|rows| support::column_confidence(rows, block.width));
        let (mut conservation, mut exclusions) = (None, vec![Vec::new(); rows.len()]);
        let (pairs, consensus) = if let Method::Mulora(options) = method {
            exclusions = left_out(&columns, direct, options.scoring.least_exclusion);
            let factors = conservation.insert(conservation_factors(&columns, block.width, direct));
            let conserved = |column: usize| factors[column] >= options.min_conservation;
            // Unrelated RNAs have local alignments too, and by chance some of those agree.
            let related = direct.edges.iter().filter(|edges| edges.related).count() as f64;
            let pairs = if related >= options.min_conservation * direct.pairs.len() as f64 {
                self.significant_pairs(block, options.scoring.min_probability, conserved, control)?
            } else {
                Vec::new()
            };
            (Some(pairs), consensus_sequence(&rows, options.min_frequency, conserved))
        } else {
            (None, consensus_sequence(&rows, 0.5, |_| true))
        };

        let scored = scored.iter().step_by(scored.len().div_ceil(SCORED_PAIRS).max(1));
        let (mut conserved, mut normalized, count) = (0.0, 0.0, scored.len().max(1) as f64);
        for &(a, b) in scored {
            let used = |x: &usize| rows[a].as_bytes()[*x] != b'-' || rows[b].as_bytes()[*x] != b'-';
            let own = confidence
                .as_ref()
                .map(|all| Vec::from_iter((0..block.width).filter(used).map(|x| all[x] as f32)));
            let path = Path::from_rows(&rows[a], &rows[b], (0, 0))?;
            let bases =
                conserved_bases([a, b].map(|rna| self.rnas[rna].folded()), &path, own.as_deref());
            conserved += bases / count;
            normalized += 2.0 * bases / (columns[a].len() + columns[b].len()) as f64 / count;
        }
        Ok(FamilyAlignment {
            structure: pairs.map(|pairs| Structure::dot_bracket(block.width, pairs)),
            score: if let Method::Sankoff(..) | Method::Profile(_) = method {
                last_score
            } else {
                rounded(conserved)
            },
            normalized_score: rounded(normalized),
            rows,
            consensus,
            confidence,
            conservation,
            exclusions,
            tree,
            row_confidence,
            outliers,
            doubtful,
        })
    }
}

/// Each edge that the alignment keeps, as two RNAs with a base of each.
fn confirmed<'a>(
    columns: &'a [&[u32]],
    direct: &'a Library,
) -> impl Iterator<Item = [(usize, usize); 2]> + 'a {
    let all = direct.pairs.iter().zip(&direct.edges);
    let all = all.flat_map(|(&(a, b), edges)| {
        let aligned = edges.matches().filter(|x| x.p >= edges.least_aligned);
        aligned.map(move |x| [(a, x.i as usize), (b, x.k as usize)])
    });
    all.filter(|&[(a, i), (b, k)]| columns[a][i] == columns[b][k])
}

/// For each column, the share of the compared pairs whose local alignments also match their bases
/// in it (Otto 2005, equation 3.11).
fn conservation_factors(columns: &[&[u32]], width: usize, direct: &Library) -> Vec<f64> {
    let mut counts = vec![0_u32; width];
    confirmed(columns, direct).for_each(|[(a, i), _]| counts[columns[a][i] as usize] += 1);
    counts
        .into_iter()
        .map(|count| rounded(f64::from(count) / direct.pairs.len().max(1) as f64))
        .collect()
}

/// For each RNA, the stretches at an end, or of `least` bases or more, in which under a third of its
/// partners confirm each base.
fn left_out(columns: &[&[u32]], direct: &Library, least: usize) -> Vec<Vec<Range<usize>>> {
    let mut votes: Vec<Vec<usize>> = columns.iter().map(|bases| vec![0; bases.len()]).collect();
    confirmed(columns, direct).flatten().for_each(|(rna, base)| votes[rna][base] += 1);
    let mut partners = vec![0; columns.len()];
    direct.pairs.iter().flat_map(|&(a, b)| [a, b]).for_each(|rna| partners[rna] += 1);
    let stretches = |(votes, partners): (&Vec<usize>, usize)| {
        let weak: Vec<usize> =
            (0..votes.len()).filter(|&base| 3 * votes[base] < partners).collect();
        let runs = weak.chunk_by(|x, y| x + 1 == *y).map(|run| run[0]..run[0] + run.len());
        runs.filter(|run| run.len() >= least || run.start == 0 || run.end == votes.len()).collect()
    };
    votes.iter().zip(partners).map(stretches).collect()
}
