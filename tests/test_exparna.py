"""`epmtools exparna`. The expected figures and texts are those that ExpaRNA 1.0.1 gave."""

import pytest
from Bio import AlignIO

import epmtools as epm

PAIR = """\
>one
GGGCGAAAGCCCAUAUGGCAUUCGUGCCAAGU
((((....))))....((((....))))....
>two
AGGGCGUAAGCCCUUAUGGCAUUCGUGCCCCAAG
.((((....))))....((((....)))).....
"""
COLUMNS = "<ID> <SEQ> <STRUCT> <EPM_POS_RNA1> <EPM_POS_RNA2>"
LARGEST = (
    "UAUGGCAUUCGUGCC ...((((....)))) 14:15:16:17:18:19:20:21:22:23:24:25:26:27:28 "
    "15:16:17:18:19:20:21:22:23:24:25:26:27:28:29"
)
SECOND = "GGGCGAAGCCC ((((...)))) 1:2:3:4:5:7:8:9:10:11:12 2:3:4:5:6:8:9:10:11:12:13"


@pytest.fixture
def exparna(cli, file):
    file(PAIR, "pair.fa")
    return lambda words, **more: cli("exparna", *words.split(), **more)


def names(folder):
    return sorted(x.name for x in folder.iterdir())


def listed(path):
    """What stands above the EPMs, and each EPM with its number."""
    head, *rows = path.read_text().split("pat_")
    return head, dict(row.strip().split(" ", 1)[::-1] for row in rows)


def test_by_default_it_draws_the_chain_and_copies_the_input(exparna, tmp_path):
    done, folder = exparna("pair.fa"), tmp_path / "ExpaRNA-results"
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.splitlines() == [
        "Count EPMs with minimal size gamma = 2... Finished! Found: 25",
        "    Score LCS-EPM: 29",
        "    #EPMs: 3 / matched Bases: 29",
    ]
    pictures = ["LCSEPM_RNA1_29_one_str.ps", "LCSEPM_RNA2_29_two_str.ps"]
    assert names(folder) == ["ExpaRNA_input.fa", *pictures]
    assert (folder / "ExpaRNA_input.fa").read_text() == PAIR
    picture = (folder / pictures[0]).read_text()
    assert picture.startswith("%!PS-Adobe")
    assert (picture.count(" base\n"), picture.count(" 1 1 1 disc\n")) == (32, 32 - 29)


def test_every_file_under_the_squared_weight(exparna, tmp_path):
    done, folder = exparna("-oiea -p -v -n2 -t 2 -dout/deep pair.fa"), tmp_path / "out/deep"
    assert "Score LCS-EPM: 346\n    #EPMs: 2 / matched Bases: 26\n" in done.stdout
    head, chain = listed(folder / "LCSEPM.epm")
    assert head == f"{PAIR}\nscore: 346\nbases: 26\nEPMs : 2\n\n{COLUMNS} <SCORE_EPM>\n\n"
    head, every = listed(folder / "allEPM.epm")
    assert (head, list(every)) == (f"{PAIR}\n{COLUMNS}\n\n", [LARGEST, SECOND])
    assert chain == {f"{LARGEST} 225": every[LARGEST], f"{SECOND} 121": every[SECOND]}
    assert [str(x.seq) for x in AlignIO.read(folder / "LCSEPM_align.aln", "clustal")] == [
        "-GGGCGA-AAGCCCA-UAUGGCAUUCGUGCCAAGU-----",
        "AGGGCG-UAAGCCC-UUAUGGCAUUCGUGCC----CCAAG",
    ]
    assert (folder / "LCSEPM_LocARNA_input.fa").read_text().splitlines()[2:6] == [
        "00000.000000.000000000000000.... #1",
        "00000.000000.000000000000000.... #2",
        "00000.000011.111111112222222.... #3",
        "12345.678901.234567890123456.... #4",
    ]
    assert len(names(folder)) == 5


def test_the_list_of_any_squared_chain_has_the_weighted_score(file):
    chain = epm.chain_epms(*epm.read(file(PAIR)), 5, weight="squared")
    for same in (chain, epm.read_chain(file(chain.format("json"), "chain.json"))):
        assert "\nscore: 346\nbases: 26\n" in same.format("exparna")
    long = epm.Rna("A" * 1001, structure="." * 1001)
    assert "score: 1002001\n" in epm.chain_epms(long, long, 900, weight="squared").format("exparna")


@pytest.mark.parametrize(("flags", "score"), [("-n1", 30), ("-n3", 66), ("-n10", 100), ("", 175)])
def test_only_the_largest_epms_are_chained(flags, score, cli, reference_data):
    done = cli("exparna", "-p", *flags.split(), reference_data / "epm/hcv.fa")
    assert f"Score LCS-EPM: {score}\n" in done.stdout


def test_the_chain_is_compared_with_a_reference(exparna, file, tmp_path):
    # The first hairpins are aligned as in the chain, and nothing else is.
    (_, a, _, _, b, _) = PAIR.split()
    file(f">one\n-{a}{'-' * 21}\n>two\n{b[:13]}{'-' * 20}{b[13:]}\n", "reference.fa")
    done = exparna("-A -p -s5 pair.fa reference.fa")
    counts = [int(x.split()[-1]) for x in done.stdout.splitlines() if x.startswith("# ")]
    assert (counts, done.stderr) == ([11, 11, 11, 0, 0, 15, 15, 0, 0], "")
    assert "align_RNA2_11_two_str.ps" in names(tmp_path / "ExpaRNA-results")


@pytest.mark.parametrize(
    ("words", "folder"),
    [("-o pair.fa", "ExpaRNA-results"), ("-o out pair.fa", "out"), ("pair.fa -o out", "out")],
)
def test_o_is_a_switch_that_a_folder_may_follow(words, folder, exparna, tmp_path):
    assert exparna(f"-p {words}").returncode == 0
    assert names(tmp_path / folder) == ["ExpaRNA_input.fa", "LCSEPM_align.aln"]


def test_no_name_becomes_a_path_and_no_match_is_no_error(exparna, tmp_path):
    done = exparna("-oiea -d out -", stdin=">../a/1-4\nAAAA\n>b\nCCCC\n")
    assert (done.returncode, done.stderr) == (0, "")
    assert "LCSEPM_RNA1_0_.._a_1-4_mfe.ps" in names(tmp_path / "out")
    assert epm.read_alignment(tmp_path / "out/LCSEPM_align.aln").rows == ("AAAA----", "----CCCC")


def test_an_input_is_never_replaced(exparna, file):
    text = PAIR.replace(">one", ">one with a description")
    copy, anchors = file(text, "ExpaRNA_input.fa"), file(text, "LCSEPM_LocARNA_input.fa")
    assert exparna(f"-p -d . {copy.name}").returncode == 0
    assert "would be replaced" in exparna(f"-p -i -d . {anchors.name}").stderr
    assert copy.read_text() == anchors.read_text() == text


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("-g pair.fa", 2, "-g is not supported"),
        ("-t3 pair.fa", 2, "-t 3: expected"),
        ("-s0 pair.fa", 2, "-s"),
        ("-n -1 pair.fa", 2, "-n"),
        ("-e", 2, "give one file"),
        ("-o missing.fa", 1, "missing.fa"),
        ("-d pair.fa pair.fa", 1, "give a folder"),
        ("-A pair.fa other.fa", 1, "other.fa: record 'one': its bases differ"),
    ],
)
def test_a_faulty_call_is_one_line_and_writes_nothing(
    words, status, cause, exparna, file, tmp_path
):
    file(">one\nCCCCC-CC\n>two\nUUUUUUUU\n", "other.fa")
    done = exparna(words)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (status, "", 1)
    assert cause in done.stderr
    assert names(tmp_path) == ["other.fa", "pair.fa"]


def test_n_cuts_between_epms_of_one_size(exparna, tmp_path):
    text = ">a\nACGAUUUCAGG\n...........\n>b\nACGACCCCAGG\n...........\n"
    assert "Score LCS-EPM: 8\n" in exparna("-p -n2 -", stdin=text).stdout
    assert "Score LCS-EPM: 4\n" in exparna("-pea -n1 -d out -", stdin=text).stdout
    chain, every = (listed(tmp_path / "out" / x)[1] for x in ("LCSEPM.epm", "allEPM.epm"))
    assert list(chain.values()) == list(every.values())
