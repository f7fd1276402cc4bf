"""The search of a database: what it finds, how honest its E-values are, and how it reads."""

import gzip
import io
import json
import math
import random
import re
from dataclasses import asdict, replace

import pytest
from distributed import Client
from hypothesis import given
from hypothesis import strategies as st

import epmtools as epm
from benches import genomes
from epmtools import _core
from epmtools._batch.searching import chunks
from epmtools.io._streaming import Piece

from .samples import ASP, PHE, ROOT, random_rna

CASES, EXAMPLE = ROOT / "tests/cases", ROOT / "examples/family.fa"
RNAS = epm.read(EXAMPLE)
COLI_PHE = RNAS[2].sequence
# Two tRNAs of E. coli that are not in the family. Each has a long variable arm.
TYR = "GGUGGGGUUCCCGAGCGGCCAAAGGGAGCAGACUGUAAAUCUGCCGUCAUCGACUUCGAAGGUUCGAAUCCUUCCCCCACCACCA"
LEU = "GCGAAGGUGGCGGAAUUGGUAGACGCGCUAGCUUCAGGUGUUAGUGUCCUUACGGACGUGGGGGUUCAAGUCCCCCCCCUCGCACCA"


def reverse(bases):
    return bases.translate(str.maketrans("ACGU", "UGCA"))[::-1]


def noise(length, seed=0):
    return genomes.noise(length, 0.5, seed)


GENOME = noise(3000) + COLI_PHE + noise(3001, 1) + reverse(PHE) + noise(2000, 2)


@pytest.fixture(scope="module")
def family():
    return epm.align(EXAMPLE)


def search(query, database, **options):
    return epm.search(query, database, **{"shuffles": 100, "max_evalue": 0.001} | options)


def places(hits):
    return sorted((x.start, x.end, x.strand) for x in hits)


def whole(hits):
    return [asdict(hit) for hit in hits]


def test_relatives_are_found_on_either_strand():
    forward = search(PHE, [epm.Rna(GENOME, "genome")])
    both = search(PHE, [GENOME], both_strands=True)
    assert [(x.target, x.start, x.end, x.strand) for x in forward] == [("genome", 3000, 3076, "+")]
    assert [(x.start, x.end, x.strand) for x in both] == [(6077, 6153, "-"), (3000, 3076, "+")]
    assert [(x.sequence, x.aligned, x.truncated) for x in both] == [
        (PHE, PHE, ""),
        (COLI_PHE, COLI_PHE, ""),
    ]
    assert both[0].evalue < both[1].evalue
    assert search(PHE, []) == search(PHE, ["AAAA"]) == search(PHE, ["N" * 500]) == []


def test_a_family_finds_what_its_first_row_does_not(family):
    database = [noise(20_000) + TYR + noise(500, 1) + LEU + noise(20_000, 2)]
    hits = search(family, database)
    assert [hit.sequence for hit in sorted(hits, key=lambda x: x.start)] == [TYR, LEU]
    assert {(x.query, x.query_start, x.query_end) for x in hits} == {
        ("family", 0, len(family.rows[0]))
    }
    assert min(x.evalue for x in search(PHE, database, max_evalue=10)) > 10 * hits[0].evalue


def test_the_structure_counts_and_not_only_the_sequence(family):
    """The same changes in the 5' strands of the helices, with and without their partners."""
    bases = dict(enumerate(family.rows[2]))
    kept, broken = dict(bases), dict(bases)
    for i, j in _core.structure_pairs(family.structure, len(bases))[::3]:
        kept[i], kept[j] = bases[j], bases[i]
        broken[i] = bases[j]
    texts = {name: "".join(x.values()).replace("-", "") for name, x in (("k", kept), ("b", broken))}
    flat = epm.Alignment(family.names, family.rows, structure="." * len(bases))
    with_pairs, without = (
        {x.target: x.score for x in search(query, texts, max_evalue=10)} for query in (family, flat)
    )
    assert with_pairs["k"] > with_pairs["b"] + 5 and without["k"] < without["b"]


def test_every_way_to_give_a_family_gives_the_same_hits(family, tmp_path):
    family.write(tmp_path / "family.sto")
    expected = whole(search(family, [GENOME]))
    for query in (RNAS, EXAMPLE, tmp_path / "family.sto", [family]):
        assert whole(search(query, [GENOME], family=True)) == expected != []
    bare = search(epm.Alignment(family.names, family.rows), [GENOME])
    assert places(bare) == [(3000, 3076, "+")] and bare.queries["family"].structure.count("(") > 18
    assert {x.query for x in search(tmp_path / "family.sto", [GENOME])} > {"yeast-Phe", "coli-Val"}


def test_each_alignment_of_a_stockholm_file_is_a_family(family, file):
    text = family.format("stockholm")
    named = (text.replace("\n", f"\n#=GF ID {name}\n", 1) for name in ("one", "two"))
    hits = search(file("".join(named), "seeds.sto"), [GENOME], family=True)
    assert [x.query for x in hits] == ["one", "two"]


def test_queries_share_one_pass_and_do_not_change_each_other(family):
    once = iter([GENOME])
    together = search([epm.Rna(PHE, "a"), family], once, max_evalue=5)
    alone = [
        *search(epm.Rna(PHE, "a"), [GENOME], max_evalue=5),
        *search(family, [GENOME], max_evalue=5),
    ]
    assert whole(together) == whole(alone)


@pytest.mark.parametrize("spacer", [0, 3, 30])
def test_each_rna_of_a_tandem_array_is_a_hit(family, spacer):
    members = [PHE, TYR, COLI_PHE, COLI_PHE, LEU, ASP, TYR]
    text = noise(1000) + noise(spacer, 1).join(members) + noise(1000, 2)
    hits = sorted(search(family, [text]), key=lambda x: x.start)
    assert len(hits) == len(members)
    assert all(x[8:-8] in hit.sequence for x, hit in zip(members, hits, strict=True))


def test_a_long_query_is_found_whole_in_spite_of_changes():
    rng, query = random.Random(1), epm.Rna(random_rna(1200), structure="." * 1200)
    copy = "".join(rng.choice("ACGU") if rng.random() < 0.25 else x for x in query.sequence)
    copy = copy[:500] + noise(30) + copy[500:900] + copy[920:]
    [hit] = search(query, [noise(4000, 1) + copy + noise(4000, 2)])
    assert hit.query_start < 10 < 1190 < hit.query_end and abs(hit.start - 4000) < 10


@pytest.mark.parametrize("query", ["A", "GC", "GGGAAACCC", "GGGNNNNCCCNNNN"])
def test_a_tiny_query_finds_nothing_significant(query):
    assert search(query, [GENOME]) == []


def test_a_query_of_unknown_bases_does_not_stop_the_others():
    with pytest.warns(epm.InputWarning, match="'n' has only ambiguous bases"):
        assert [x.query for x in search({"n": "N" * 40, "phe": PHE}, [GENOME])] == ["phe"]


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("end", ["", "N" * 100 + noise(50)])
def test_a_hit_that_a_contig_cuts_off_is_found_and_marked(family, strand, end):
    records = {
        "5'": end[::-1] + COLI_PHE[25:] + noise(900),
        "3'": noise(900, 1) + COLI_PHE[:50] + end,
        "5'&3'": end[::-1] + COLI_PHE[12:62] + end,
        "whole": end[::-1] + COLI_PHE + end,
        "part": noise(900, 2) + COLI_PHE[25:] + noise(900, 3),
    }
    records = {name: reverse(x) if strand == "-" else x for name, x in records.items()}
    hits = search(family, records, both_strands=True)
    assert sorted((x.target, x.truncated, x.strand) for x in hits) == sorted(
        (name, name if "'" in name else "", strand) for name in records
    )


def test_flanks_are_on_the_strand_of_the_hit_and_end_with_the_contig():
    minus, plus = search(PHE, [GENOME[2990:]], both_strands=True, flank=25)
    assert plus.flanks == (GENOME[2990:3000], GENOME[3076:3101])
    assert minus.flanks == (reverse(GENOME[6153:6178]), reverse(GENOME[6052:6077]))


def drifted(generations):
    """Copies of an RNA, each further from it, so that only the near ones find the far ones."""
    rng, bases, copies = random.Random(3), list(random_rna(90, 7)), []
    for _ in range(generations):
        copies.append("".join(bases))
        for at in rng.sample(range(90), 16):
            bases[at] = rng.choice("ACGU")
    return copies


def test_iterating_reaches_relatives_through_their_nearer_ones():
    query, *copies = drifted(14)
    database = {f"g{n}": noise(800, n) + x + noise(800, 50 + n) for n, x in enumerate(copies)}
    first, last = (search(query, database, iterate=x, max_evalue=0.01) for x in (0, 9))
    assert {x.round for x in first} == {1} and len(last) >= len(first) + 3
    assert {x.target for x in last if x.round == 1} == {x.target for x in first}
    assert all(700 < x.start < x.end < 990 for x in last)
    # The hits of every round are aligned to the query as it was given.
    grown = epm.read_alignment(io.StringIO(last.format("stockholm")))
    assert grown.sequences == (query, *(x.sequence for x in last))


def test_the_stockholm_of_one_search_is_the_family_of_the_next(cli, file):
    database = file(f">g\n{noise(5000)}{TYR}{noise(5000, 1)}\n")
    flags = ("--family", "-E", 0.001, "--shuffles", 100)
    assert cli("search", EXAMPLE, database, *flags, "-o", "next.sto").stderr == ""
    first, second = (
        json.loads(cli("search", x, database, *flags, "-f", "json").stdout)["hits"]
        for x in (EXAMPLE, "next.sto")
    )
    assert [x["sequence"] for x in first + second] == [TYR, TYR]
    assert second[0]["score"] > first[0]["score"] + 10


def test_n_changes_no_evalue():
    query, [record] = CASES / "query.fa", epm.read(CASES / "noise-after-n.fa.gz", limits=False)
    assert epm.search(query, [record], max_evalue=0.01) == []
    bases = record.sequence.lstrip("N") + COLI_PHE + noise(500)
    plain, after = (
        search(query, [x], max_evalue=10) for x in (bases, "N" * 70_001 + bases + "N" * 5)
    )
    assert len(plain) > 3
    assert whole(plain) == whole(
        replace(x, start=x.start - 70_001, end=x.end - 70_001) for x in after
    )


def test_a_few_unknown_bases_do_not_break_a_hit(family):
    masked = COLI_PHE[:32] + "NNNNNRY" + COLI_PHE[39:]
    assert [x.sequence for x in search(family, [noise(500) + masked + noise(500, 1)])] == [masked]


@pytest.mark.parametrize("kind", list(genomes.unrelated(1000)))
def test_false_hits_agree_with_their_evalues(family, kind):
    terminator = "AAAAAAGCCCGCACCUGACAGUGCGGGCUUUUUUUUU"
    queries = [family, terminator, *(genomes.noise(70, gc, 9) for gc in (0.2, 0.8))]
    hits = epm.search(queries, genomes.unrelated(60_000)[kind], max_evalue=10, shuffles=200)
    # 40 are expected, less those that the filters lose in so small a database.
    assert 4 <= len(hits) <= 80 and min(x.evalue for x in hits) > 0.001


def test_the_filters_change_no_score(family):
    database = [GENOME + TYR + noise(300)]
    quick, full = (search(family, database, filter=x) for x in (True, False))
    assert [(x.start, x.score) for x in quick] == [(x.start, x.score) for x in full] != []


@pytest.mark.parametrize("max_evalue", [1e4, math.inf])
def test_hits_of_any_significance_can_be_listed(max_evalue):
    found = search(PHE, [noise(2000)], max_evalue=max_evalue, filter=False)
    assert max(hit.evalue for hit in found) > 1


@pytest.mark.parametrize("offset", [-76, -70, -38, -5, 0, 3])
def test_a_hit_is_found_once_wherever_the_chunks_end(offset):
    start = chunks.OWN + offset
    for strand, bases in (("+", COLI_PHE), ("-", reverse(COLI_PHE))):
        hits = search(PHE, [noise(start) + bases + noise(20_000, 1)], both_strands=True)
        assert [(x.start, x.end, x.strand, x.truncated) for x in hits] == [
            (start, start + 76, strand, "")
        ]


RUNS = st.tuples(st.sampled_from(["N", "ACGU", "R"]), st.integers(1, 30)).map(lambda x: x[0] * x[1])


@given(st.lists(st.lists(RUNS, min_size=1).map("".join), max_size=3), st.integers(1, 90))
def test_chunks_cover_what_lies_between_gaps_however_it_is_read(records, size):
    pieces = [
        Piece(number, "", at, text[at : at + size], False)
        for number, text in enumerate(records)
        for at in range(0, len(text), size)
    ]
    expected = []
    for number, text in enumerate(records):
        for start, end in (x.span() for x in re.finditer("[^N](N{0,19}[^N])*", text)):
            for own in range(start, end, 25):
                first, last = max(own - 9, start), min(own + 25, end)
                bases = text[first : min(last + 9, end)]
                expected.append((number, "", first, bases, (own - first, last - first)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chunks, "OWN", 25)
        patch.setattr(chunks, "_CONTEXT", 9)
        assert list(chunks.chunks_of(pieces)) == expected


def test_threads_dask_and_checkpoints_give_the_same_hits(family, tmp_path, monkeypatch):
    monkeypatch.setattr("epmtools._batch.searching.scan._BLOCK_BASES", 1)
    queries, database = [family, ASP], [GENOME, noise(110_000) + TYR + noise(99), LEU]
    options = {"both_strands": True, "max_evalue": 3, "iterate": 1, "flank": 5}
    expected = whole(search(queries, database, threads=1, **options))
    assert whole(search(queries, database, threads=3, **options)) == expected
    with Client(processes=False, n_workers=2, dashboard_address=None) as client:
        assert whole(search(queries, database, client=client, **options)) == expected
    options["checkpoint"] = saved = tmp_path / "saved"
    assert whole(search(queries, database, **options)) == expected
    saved.write_text("".join(saved.read_text().splitlines(keepends=True)[:4]))
    assert whole(search(queries, database, **options)) == expected
    monkeypatch.delattr(_core, "search_pieces")
    assert whole(search(queries, database, **options)) == expected
    with pytest.raises(epm.InputError, match="another database"):
        search(queries, [GENOME[1:]], **options)


def test_every_instruction_set_gives_the_same_hits(cli, file):
    line = ("search", "--family", EXAMPLE, file(f">g\n{GENOME}{TYR}\n"), "-f", "json", "-E", 0.001)
    best, plain = (
        json.loads(cli(*line, env={"EPMTOOLS_SIMD": level}).stdout)["hits"]
        for level in ("", "baseline")
    )
    assert [x["aligned"] for x in best] == [x["aligned"] for x in plain] != []
    assert [x["score"] for x in best] == pytest.approx([x["score"] for x in plain], abs=0.1)


def test_dna_on_one_strand_is_said_once(cli, file):
    dna = file(f">a\n{GENOME}\n>b\n{GENOME}\n".replace("U", "T"))

    def said(database, *flags):
        return cli("search", CASES / "query.fa", database, "--shuffles", 100, *flags).stderr

    [line] = said(dna, "--iterate", 1).splitlines()
    assert "--both-strands" in line
    assert said(dna, "--both-strands") == said(dna, "--one-strand") == said(EXAMPLE) == ""
    assert "give either" in said(dna, "--both-strands", "--one-strand")


def test_the_hits_before_a_damaged_end_are_written(cli, file):
    cut = file(
        gzip.compress(f">a\n{GENOME}\n>b\n{noise(3_000_000)}\n".encode())[:60_000], "x.fa.gz"
    )
    done = cli("search", CASES / "query.fa", cut, "--shuffles", 100, "-E", 0.001)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1) and COLI_PHE in done.stdout
    with pytest.warns(epm.InputWarning, match="the hits are those before that"):
        assert places(search(PHE, cut)) == [(3000, 3076, "+")]


def test_the_command_writes_every_format(cli, file, tmp_path):
    line = ("search", file(f">q\n{PHE}"), "-", "-E", 0.001, "--shuffles", 100, "--flank", 3)
    outputs = [x for suffix in ("json", "bed", "gff3", "fa", "sto") for x in ("-o", f"x.{suffix}")]
    assert cli(*line, *outputs, stdin=f">=g\n{GENOME}").stderr == ""
    [hit] = json.loads((tmp_path / "x.json").read_text())["hits"]
    assert (hit["start"], hit["end"]) == (3001, 3076)
    assert (tmp_path / "x.bed").read_text().split("\t")[:4] == ["=g", "3000", "3076", "q"]
    assert "\t3001\t3076\t" in (tmp_path / "x.gff3").read_text()
    assert epm.read(tmp_path / "x.fa")[0].sequence == GENOME[2997:3079]
    assert epm.read_alignment(tmp_path / "x.sto").rows == (PHE, COLI_PHE)
    table = cli(*line, stdin=f">=g\n{GENOME}").stdout
    assert table.splitlines()[1].split("\t")[:3] == ["q", "'=g", "3001"]
    assert COLI_PHE[:60] in cli(*line, "-f", "text", stdin=f">=g\n{GENOME}").stdout
    assert "give its path" in cli(*line, "--iterate", 1, stdin=f">=g\n{GENOME}").stderr
