//! How far two alignments of the same RNAs agree.

/// The Compalignp score (Wilm, Mainz and Steger 2006): for two rows, the share of their residues
/// that have the same partner, or a gap, in both alignments; averaged over all pairs of rows.
///
/// A row is given as the column of each of its residues, or `None` for a residue that a local
/// alignment leaves out, which counts as facing a gap.
///
/// # Panics
/// If the alignments differ in their numbers of rows or residues.
pub fn compalign(reference: &[Vec<Option<usize>>], test: &[Vec<Option<usize>>]) -> f64 {
    assert!(reference.iter().map(Vec::len).eq(test.iter().map(Vec::len)));
    let [in_reference, in_test] = [reference, test].map(residues_by_column);
    let agreeing = |a: usize, b: usize| {
        let partner = |residues: &[Option<usize>], column: Option<usize>| *residues.get(column?)?;
        let columns = reference[a].iter().zip(&test[a]);
        columns.filter(|&(&x, &y)| partner(&in_reference[b], x) == partner(&in_test[b], y)).count()
    };
    let rows = reference.len();
    let scores = (0..rows).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| {
        match reference[a].len() + reference[b].len() {
            0 => 1.0,
            residues => (agreeing(a, b) + agreeing(b, a)) as f64 / residues as f64,
        }
    });
    if rows < 2 { 1.0 } else { scores.sum::<f64>() / (rows * (rows - 1) / 2) as f64 }
}

fn residues_by_column(rows: &[Vec<Option<usize>>]) -> Vec<Vec<Option<usize>>> {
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
