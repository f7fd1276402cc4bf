//! How far two alignments of the same RNAs agree.

use std::collections::HashSet;

use crate::rna::Structure;

/// An alignment, as the column of each residue of each row; `None` for a residue that a local
/// alignment leaves out, which counts as facing a gap.
#[derive(Debug, Clone, Copy)]
pub struct Placed<'a> {
    /// The rows.
    pub rows: &'a [Vec<Option<usize>>],
    /// The consensus structure over the columns.
    pub structure: Option<&'a Structure>,
}

/// The agreement of the rows. Each score is from 0 to 1, and 1 if there is nothing to find.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Agreement {
    /// Wilm, Mainz and Steger (2006): for two rows, the share of their residues that have the same
    /// partner, or a gap, in both alignments; averaged over all pairs of rows.
    pub compalign: f64,
    /// The share of the reference's matches of two residues that are found.
    pub sum_of_pairs: f64,
}

/// The agreement of the consensus structures. A pair of columns stands for a base pair in each row
/// that has residues in both.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StructureAgreement {
    /// Otto (2005): the share of the reference's pairs of columns that are found in every row.
    pub s_col: f64,
    /// Otto (2005): the same, row by row. A row with a gap in the pair counts if it has the same
    /// residue or gap in the pair that is found for most rows.
    pub s_bp: f64,
    /// The share of the reference's base pairs that are found.
    pub sensitivity: f64,
    /// The share of the base pairs found that are the reference's.
    pub precision: f64,
    /// Matthews' correlation, over all pairs of residues of a row.
    pub mcc: f64,
}

fn share(part: usize, whole: usize) -> f64 {
    if whole == 0 { 1.0 } else { part as f64 / whole as f64 }
}

/// Scores `test` against `reference`, and their structures if both have one.
///
/// # Panics
/// If the alignments differ in their numbers of rows or residues.
pub fn compare(reference: Placed, test: Placed) -> (Agreement, Option<StructureAgreement>) {
    assert!(reference.rows.iter().map(Vec::len).eq(test.rows.iter().map(Vec::len)));
    let residues = [reference, test].map(|x| residues_by_column(x.rows));
    let (mut compalign, mut found, mut matches) = (0.0, 0, 0);
    let rows = reference.rows.len();
    for (a, b) in (0..rows).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let mut agreeing = 0;
        for (own, other) in [(a, b), (b, a)] {
            for (&x, &y) in reference.rows[own].iter().zip(&test.rows[own]) {
                let (expected, given) =
                    (residue(&residues[0][other], x), residue(&residues[1][other], y));
                agreeing += usize::from(expected == given);
                matches += usize::from(expected.is_some());
                found += usize::from(expected.is_some() && expected == given);
            }
        }
        compalign += share(agreeing, reference.rows[a].len() + reference.rows[b].len());
    }
    let compalign = if rows < 2 { 1.0 } else { compalign / (rows * (rows - 1) / 2) as f64 };
    let structures = reference
        .structure
        .zip(test.structure)
        .map(|(x, y)| compare_structures([x, y], &residues, test.rows));
    (Agreement { compalign, sum_of_pairs: share(found, matches) }, structures)
}

/// The sequence identity and the coverage of an alignment, each averaged over all pairs of rows.
///
/// Identity is the number of columns with the same base, over the bases of the shorter row.
/// Coverage is the number of columns with a base in both rows, over the shorter of the whole
/// `lengths`.
pub fn likeness(rows: &[String], lengths: &[usize]) -> (f64, f64) {
    let bases: Vec<usize> =
        rows.iter().map(|row| row.bytes().filter(|&x| x != b'-').count()).collect();
    let (mut identity, mut coverage, mut pairs) = (0.0, 0.0, 0.0);
    for (a, b) in (0..rows.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let (mut same, mut both) = (0_u32, 0_u32);
        for (x, y) in rows[a].bytes().zip(rows[b].bytes()) {
            same += u32::from((x == y) & ((x == b'A') | (x == b'C') | (x == b'G') | (x == b'U')));
            both += u32::from((x != b'-') & (y != b'-'));
        }
        identity += f64::from(same) / bases[a].min(bases[b]).max(1) as f64;
        coverage += f64::from(both) / lengths[a].min(lengths[b]).max(1) as f64;
        pairs += 1.0;
    }
    if rows.len() < 2 { (1.0, 1.0) } else { (identity / pairs, coverage / pairs) }
}

type Residues = Vec<Vec<Option<usize>>>;

fn compare_structures(
    structures: [&Structure; 2],
    residues: &[Residues; 2],
    test: &[Vec<Option<usize>>],
) -> StructureAgreement {
    let ends = |side: usize, row: usize, (i, j): (usize, usize)| {
        [i, j].map(|x| residue(&residues[side][row], Some(x)))
    };
    let (rows, mut whole, mut by_row, mut count) = (0..test.len(), 0, 0, 0);
    for pair in structures[0]
        .pairs()
        .filter(|&pair| rows.clone().any(|row| !ends(0, row, pair).contains(&None)))
    {
        let found_in = |row: usize| {
            let [i, j] = ends(0, row, pair).map(|x| test[row][x?]);
            i.zip(j).filter(|&(i, j)| structures[1].partner(i) == Some(j))
        };
        let mut found: Vec<_> = rows.clone().filter_map(found_in).collect();
        found.sort_unstable();
        let commonest =
            found.chunk_by(|x, y| x == y).max_by_key(|same| same.len()).map(|same| same[0]);
        let agrees = |row: usize| commonest.is_some_and(|x| ends(1, row, x) == ends(0, row, pair));
        whole += usize::from(rows.clone().all(agrees));
        by_row += rows.clone().filter(|&row| agrees(row) || found_in(row).is_some()).count();
        count += 1;
    }
    let [expected, given] = [0, 1].map(|side| {
        let all = rows
            .clone()
            .flat_map(|row| structures[side].pairs().map(move |pair| (row, ends(side, row, pair))));
        all.filter(|x| !x.1.contains(&None)).collect::<HashSet<_>>()
    });
    let both = expected.intersection(&given).count();
    let possible =
        test.iter().map(|row| row.len() * row.len().saturating_sub(1) / 2).sum::<usize>() as f64;
    let [right, real, called] = [both, expected.len(), given.len()].map(|x| x as f64);
    let spread = (real * called * (possible - real) * (possible - called)).sqrt();
    StructureAgreement {
        s_col: share(whole, count),
        s_bp: share(by_row, count * test.len()),
        sensitivity: share(both, expected.len()),
        precision: share(both, given.len()),
        mcc: if spread > 0.0 {
            (right * possible - real * called) / spread
        } else {
            f64::from(expected == given)
        },
    }
}

#[inline]
fn residue(residues: &[Option<usize>], column: Option<usize>) -> Option<usize> {
    *residues.get(column?)?
}

fn residues_by_column(rows: &[Vec<Option<usize>>]) -> Residues {
    let invert = |columns: &Vec<Option<usize>>| {
        let mut residues = vec![None; columns.iter().flatten().max().map_or(0, |last| last + 1)];
        for (residue, column) in columns.iter().enumerate() {
            if let Some(column) = *column {
                residues[column] = Some(residue);
            }
        }
        residues
    };
    rows.iter().map(invert).collect()
}
