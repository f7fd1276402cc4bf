//! Which base pairs can stand in for one another.

use crate::Result;
use crate::error::refuse;
use crate::rna::Base;

const TABLE: &str = include_str!("../../data/isostericity.txt");

/// By the codes of two bases, whether they are isosteric to the pair `own` of a `family`.
pub(super) fn isosteric(family: &str, own: [Base; 2]) -> Result<[[bool; 4]; 4]> {
    isosteric_in(TABLE, family, own)
}

fn isosteric_in(table: &str, family: &str, own: [Base; 2]) -> Result<[[bool; 4]; 4]> {
    let lines =
        || table.lines().filter(|line| !line.starts_with('#')).filter_map(|x| x.split_once("  "));
    let swapped = |name: &str| {
        name.chars()
            .take(1)
            .chain(name.chars().skip(1).take(2).collect::<Vec<_>>().into_iter().rev())
            .collect::<String>()
    };
    let listed = lines().find(|line| line.0 == family).map(|line| (line.1, false));
    let turned = || lines().find(|line| swapped(line.0) == family).map(|line| (line.1, true));
    let Some((groups, is_turned)) = listed.or_else(turned) else {
        refuse!(
            "{family:?} is no family of pairs; write c or t, then two of W, H and S, as in tSH"
        );
    };
    let codes = |word: &str| {
        let code = |at: usize| "ACGU".find(&word[at..=at]).expect("the table holds bases");
        if is_turned { [code(1), code(0)] } else { [code(0), code(1)] }
    };
    let mut allowed = [[false; 4]; 4];
    for group in groups.split('|').map(|group| group.split_whitespace().map(codes)) {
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
