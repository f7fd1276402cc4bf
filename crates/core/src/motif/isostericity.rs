//! Isostericity: which base pairs have the same shape, and so can stand in for one another in a
//! motif.

use crate::Result;
use crate::error::refuse;
use crate::rna::Base;

const TABLE: &str = include_str!("../../data/isostericity.txt");

/// A table, indexed by the codes of two bases, of whether they are isosteric to the pair `own` in a
/// Leontis-Westhof `family`.
pub(super) fn isosteric(family: &str, own: [Base; 2]) -> Result<[[bool; 4]; 4]> {
    isosteric_in(TABLE, family, own)
}

fn isosteric_in(table: &str, family: &str, own: [Base; 2]) -> Result<[[bool; 4]; 4]> {
    let groups_of = |name: &[u8]| {
        let mut lines = table.lines().filter(|line| !line.starts_with('#'));
        lines.find(|line| line.as_bytes().starts_with(name)).map(|line| &line[name.len()..])
    };
    // The table lists only one of xYZ and xZY, since the other has the same pairs turned round.
    let found = match *family.as_bytes() {
        [bond, first, second] => (groups_of(&[bond, first, second]).map(|groups| (groups, false)))
            .or_else(|| groups_of(&[bond, second, first]).map(|groups| (groups, true))),
        _ => None,
    };
    let Some((groups, is_turned)) = found else {
        refuse!(
            "{family:?} is no family of pairs; write c or t, then two of W, H and S, as in tSH"
        );
    };
    let codes = |word: &str| {
        let code = |at: usize| {
            b"ACGU".iter().position(|&x| x == word.as_bytes()[at]).expect("the table holds bases")
        };
        if is_turned { [code(1), code(0)] } else { [code(0), code(1)] }
    };
    let mut allowed = [[false; 4]; 4];
    for group in groups.split('|').map(|group| group.split_ascii_whitespace().map(codes)) {
        if group.clone().any(|pair| pair == own.map(Base::code)) {
            group.for_each(|[x, y]| allowed[x][y] = true);
        }
    }
    if allowed == [[false; 4]; 4] {
        refuse!("the family {family} has no pair {}-{}", own[0].letter(), own[1].letter());
    }
    Ok(allowed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_line_ends_give_the_same_groups() {
        let crlf = Vec::from_iter(TABLE.lines()).join("\r\n") + "\r\n";
        let families = TABLE.lines().filter(|line| !line.starts_with('#')).map(|line| &line[..3]);
        for family in families.chain(["cHW", "tSH"]) {
            for own in Base::all().flat_map(|x| Base::all().map(move |y| [x, y])) {
                assert_eq!(isosteric_in(&crlf, family, own), isosteric(family, own));
            }
        }
    }
}
