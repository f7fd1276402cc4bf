"""What an alignment came with survives conversion, slicing and the addition of rows."""

import dataclasses
import gzip
import io
import pickle
import random
import shutil
import subprocess
import warnings
from collections import defaultdict

import pytest
from hypothesis import given
from hypothesis import strategies as st

import epmtools as epm
from epmtools._model.structure import dot_bracket, pairs_of, with_knots_as_letters
from epmtools.io._marks import confidence_marks

from .samples import ASP, PHE, ROOT

CASES = ROOT / "tests" / "cases"
KNOT = "<<<<<..AAAAA>>>>>...aaaaa.."
NEW = "GGCGCAUAGCUGGCGCCAAACAGCUAA"
LONGER = "GGCGCAUUUAGCUGGCGCCAAACAGCUAA"
needs_cmbuild = pytest.mark.skipif(not shutil.which("cmbuild"), reason="needs Infernal")


def parsed(text):
    """The records of Stockholm text, by a parser that shares nothing with the package's."""
    records = []
    for record in text.split("\n//")[:-1]:
        found = defaultdict(list)
        for kind, *words in filter(None, map(str.split, record.split("\n"))):
            if kind in ("#=GF", "#=GS"):
                found[kind].append(" ".join(words))
            elif kind in ("#=GC", "#=GR"):
                found[" ".join([kind, *words[:-1]])].append(words[-1])
            elif not kind.startswith("#"):
                found[kind].append(words[0].upper().replace(".", "-"))
        records.append({k: x if k in ("#=GF", "#=GS") else "".join(x) for k, x in found.items()})
    return records


def read(text):
    return epm.read_alignment(io.StringIO(text))


def stockholm(*lines):
    return read("\n".join(["# STOCKHOLM 1.0", *lines, "//"]))


def row_pairs(alignment, rows):
    return [pairs_of(alignment[row].structure) for row in rows]


def cmbuild(path, *flags):
    command = ["cmbuild", "-F", *flags, path.with_suffix(".cm"), path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture
def seed():
    return epm.read_alignment(CASES / "seed.sto")


@pytest.fixture
def seeds(reference_data):
    return reference_data / "formats/rfam-dev-seeds.sto.gz"


def test_the_annotation_of_a_seed(seed):
    assert seed.annotation == epm.Annotation(
        gf=[("ID", "toy_knot"), ("AC", "XX00001"), ("GA", "25.00")],
        gs=[[("AC", "X1.1")], [], []],
        gc={"RF": "x" * 27},
        gr=[{"SS": KNOT}, {}, {}],
    )
    assert seed.structure == KNOT
    assert pickle.loads(pickle.dumps(seed)).annotation == seed.annotation
    assert read(seed.format("json")).annotation == seed.annotation


@pytest.mark.parametrize("name", ["seed.sto", "second-structure.sto"])
def test_convert_keeps_every_line(cli, name):
    done = cli("convert", CASES / name, "-f", "stockholm")
    assert (parsed(done.stdout), done.stderr) == (parsed((CASES / name).read_text()), "")


def test_rfam_seeds_survive_stockholm_and_json(cli, seeds):
    expected = parsed(gzip.decompress(seeds.read_bytes()).decode())
    assert len(expected) == len(epm.read_alignments(seeds)) > 1
    assert parsed(cli("convert", seeds, "-f", "stockholm").stdout) == expected
    saved = cli("convert", seeds, "-f", "json").stdout
    assert parsed(cli("convert", "-", "-f", "stockholm", stdin=saved).stdout) == expected


def test_rfam_seeds_keep_their_pairs_and_lines_when_rows_are_added(seeds):
    for seed in sorted(epm.read_alignments(seeds), key=lambda x: len(x) * len(x.rows[0]))[:12]:
        middle = len(bases := seed.sequences[0]) // 2
        found = epm.align([seed, epm.Rna(f"{bases[:middle]}ACGUUGCA{bases[middle:]}", "new")])
        assert row_pairs(found, seed.names) == row_pairs(seed, seed.names)
        assert len(pairs_of(found.structure)) == len(pairs_of(seed.structure))
        assert found.annotation.text("SQ") == str(len(seed) + 1)
        for tag, line in seed.annotation.gc.items():
            for old, new in zip(seed.rows, found.rows, strict=False):
                assert over_bases(found.annotation.gc[tag], new) == over_bases(line, old)


def over_bases(line, row):
    return "".join(symbol for symbol, base in zip(line, row, strict=True) if base != "-")


@pytest.mark.parametrize("flag", ["--add-to", "--profile"])
def test_add_to_keeps_the_curated_structure(cli, flag):
    done = cli("align", CASES / "seed-newcomer.fa", flag, CASES / "seed.sto", "-f", "stockholm")
    (found,), (old,) = parsed(done.stdout), parsed((CASES / "seed.sto").read_text())
    assert found["#=GC SS_cons"] == KNOT and found["#=GF"][:3] == old.pop("#=GF")
    assert old.items() <= found.items() and done.stderr == ""
    assert not any(line.startswith("CC") for line in found["#=GF"])


@pytest.mark.parametrize("method", ["posterior", "sankoff", "gassp", "mulora"])
def test_lines_are_stretched_over_new_columns(seed, method):
    found = epm.align([seed, epm.Rna(LONGER, "new")], method=method)
    inserted = [x == "-" for x in found.rows[0]]
    assert sum(inserted) >= 2 and [x == "." for x in found.annotation.gc["RF"]] == inserted
    assert over_bases(found.structure, found.rows[0]) == KNOT
    assert found.annotation.gr == ({"SS": found.structure}, {}, {}, {})


def test_refold_predicts_a_new_structure_and_keeps_the_rest(cli):
    arguments = "align", CASES / "seed-newcomer.fa", "--add-to", CASES / "seed.sto", "--refold"
    found = read(cli(*arguments, "-f", "stockholm").stdout)
    assert "(" in found.structure and set(found.structure) <= set("(.)")
    assert found.annotation.text("ID") == "toy_knot" and found.annotation.gr[0]["SS"] == KNOT


def test_the_structure_guides_new_rows():
    """The new RNA has two hairpins, and the structure of the seed says which one is meant."""
    row = "NNNNNNNNNNNNNNNNNNNNNNNNNNNNNNNNNNNN"
    new = "AAAAAAAAAAGGCGCGGAAACGCGCCAAAAAAAAAA"
    for start in (4, 16):
        structure = f"{'.' * start}((((((....))))))".ljust(len(row), ".")
        seed = epm.Alignment(["a", "b"], [row, row], structure=structure)
        found = epm.align([seed, new], method="sankoff", mode="semiglobal")
        assert found[2].structure == "..........((((((....)))))).........."


def test_anchors_of_a_seed_hold_new_rows():
    line = "." * 10 + "A" + "." * (len(PHE) - 11)
    seed = read(f"CLUSTAL\n\na {PHE}\nb {PHE}\n#A1 {line}\n")
    found = epm.align([seed, epm.Rna(ASP, "new", anchor_labels=[(30, "A")])])
    assert list(found.to_numpy()[:, found.annotation.gc["cA1"].index("A")]) == [10, 10, 30]
    assert read(found[:2].format("stockholm")).annotation.gc["cA1"].count("A") == 1


def test_anchors_that_the_given_columns_contradict_do_no_harm():
    seed = read(">a\nGGGA-AACCC\n1......... #1\n>b\nGGGAAAACCC\n.1........ #1\n")
    assert epm.align([seed, "GGGAAAACCC"]).rows[:2] == seed.rows


def test_probabilities_of_a_pp_file_are_kept():
    rows = "a GGGAAACCC\nb GGGAAACCC"
    seed = read(f"#PP 2.0\n{rows}\n#END\n#SECTION BASEPAIRS\n1 9 0.9\n2 8 0.125\n#END\n")
    found = epm.align([seed, "GGGAAAAACCC"])
    assert read(found.format("pp")).annotation.pair_probabilities == ((0, 10, 0.9), (1, 9, 0.125))
    assert seed[:, 1:].annotation.pair_probabilities == ((0, 6, 0.125),)


def test_annotated_columns_without_a_base_are_kept():
    seed = stockholm(
        "a -GG-GAAACCC--", "b -GG-GAAACCC--", "#=GC SS_cons <<<.<___>>>>.", "#=GC RF xxx.xxxxxxxxx"
    )
    found = epm.align([seed, "GGGAAACCC"])
    assert found.rows == ("-GGGAAACCC--",) * 3
    assert (found.structure, found.annotation.gc["RF"]) == ("<<<<___>>>>.", "x" * 12)


def test_what_new_rows_make_false_is_brought_up_to_date():
    first = epm.align({"a": PHE, "b": ASP, "c": PHE[:-3]})
    text = first.format("stockholm").replace("\n", "\n#=GF SQ 3\n#=GF CC Mine.\n", 1)
    for number in (4, 5):
        grown = epm.align([read(text), epm.Rna(f"{'A' * number}{ASP}", f"new{number}")])
        (found,) = parsed(text := grown.format("stockholm"))
        features = [line.split(" ", 1) for line in found["#=GF"]]
        assert [x for tag, x in features if tag == "NH"] == [grown.tree]
        assert [x for tag, x in features if tag in ("SQ", "CC")] == [str(number), "Mine."]
        assert text.count("score") == text.count("version=") == 1
        assert found["#=GC PP_cons"] == confidence_marks(grown.confidence)
        for row, own in zip(grown, grown.row_confidence, strict=True):
            assert found[f"#=GR {row.name} PP"] == confidence_marks(own)


def test_a_curated_tree_is_not_replaced_without_a_word():
    seed = stockholm("#=GF NH (a,b);", f"a {NEW}", f"b {NEW}", "#=GS a WT 2", "#=GS b WT 1")
    with pytest.warns(epm.InputWarning, match="NH"):
        found = read(epm.align([seed, LONGER]).format("stockholm"))
    assert found.annotation.comments[0].endswith("(a,b);")
    assert "seq3" in found.annotation.text("NH") and found.annotation.gs[2] == (("WT", "1.0"),)


def test_two_seeds_are_joined_without_loss(seed):
    other = "(((((.......)))))..((...))."
    second = stockholm("#=GF ID other", f"x {NEW}", f"#=GC SS_cons {other}", f"#=GC RF {NEW}")
    found = epm.align([seed, second])
    assert found.structure == KNOT
    assert found.annotation.gc == {"RF": "x" * 27, "RF_2": NEW, "SS_cons_2": other}
    assert found.annotation.text("ID") == "toy_knot" and "other" in found.annotation.text("CC")


def test_slices_keep_their_annotation(seed):
    part = stockholm(
        "#=GF SQ 3", "#=GF NH (one,two,three);", *seed.format("stockholm").split("\n")[1:-2]
    )
    part = part[["two", "one"], 1:]
    assert part.annotation.text("SQ") == "2" and not part.annotation.text("NH")
    assert part.annotation.gs == ((), (("AC", "X1.1"),))
    assert part.annotation.gr[1]["SS"] == part.structure == "<<<<..AAAAA>>>>....aaaaa.."
    assert part.annotation.gc == {"RF": "x" * 26}
    assert dataclasses.replace(seed, names="xyz").annotation == seed.annotation


@pytest.mark.parametrize(
    ("format", "words"),
    [("clustal", "consensus structure or the annotation"), ("fasta", "RF"), ("ct", "ID, AC")],
)
def test_one_warning_names_what_a_format_cannot_hold(cli, seed, format, words):
    for command in (("convert",), ("align", CASES / "seed-newcomer.fa", "--add-to")):
        done = cli(*command, CASES / "seed.sto", "-f", format)
        assert done.returncode == 0 and done.stderr.count("\n") == 1 and words in done.stderr
    with pytest.warns(epm.InputWarning, match=words) as caught:
        text = seed.format(format)
    assert len(caught) == 1 and "<" not in text


def test_no_warning_where_nothing_given_is_lost(seed):
    with warnings.catch_warnings(action="error"):
        assert epm.align([PHE, ASP]).format("clustal") and seed.format("text")


def test_structures_under_aligned_fasta_are_kept(cli):
    done = cli("convert", CASES / "gapped-structures.fa", "-f", "fasta")
    assert (done.stdout, done.stderr) == ((CASES / "gapped-structures.fa").read_text(), "")
    found = epm.read_alignment(CASES / "gapped-structures.fa")
    for format in ("stockholm", "json", "fasta"):
        rnas = epm.read(io.StringIO(found.format(format)))
        assert [rna.structure for rna in rnas] == ["((((...)))).", "((((.....))))"]
    grown = epm.align([found, epm.Rna("GGGCAAAGCCC", structure="((((...))))")])
    assert [lines["SS"].count("(") for lines in grown.annotation.gr] == [4, 4, 4]


def test_constraints_and_anchors_of_single_rows_are_kept():
    text = (
        ">a\nGGG-AAACCC\n(((....)))\n.....A.... #1\n(....x...) #S\n>b\nGGGAAAACCC\n.......... #FS\n"
    )
    expected = epm.read(io.StringIO(text))
    assert expected[0].constraint and expected[0].anchor_labels
    for format in ("stockholm", "json", "fasta"):
        assert epm.read(io.StringIO(read(text).format(format))) == expected


def test_locarnas_lines_survive_clustal_pp_and_stockholm():
    found = read("CLUSTAL\n\na GGGAAACCC\nb GGG-AACCC\n#S (..xx...)\n#A1 ....A....\n")
    for format in ("clustal", "pp", "stockholm", "json"):
        assert read(found.format(format)).annotation.gc == {"cS": "(..xx...)", "cA1": "....A...."}


def test_odd_lines_are_kept_as_comments():
    with pytest.warns(epm.InputWarning) as caught:
        found = stockholm("# A remark", "a ACGU", "#=GC X 12", "#=GS gone AC 1", "#=GC Y 12 34")
    assert len(caught) == 2 and found.annotation.gc == {"Y": "1234"}
    assert found.annotation.comments == ("# A remark", "# #=GC X 12", "# #=GS gone AC 1")
    assert read(found.format("stockholm")).annotation == found.annotation


def test_a_missing_end_of_record_does_not_join_two_families():
    with pytest.raises(epm.InputError, match="line 1: the record has no closing"):
        epm.read_alignments(io.StringIO("# STOCKHOLM 1.0\na AC\n# STOCKHOLM 1.0\nb AC\n//\n"))


def test_rows_of_one_name_stay_two():
    with pytest.warns(epm.InputWarning, match="repeated"):
        found = epm.read_alignment(CASES / "repeated-names.sto")
    assert found.names == ("a", "a_2") and len(found.rows[0]) == 40


@pytest.mark.parametrize(
    "faulty",
    [
        {"gc": {"RF": "xx"}},
        {"gr": [{"SS": "..."}]},
        {"gf": [("a b", "")]},
        {"gf": [1]},
        {"gc": {"RF": "x x"}},
        {"pair_probabilities": [(0, 3, 0.5)]},
    ],
)
def test_annotation_that_does_not_fit_is_refused(faulty):
    with pytest.raises(epm.InputError):
        epm.Alignment("ab", ["ACG", "ACG"], annotation=epm.Annotation(**faulty))


def test_users_text_cannot_become_markup():
    annotation = epm.Annotation(gf=[("CC", "x\n//")], comments=["//", "#=GF ID x", "a ACG"])
    found = read(epm.Alignment("ab", ["ACG"] * 2, annotation=annotation).format("stockholm"))
    assert found.rows == ("ACG",) * 2 and found.annotation.gf == (("CC", "x //"),)


def test_families_in_one_file_stay_apart(cli, file):
    both = file("".join((CASES / x).read_text() for x in ("seed.sto", "second-structure.sto")))
    for format in ("stockholm", "json", "clustal"):
        found = epm.read_alignments(io.StringIO(cli("convert", both, "-f", format).stdout))
        assert [len(x) for x in found] == [3, 2]
    assert "several alignments" in cli("convert", both, "-f", "fasta").stderr
    assert "--each" in cli("align", both).stderr
    with pytest.warns(epm.InputWarning) as caught:
        epm.align(both)
    assert "toy_knot, record 2" in str(caught[0].message)


def test_crossing_brackets_are_written_as_letters():
    found = epm.Alignment("a", [NEW], structure="(((((..[[[[[)))))...]]]]]..")
    assert read(found.format("stockholm")).structure == "(((((..AAAAA)))))...aaaaa.."
    assert with_knots_as_letters("[[<<__>>,(A)a]]") == "[[<<__>>,(A)a]]"


@given(st.integers(0, 10**6))
def test_wuss_has_the_same_pairs_and_no_crossing_brackets(number):
    columns = random.Random(number).sample(range(30), 2 * (number % 12))
    pairs = sorted(tuple(sorted(columns[x : x + 2])) for x in range(0, len(columns), 2))
    written = with_knots_as_letters(dot_bracket(30, pairs))
    nested = [(i, j) for i, j in pairs if not written[i].isalpha()]
    assert pairs_of(written) == pairs
    assert not any(i < k < j < m for i, j in nested for k, m in nested)


@needs_cmbuild
def test_cmbuild_takes_what_is_written(cli, tmp_path, seed):
    epm.align([seed, LONGER]).write(path := tmp_path / "x.sto")
    cmbuild(path, "--hand")
    epm.Alignment("a", [NEW], structure="(((((..[[[[[)))))...]]]]]..").write(path)
    cmbuild(path)
    cli("align", CASES / "some-descriptions.fa", "-o", path)
    cmbuild(path, "-O", again := tmp_path / "again.sto")
    assert epm.read_alignment(again).names == epm.read_alignment(path).names


def test_rows_are_first_named_in_their_order():
    text = epm.align([PHE, epm.Rna(ASP, "b", description="Mine")]).format("stockholm")
    assert text.index("seq1 ") < text.index("#=GS b DE Mine") and read(text).descriptions[1]
