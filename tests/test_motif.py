import csv
import json
import pickle
import random
from functools import cache
from itertools import combinations_with_replacement, pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epmtools as epm
from benches import data, motifs

from .samples import PHE, matches, random_rna

KT = "kink-turn-23"
HAIRPIN = epm.Motif("gnra", ["CGAAAG"], [(0, 5, "cWW"), (1, 4, "tSH")])
LOOP = epm.Motif("loop", ["GGC", "GAAC"], [(0, 6, "tWW"), (1, 5, "cHH"), (2, 3, "cWW")])
JUNCTION = epm.Motif(
    "junction", ["GUC", "GGC", "GAC"], [(0, 8, "cWW"), (2, 3, "cWW"), (5, 6, "cWW"), (1, 7, "tWH")]
)
BULGE = epm.Motif("bulge", ["GAAC", "GC"], [(0, 5, "cSS"), (3, 4, "cWW"), (1, 2, "tHH")])


def table(path):
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_expansion_equals_the_published_table(reference_data):
    rows = table(reference_data / "motifs/isostericity-2002.tsv")
    for row in rows:
        family, own = row["family"], row["base1"] + row["base2"]
        if row["groups"] == "-":
            with pytest.raises(epm.InputError, match="has no pair"):
                epm.Motif("pair", [own], [(0, 1, family)])
            continue
        alike = (
            x
            for x in rows
            if x["family"] == family and set(x["groups"].split(",")) & set(row["groups"].split(","))
        )
        expected = sorted((x["base1"] + x["base2"],) for x in alike)
        assert sorted(epm.Motif("pair", [own], [(0, 1, family)]).variants()) == expected
        if family[1] != family[2]:
            turned = family[0] + family[:0:-1]
            assert sorted(epm.Motif("pair", [own], [(1, 0, turned)]).variants()) == expected


def test_a_base_in_several_pairs_satisfies_them_all():
    pairs = [(0, 1, "cWW"), (0, 2, "tSS"), (2, 3, "tHS"), (3, 1, "cSS")]
    alone = [
        {x[0][i] + x[0][j] for x in epm.Motif("m", ["GCAGU"], [(i, j, f)]).variants()}
        for i, j, f in pairs
    ]
    fits = (
        x
        for x in product("ACGU", repeat=4)
        if all(x[i] + x[j] in y for (i, j, _), y in zip(pairs, alone, strict=True))
    )
    assert sorted(epm.Motif("m", ["GCAGU"], pairs).variants()) == [
        ("".join(x) + "N",) for x in fits
    ]


def test_the_library_has_the_published_pairs(reference_data):
    published = {x["sequence"]: x for x in table(reference_data / "motifs/named-motifs.tsv")}
    for motif in epm.read_motifs():
        row = published["&".join(motif.strands)]
        ranges = [map(int, x.split("-")) for x in row["location"].split(":")[1].split("_")]
        numbers = [number for first, last in ranges for number in range(first, last + 1)]
        named = [
            f"{base}{number}" for base, number in zip("".join(motif.strands), numbers, strict=True)
        ]
        ours = [f"{named[i]}-{named[j]}:{family}" for i, j, family in motif.pairs]
        assert ours == [x for x in row["pairs"].split() if ":n" not in x]


def test_kink_turn_23_matches_just_the_error_free_variants(reference_data):
    motif = epm.read_motifs()[0]
    assert (motif.name, motif.count, len(set(motif.variants()))) == (KT, 336, 336)
    for row in table(reference_data / "motifs/kink-turn-23-variants.tsv"):
        assert (motifs.errors_of(row["strands"].split(), errors=0) == 0) == (row["errors"] == "0")


def test_too_many_variants_are_counted_and_refused():
    motif = epm.Motif("wide", ["A" * 40], [(i, 39 - i, "cSS") for i in range(20)])
    assert motif.count == 16**20
    with pytest.raises(epm.InputError, match=f"motif 'wide': it has {16**20} variants"):
        epm.find_motifs(PHE, motif)


@cache
def edits(pattern, text):
    """Every count of substitutions, insertions and deletions, up to 3, between the two."""
    if not pattern or not text:
        return {(0, len(text), len(pattern))}
    changed = pattern[0] != "N" and pattern[0] != text[0]
    found = {(s + changed, i, d) for s, i, d in edits(pattern[1:], text[1:])}
    found |= {(s, i + 1, d) for s, i, d in edits(pattern, text[1:])}
    found |= {(s, i, d + 1) for s, i, d in edits(pattern[1:], text)}
    return {x for x in found if sum(x) <= 3}


def plain_search(text, motif, errors, limits):
    """For ascending spans, the fewest errors of any variant in any rotation."""

    @cache
    def distance(pattern, start, end):
        allowed = (
            x
            for x in edits(pattern, text[start:end])
            if all(y is None or z <= y for z, y in zip(x, limits, strict=True))
        )
        return min(map(sum, allowed), default=9)

    found, count, variants = {}, len(motif.strands), motif.variants()
    for ends in combinations_with_replacement(range(len(text) + 1), 2 * count):
        spans = tuple(zip(ends[::2], ends[1::2], strict=True))
        for turn in range(count if all(start < end for start, end in spans) else 0):
            lengths = map(len, motif.strands[turn:] + motif.strands[:turn])
            if sum(abs(j - i - x) for (i, j), x in zip(spans, lengths, strict=True)) <= errors:
                turned = (x[turn:] + x[:turn] for x in variants)
                least = min(
                    sum(distance(y, *z) for y, z in zip(x, spans, strict=True)) for x in turned
                )
                found[spans] = min(least, found.get(spans, 9))
    return {spans: least for spans, least in found.items() if least <= errors}


@settings(max_examples=70)
@given(
    st.sampled_from([HAIRPIN, LOOP, JUNCTION, BULGE]),
    st.integers(0, 999),
    st.integers(0, 2),
    st.lists(st.sampled_from([None, None, 0, 1]), min_size=3, max_size=3),
)
def test_trie_and_bitap_equal_a_plain_search(motif, seed, errors, limits):
    rng = random.Random(seed)
    planted = (
        x.replace("N", "A") + random_rna(rng.randint(0, 1), seed)
        for x in rng.choice(motif.variants())
    )
    text = (
        "".join(rng.choice("ACGUN") if rng.random() < 0.1 else x for x in "".join(planted)) + "GC"
    )
    options = dict(zip(("substitutions", "insertions", "deletions"), limits, strict=True))
    hits = epm.find_motifs(text, motif, errors, refine=False, **options)
    expected = plain_search(text, motif, errors, limits)
    assert [(x.spans, x.errors) for x in hits] == sorted(expected.items())
    for hit in hits:
        own = [edits(x, text[i:j]) for x, (i, j) in zip(hit.variant, hit.strands, strict=True)]
        assert hit.variant in motif.variants()
        assert sum(min(map(sum, x)) for x in own) <= hit.errors

    pairs = {(i, j) for j in range(len(text)) for i in range(j) if rng.random() < 0.6}
    rna = epm.Rna(text, pair_probabilities=[(i, j, 0.01) for i, j in pairs])

    def is_closed(spans):
        closing = {(spans[0][0], spans[-1][1] - 1), *((x[1] - 1, y[0]) for x, y in pairwise(spans))}
        return closing <= pairs and all(end - start > 1 for start, end in spans)

    assert epm.find_motifs(rna, motif, errors, **options) == [x for x in hits if is_closed(x.spans)]


def test_patterns_beyond_one_word_are_found():
    for variant in epm.read_motifs()[0].variants()[::5]:
        assert motifs.errors_of([x.replace("N", "U") for x in variant], errors=1) == 0


def test_an_internal_loop_is_found_in_both_orientations():
    [hit] = epm.find_motifs("CGUAGAGAUCCCCGUGUAG", KT, refine=False)
    assert (hit.rotation, hit.strands, hit.spans) == (1, [(13, 19), (0, 9)], ((0, 9), (13, 19)))
    assert epm.find_motifs("CGUAGAGAUCCCCGUGUAG", KT, refine=False, max_span=18) == []


@pytest.mark.parametrize("folded", [False, True])
def test_the_kink_turn_of_e_coli(folded, reference_data):
    rna = epm.read(reference_data / "epm/16s.fa")[0]
    assert [x.strands for x in epm.find_motifs(rna.sequence if folded else rna, KT)] == [
        [(682, 688), (698, 707)]
    ]


def decoy_pair(loop, structure):
    """Each has the motif and a plain hairpin, in opposite order; the hairpins are identical."""
    plain = "GACUGACCAUCGAUAAGUUUCGCUUAUCGAUGGUCAGUC"
    paired = "(" * 17 + "....." + ")" * 17
    first, second = loop
    return [
        epm.Rna(first + "A" + plain, "a", structure=structure + "." + paired),
        epm.Rna(plain + "A" + second, "b", structure=paired + "." + structure),
    ]


DECOYS = [
    (
        KT,
        ["CCGUGUAGGGAAACCCGUAGAGAUGG", "AAAAACCGCUUCGAGCACCUCUUCUU"],
        "((((...(((...)))......))))",
    ),
    (HAIRPIN, ["GGCGAAAGCC", "AUACUCAUAU"], "(((....)))"),
    (JUNCTION, ["CGUCAAAGGCAAAGACG", "AACUCCCACGUUUCCUU"], "((.(...).(...).))"),
]


@pytest.mark.parametrize("method", ["posterior", "sankoff"])
@pytest.mark.parametrize(("motif", "loop", "structure"), DECOYS)
def test_a_motif_wins_over_a_decoy(method, motif, loop, structure):
    rnas = decoy_pair(loop, structure)
    [a], [b] = (epm.find_motifs(rna, motif) for rna in rnas)
    expected = {
        x
        for y, z in zip(a.strands, b.strands, strict=True)
        for x in zip(range(*y), range(*z), strict=True)
    }
    assert not expected <= set(matches(epm.align(rnas, method=method)))
    found = epm.align(rnas, method=method, motifs=[motif], motif_score=100_000)
    assert expected <= set(matches(found))
    assert [x.hits for x in found.motifs] == [(a, b)]
    assert not epm.align(
        rnas, method=method, motifs=[motif], motif_score=100_000, anchors=[(40, 5)]
    ).motifs


@pytest.mark.parametrize("method", ["posterior", "sankoff"])
@pytest.mark.parametrize("copies", [1, 2])
def test_with_the_defaults_a_kink_turn_mends_an_alignment(method, copies):
    rnas = motifs.misleading_pair()
    family = [
        epm.Rna(x.sequence, f"{x.name}{n}", structure=x.structure)
        for n in range(copies)
        for x in rnas
    ]
    assert not any(
        all(x.hits) for x in epm.align(family, method=method, motifs=[KT], motif_score=0).motifs
    )
    [found] = epm.align(family, method=method, motifs=[KT]).motifs
    assert list(found.hits) == [epm.find_motifs(x, KT)[0] for x in family]


def test_the_score_decays_with_errors():
    structure = "(((((...(((...)))......)))))"
    a = epm.Rna("GCCGUGUAGGGAAACCCGUAGAGAUGGC", structure=structure)
    b = epm.Rna("GCCGUGUAGGGAAACCCGUAGGGAUGGC", structure=structure)
    options = {"method": "sankoff", "motifs": KT, "motif_errors": 1, "motif_decay": 0.25}
    more, less = (epm.score([a, b], motif_score=c, **options) for c in (20000, 16000))
    assert more - less == 1000


@pytest.mark.parametrize("lonely_pairs", [True, False])
@pytest.mark.parametrize("mode", ["global", "semiglobal", "local"])
def test_motifs_with_errors_give_valid_alignments(mode, lonely_pairs):
    for seed, method in product(range(6), ("posterior", "sankoff")):
        rnas = [random_rna(70, seed), random_rna(80, seed)]
        options = {"mode": mode, "method": method, "lonely_pairs": lonely_pairs}
        found = epm.align(rnas, motifs=[HAIRPIN, LOOP, JUNCTION], motif_errors=1, **options)
        assert [x[i:j] for x, (i, j) in zip(rnas, found.spans, strict=True)] == list(
            found.sequences
        )
        assert method != "sankoff" or found.score >= epm.score(rnas, **options)


def test_the_kink_turns_of_16s_are_matched(reference_data):
    reference = data.pairs("ssu-dev-k2")[0].alignment
    [found] = epm.align(reference.sequences, motifs=[KT]).motifs
    assert {(found.hits[0].spans[x][0], found.hits[1].spans[x][0]) for x in (0, 1)} <= set(
        matches(reference)
    )


def test_matched_motifs_are_in_the_text_and_in_json(file):
    found = epm.align(motifs.misleading_pair(), motifs=[KT])
    assert "[****[" in str(found)
    assert "Motif:    kink-turn-23: a " in str(found)
    assert (
        epm.read_alignment(file(found.format("json"))) == found == pickle.loads(pickle.dumps(found))
    )


GNRA = """# Mine.
[[motif]]
name = "gnra"
strands = ["CGAAAG"]
pairs = [
  "1-6 cWW",
  "2-5 tSH",
]
"""


def test_a_motif_file(file):
    assert (
        epm.read_motifs(file(GNRA))
        == epm.read_motifs(file(GNRA.replace("[[motif]]", "")))
        == [HAIRPIN]
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2-5 tSH", "2-5 tHS", "line 7: motif 'gnra': the family tHS has no pair G-A"),
        ("2-5 tSH", "2-7 tSH", "line 7: .*position 7 lies outside the 6 bases"),
        ("2-5 tSH", "2-5 xSH", "line 7: .*no family"),
        ("2-5 tSH", "0-5 tSH", "line 7: .*positions from 1"),
        ("CGAAAG", "CGAXAG", "line 4: .*not a base"),
        ("strands", "strand", "line 2: a motif needs strands"),
        ("name", 'colour = "red"\nname', "line 3: unknown key 'colour'"),
        ('"gnra"', "gnra", "not valid TOML.*line 3"),
    ],
)
def test_a_faulty_motif_file_names_the_line(old, new, cause, file):
    with pytest.raises(epm.InputError, match=cause):
        epm.find_motifs(PHE, file(GNRA.replace(old, new), "mine.toml"))


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(
        epm.InputError, match="unknown motif 'kink'; choose from kink-turn-23, kink-turn-7"
    ):
        epm.align([PHE, PHE], motifs=["kink"])


def test_list_and_expand(cli):
    assert cli("motif", "list").stdout.splitlines()[1].split()[:3] == [
        KT,
        "GUGUAG&CGUAGAGAU",
        "336",
    ]
    assert "GUGUAG&CNNNGAGAU" in cli("motif", "expand", KT).stdout.split()
    assert cli("motif", "expand", KT, "--count").stdout == "336\n"


def test_search_in_each_format(cli):
    def search(format, text=">=a\nAGUGUAGAAAACGUAGAGAU\n>b\nCCCC\n"):
        return cli("motif", "search", "-", "-m", KT, "--no-refine", "-f", format, stdin=text).stdout

    [hit] = epm.find_motifs("AGUGUAGAAAACGUAGAGAU", KT, refine=False)
    evidence = f"\t{hit.score}\t{hit.evalue}\n"
    assert search("tsv").endswith(evidence) and "\tvariant\tscore\tevalue\n" in search("tsv")
    assert json.loads(search("json"))["hits"][0]["evalue"] == hit.evalue
    chance = f"(score {hit.score}, E {hit.evalue:g})"
    assert search("text") == f"=a\n  {KT}  2-7,12-20  GUGUAG&CGUAGAGAU  {chance}\nHits: 1\n"
    assert search("tsv").splitlines()[1].split("\t")[:3] == ["'=a", KT, "2-7,12-20"]
    assert search("bed") == "=a\t1\t20\tkink-turn-23\t0\t+\t1\t20\t0\t2\t6,9\t0,10\n"
    assert json.loads(search("json"))["hits"][0]["strands"] == [[2, 7], [12, 20]]
    assert (json.loads(search("json", ">b\nCCCC"))["hits"], search("bed", ">b\nCCCC")) == ([], "")


def test_search_streams_a_large_file_and_names_a_late_fault(cli, file, tmp_path):
    text = "".join(f">r{n}\n{'C' * 200}\nGUGUAGAAAACGUAGAGAU\n" for n in range(4000))
    flags = ("-m", KT, "--no-refine", "-o", "hits.bed")
    cli("motif", "search", file(text), *flags)
    assert [x.split()[0] for x in (tmp_path / "hits.bed").read_text().splitlines()] == [
        f"r{n}" for n in range(4000)
    ]
    assert (
        "line 12001: record 'bad'"
        in cli("motif", "search", file(text + ">bad\nA!A\n"), *flags).stderr
    )
    assert len((tmp_path / "hits.bed").read_text().splitlines()) == 4000
