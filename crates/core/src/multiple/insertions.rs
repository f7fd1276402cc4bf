//! Lets insertions share columns.
//!
//! A merge gives every unmatched base a column of its own, so an alignment would grow wider with
//! each row. Here the *firm* columns keep their bases and their order, and only as much room is left
//! between them as the longest insertion needs. The other bases then move into that room, or into
//! neighbouring columns in which their row has a gap.

use super::Family;
use super::block::Block;

/// A column is firm once about one row in this many has a base in it. In a family of up to eleven
/// rows, that is every column.
const FIRM_SHARE: usize = 6;

impl Family<'_> {
    /// The block with its rare columns packed. Those of given alignments and of anchors are firm.
    pub(super) fn narrowed(&self, block: Block) -> Block {
        let (groups, mut counts) = (self.groups(), vec![0; block.width]);
        block.rows.iter().flat_map(|row| &row.columns).for_each(|&x| counts[x as usize] += 1);
        let is_common = |count: &usize| FIRM_SHARE * (count + 1) > block.rows.len();
        let mut firm = Vec::from_iter(counts.iter().map(is_common));
        for row in &block.rows {
            let anchored = self.anchors.iter().filter_map(|x| Some(&row.columns[x[row.rna]?]));
            let given = row.columns.iter().filter(|_| groups[row.rna].is_some());
            anchored.chain(given).for_each(|&x| firm[x as usize] = true);
        }
        block.packed(&firm)
    }
}

impl Block {
    /// The narrowest block with the same `firm` columns. Other bases that shared a column still do
    /// so where the room allows it, except at the ends of their rows.
    pub(super) fn packed(mut self, firm: &[bool]) -> Self {
        if !firm.contains(&false) {
            return self;
        }
        let mut members = vec![Vec::new(); self.width];
        for (number, row) in self.rows.iter().enumerate() {
            row.columns.iter().for_each(|&x| members[x as usize].push(number));
        }
        // For each row, the first column that its next base could take, and the first that it could
        // take if no column were broken up. For each old column, the place that it would like.
        let (mut earliest, mut intact) = (vec![0; self.rows.len()], vec![0; self.rows.len()]);
        let (mut places, mut after_firm) = (vec![0_u32; self.width], 0);
        for (column, rows) in members.iter().enumerate() {
            let needs = if firm[column] { &earliest } else { &intact };
            let place = rows.iter().map(|&row| needs[row]).fold(after_firm, u32::max);
            for &row in rows {
                earliest[row] = if firm[column] { place } else { earliest[row] } + 1;
                intact[row] = place + 1;
            }
            after_firm = if firm[column] { place + 1 } else { after_firm };
            places[column] = place;
        }
        let width = earliest.into_iter().fold(after_firm, u32::max);
        self.rows.iter_mut().for_each(|row| move_row(&mut row.columns, firm, &places, width));
        Self::compacted(self.rows, width as usize)
    }
}

/// Puts each base as near to the place of its column as its neighbours allow. Loose bases at an end
/// of the row close up to the rest of it.
fn move_row(columns: &mut [u32], firm: &[bool], places: &[u32], width: u32) {
    let is_firm = |x: &u32| firm[*x as usize];
    let first = columns.iter().position(is_firm).unwrap_or(0);
    let last = columns.iter().rposition(is_firm).unwrap_or(columns.len());
    let earliest = columns.iter().scan(0, |next, x| {
        *next = if is_firm(x) { places[*x as usize] } else { *next } + 1;
        Some(*next - 1)
    });
    let (earliest, mut end) = (Vec::from_iter(earliest), width);
    for (base, column) in columns.iter_mut().enumerate().rev() {
        let wish = match base {
            _ if base < first => width,
            _ if base > last => 0,
            _ => places[*column as usize],
        };
        *column = wish.min(end - 1).max(earliest[base]);
        end = *column;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chance::Random;

    fn block(rows: &[&str]) -> Block {
        Block::from_rows(0, &Vec::from_iter(rows.iter().map(|row| row.to_string())))
    }

    #[test]
    fn insertions_share_columns_and_ends_close_up() {
        let wide = block(&["A--AAA--A-A", "-A-A--A-AA-", "--AA---AA--"]);
        let firm = Vec::from_iter("...x....x..".chars().map(|x| x == 'x'));
        assert_eq!(wide.packed(&firm), block(&["AAAAAA", "AAA-AA", "AAA-A-"]));
    }

    /// The oracle is the longest path through the firm columns and the rows, by plain relaxation.
    #[test]
    fn packing_keeps_the_firm_columns_and_is_as_narrow_as_can_be() {
        for seed in 0..500 {
            let mut random = Random::new(seed);
            let mut row = |_| String::from_iter((0..12).map(|_| ['-', 'A'][random.below(2)]));
            let wide = Block::from_rows(0, &Vec::from_iter((0..4).map(&mut row)));
            let firm = Vec::from_iter((0..wide.width).map(|_| random.below(3) == 0));
            let node =
                |row: usize, x: u32| x as usize + 12 * (row + 1) * !firm[x as usize] as usize;
            let chain = Vec::from_iter((0..wide.width).filter(|&x| firm[x]));
            let rows =
                wide.rows.iter().map(|x| x.columns.iter().map(|&c| node(x.rna, c)).collect());
            let paths: Vec<Vec<usize>> = rows.chain([chain]).collect();
            let mut depths = [1; 60];
            for step in (0..12).flat_map(|_| &paths).flat_map(|path| path.windows(2)) {
                depths[step[1]] = depths[step[1]].max(depths[step[0]] + 1);
            }
            let narrow = wide.clone().packed(&firm);
            assert_eq!(Some(narrow.width), depths.into_iter().max());
            for (old, new) in wide.rows.iter().zip(&narrow.rows) {
                assert!(new.columns.is_sorted_by(|x, y| x < y));
                for (&x, &y) in old.columns.iter().zip(&new.columns).filter(|x| firm[*x.0 as usize])
                {
                    assert_eq!(y as usize + 1, depths[x as usize]);
                }
            }
        }
    }
}
