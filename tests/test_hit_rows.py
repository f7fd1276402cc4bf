"""The hits of a search become rows of the family that found them."""

import dataclasses
import io
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import epmtools as epm
from epmtools._model.found import Found, with_hits
from epmtools._model.hit_rows import _Sequences

from .samples import random_rna

SEED = """# STOCKHOLM 1.0
#=GF ID knot
#=GF SQ 2
#=GF NH (a,b);
#=GS a WT 0.5
#=GS a DE the first
#=GS chr/120-108 WT 1.5
a             GGACA-ACCAAUGU
#=GR a PP     ****9.9*******
chr/120-108   GCAC-UAGCAAUGU
#=GC SS_cons  <<AA...>>...aa
#=GC RF       xxxxx.xxxxxxxx
//
"""
FAMILY = epm.read_alignment(io.StringIO(SEED))


def hit(aligned, start=0, strand="+", first=0, target="chr", query="knot", **more):
    """A hit that begins at `start` of its record and in the column `first`."""
    bases = aligned.replace("-", "").replace(".", "").upper()
    last = first + sum(not x.islower() for x in aligned)
    place = target, start, start + len(bases), strand
    fields = {"score": 20.5, "evalue": 1e-5, "sequence": bases, "aligned": aligned} | more
    return epm.SearchHit(query, *place, first, last, **fields)


def test_a_hit_of_the_old_fields_shows_and_compares_as_before():
    old = epm.SearchHit("knot", "chr", 0, 4, "+", 0, 4, 20.5, 1e-5, "ACGU")
    assert (old.truncated, old.aligned, old.flanks, old.round) == ("", "", ("", ""), 1)
    assert repr(old).endswith("sequence='ACGU')")
    new = hit("ACGU", round=2)
    assert new == old and repr(new).endswith("aligned='ACGU', round=2)")
    assert dataclasses.asdict(pickle.loads(pickle.dumps(new))) == dataclasses.asdict(new)


def test_what_was_found_is_a_list():
    found = Found([hit("ACGU")], {"knot": FAMILY})
    again = pickle.loads(pickle.dumps(found))
    assert again == found == [hit("ACGU")] and again.queries == {"knot": FAMILY}


def test_hits_get_rows_and_their_insertions_columns():
    hits = [hit("GGACAuu.ACCAA-GU", 10), hit("cAGCgAA", 500, "-", 6, truncated="5'")]
    result = FAMILY.with_hits(hits)
    assert dict(zip(result.names, result.rows, strict=True)) == {
        "a": "GGACA----ACC-AAUGU",
        "chr/120-108": "GCAC---U-AGC-AAUGU",
        "chr/11-24": "GGACAUU--ACC-AA-GU",
        "chr/507-501": "--------CAGCGAA---",
    }
    assert result.structure == "<<AA......>>....aa"
    assert result.descriptions == ("the first", "", "", "")
    notes = result.annotation
    assert notes.gc == {"RF": "xxxxx....xxx.xxxxx"}
    assert notes.gr == ({"PP": "****9....9**.*****"}, {}, {}, {})
    assert notes.gf == (("ID", "knot"), ("SQ", "4"))
    assert notes.comments == ("# The tree before hits were added: (a,b);",)
    assert dict(notes.gs[3]) == {"WT": "1.0", "evalue": "1e-05", "truncated": "5'"}


def test_no_hits_leave_the_family_as_it_is():
    assert (same := FAMILY.with_hits([])) == FAMILY and same.annotation == FAMILY.annotation


def test_one_rna_is_the_first_row():
    rna = epm.Rna("GGAAACC", "q", structure="((...))")
    result = with_hits(rna, [hit("GCAAuAGC")])
    assert (result.names, result.rows) == (("q", "chr/1-8"), ("GGAA-ACC", "GCAAUAGC"))
    assert result.structure == "((....))"


def test_a_family_that_was_just_aligned_keeps_the_confidence_of_its_rows():
    family = epm.align(["GGGGAAAACCCC", "GGCGAAAACGCC", "GGGCAAAAGCCC"])
    result = family.with_hits([hit("GGGAAAuAAUCCC")])
    own = family.row_confidence[0]
    assert result.row_confidence[0] == (*own[:6], None, *own[6:])
    assert (result.score, result.tree) == (None, None)
    assert result.format("stockholm").count(" PP ") == 3
    assert epm.read_alignment(io.StringIO(result.format("json"))) == result
    assert "chr/1-13" in result.format("html")


@pytest.mark.parametrize(
    ("again", "row"),
    [
        (hit("GCAC-UAGCAAUGU", 107, "-"), 1),
        (hit("AC-UAGCAAUGUaa", 105, "-", 2), 1),
        (hit("GACA.ACCAAUG", 1, first=1, target="a"), 0),
        (hit("GCAC-UAGCAAUGU", target="chr/120-108"), 1),
    ],
)
def test_a_row_that_is_found_again_stays_one_row(again, row):
    result = FAMILY.with_hits([again])
    assert result == FAMILY and ("evalue", "1e-05") in result.annotation.gs[row]


def test_the_next_round_adds_nothing_twice_and_renews_the_evalues():
    first = FAMILY.with_hits([hit("GGACU.ACCAAUGU", 250)])
    second = first.with_hits([hit("GACU.ACCAAUGU", 251, first=1, evalue=1e-9)])
    assert second == first and second.annotation.gs[2] == (("WT", "1.0"), ("evalue", "1e-09"))


def test_other_bases_under_the_same_name_are_another_row():
    result = FAMILY.with_hits([hit("CCAC-UAGGAAUGU", 107, "-"), hit("GCAC-UAGCAAUGU", 107)])
    assert result.names[2:] == ("chr/120-108_2", "chr/108-120")


def test_new_only_leaves_out_copies():
    hits = [hit("GACA.ACC", first=1), hit("CCAC-UAGG", 300), hit("CCAC-UAGG", 400)]
    assert len(FAMILY.with_hits(hits)) == 5
    assert FAMILY.with_hits(hits, new_only=True).names[2:] == ("chr/301-308",)


@given(st.integers(0, 60), st.integers(1, 60), st.integers(0, 3))
def test_the_index_of_sequences_answers_as_a_search_of_each_does(start, length, seed):
    sequences, index = [random_rna(80, n, "AC") for n in range(3)], _Sequences()
    for sequence in sequences:
        index.add(sequence)
    bases = random_rna(80, seed, "AC")[start : start + length]
    for asked in (bases, bases + "A", "C" + bases):
        assert (asked in index) == any(asked in x for x in sequences)


@st.composite
def placed(draw):
    first = draw(st.integers(0, 13))
    inserted = st.sampled_from(["", "", "", "a", "cg", "uuu"])
    columns = range(draw(st.integers(0, 13 - first)))
    parts = [draw(st.sampled_from("ACGU-.")) + draw(inserted) for _ in columns]
    return first, draw(inserted) + "".join(parts) + "G" + draw(inserted)


@given(st.lists(placed(), max_size=5))
def test_every_base_keeps_its_column(places):
    hits = [hit(text, first=first, target=f"t{n}") for n, (first, text) in enumerate(places)]
    marked = dataclasses.replace(FAMILY, annotation=epm.Annotation(gc={"old": "x" * 14}))
    result = marked.with_hits(hits)
    line = result.annotation.gc["old"]

    def as_hit(row):
        symbols = (
            x if old == "x" else x.lower().strip("-") for x, old in zip(row, line, strict=True)
        )
        return "".join(symbols)

    added = ["-" * x.query_start + x.aligned + "-" * (14 - x.query_end) for x in hits]
    assert list(map(as_hit, result.rows)) == [*FAMILY.rows, *(x.replace(".", "-") for x in added)]
    assert all(set(column) != {"-"} for column in zip(*result.rows, strict=True))


@pytest.mark.parametrize(
    ("hits", "cause"),
    [
        ([dataclasses.replace(hit("ACGU"), aligned="")], "saved without its alignment"),
        ([hit("ACGU", first=12)], "does not fit the columns"),
        ([hit("ACGU", sequence="AAAA")], "other bases"),
        ([hit("ACGU"), hit("ACGU", query="other")], "several queries"),
        (["ACGU"], "give the hits"),
    ],
)
def test_hits_that_do_not_fit_are_refused(hits, cause):
    with pytest.raises(epm.InputError, match=cause):
        FAMILY.with_hits(hits)
