"""The reference sets are rebuilt from their sources, which here are tiny and made up."""

import gzip
import hashlib
import io
import shutil
import tarfile

import pytest

from scripts import build_sets

SEED = """# STOCKHOLM 1.0
#=GF AC   RF99999
#=GF ID   Made-up
#=GF CC   A caf\xe9 in Latin-1.

z/1-9        GG.aAC
a/1-9        GG.AAC
n/1-11       GGCANC
#=GC SS_cons <(<A__

z/1-9        .CCT
a/1-9        .CCU
n/1-11       GCCU
#=GC SS_cons >)>a
//
""".encode("latin-1")
OTHER = b"# STOCKHOLM 1.0\n#=GF AC   RF99998\nunread ACGU\n//\n"
LISTS = {
    "rfam-train-families": "# A comment.\nRF99999\n",
    "rfam-dev-k2": "RF99999.k2.1 z/1-9\n    a/1-9\n",
    "rfam-dev-knots": "RF99999\n",
}
WHOLE = """# STOCKHOLM 1.0
#=GF ID Made-up
#=GF AC RF99999
z/1-9        GG-AAC-CCU
a/1-9        GG-AAC-CCU
n/1-11       GGCANCGCCU
#=GC SS_cons <(<A__>)>a
//
"""
PAIR = """# STOCKHOLM 1.0
#=GF ID RF99999.k2.1
#=GF AC RF99999
z/1-9        GGAACCCU
a/1-9        GGAACCCU
#=GC SS_cons ((...)).
//
"""
KNOTS = """# STOCKHOLM 1.0
#=GF ID RF99999
#=GF AC RF99999
a/1-9        GGAACCCU
z/1-9        GGAACCCU
#=GC SS_cons ((A..))a
//
"""
SAMPLE = "".join(
    f"# STOCKHOLM 1.0\n#=GF ID U6.no-{n}\n#=GF AC U6\na  AC-U\nbb ACGU\n//\n" for n in (10, 25)
)
EXPECTED = {
    "rfam-train-families": WHOLE,
    "rfam-dev-k2": PAIR,
    "rfam-dev-knots": KNOTS,
    "bralibase21-k2-sample": SAMPLE,
}


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Runs the command with the made-up lists, and returns its status and the set."""
    digests = "".join(
        f"{k} {hashlib.sha256(x.encode()).hexdigest()}\n" for k, x in EXPECTED.items()
    )
    for name, text in {**LISTS, "digests": digests}.items():
        (tmp_path / f"{name}.txt").write_text(text, encoding="utf-8")
    monkeypatch.setattr(build_sets, "LISTS", tmp_path)

    def run(name, copy=None):
        options = [f"--{build_sets.SETS[name].source}", str(copy)] if copy else []
        status = build_sets.main([str(tmp_path / "data"), name, *options])
        built = tmp_path / "data" / "alignments" / f"{name}.sto.gz"
        return status, gzip.decompress(built.read_bytes()).decode() if built.exists() else None

    return run


@pytest.mark.parametrize("name", LISTS)
def test_sets_are_built_from_one_file_of_seeds(name, build, file):
    assert build(name, file(gzip.compress(OTHER + SEED), "Rfam.seed.gz")) == (0, EXPECTED[name])


def test_a_folder_of_seeds_may_have_any_line_ends(build, file):
    assert build("rfam-dev-k2", file(SEED.replace(b"\n", b"\r\n"), "RF99999.txt").parent) == (
        0,
        PAIR,
    )


def test_a_sample_is_every_15th_of_the_sorted_references(build, tmp_path):
    fasta = b">a \nac\n-t\n>bb\nacgu\n"
    with tarfile.open(tmp_path / "all.tgz", "w:gz") as archive:
        for n in range(30, 9, -1):
            for kind in ("raw", "ref"):
                member = tarfile.TarInfo(f"k2/U6/U6.no-{n}.{kind}.fa")
                member.size = len(fasta)
                archive.addfile(member, io.BytesIO(fasta))
    assert build("bralibase21-k2-sample", tmp_path / "all.tgz") == (0, SAMPLE)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not on PATH")
def test_a_repository_is_read_at_the_pinned_commit(build, file, tmp_path, monkeypatch):
    settings = "[user]\nname = A\nemail = a@example.org\n[uploadpack]\nallowFilter = true\n"
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(file(settings, "gitconfig")))
    (origin := tmp_path / "origin").mkdir()
    build_sets.git(origin, "init")
    for seed in (SEED, SEED.replace(b"GG.AAC", b"GG.UUC")):
        (origin / "RF99999.txt").write_bytes(seed)
        build_sets.git(origin, "add", ".")
        build_sets.git(origin, "commit", "--message", "Change the seed")
    commit = build_sets.git(origin, "rev-parse", "HEAD~").decode().strip()
    source = build_sets.Source("Rfam", origin.as_uri(), commit, "{}.txt")
    monkeypatch.setitem(build_sets.SOURCES, "rfam14", source)
    assert build("rfam-dev-k2", origin) == (0, PAIR)
    assert build("rfam-train-families") == (0, WHOLE)


def test_a_set_that_differs_is_written_and_named(build, file, capsys):
    status, text = build("rfam-dev-k2", file(SEED.replace(b"GG.AAC", b"GG.UUC")))
    assert (status, "GGUUC" in text, "DIFFERS" in capsys.readouterr().out) == (1, True, True)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("rfam-dev-k2", OTHER, "missing, first RF99999"),
        ("rfam-dev-k2", SEED.replace(b"z/1-9", b"y/1-9"), "RF99999 has no row z/1-9"),
        ("rfam-dev-k2", SEED.replace(b".CCT", b".CC"), "differ in length"),
        ("rfam-dev-k2", gzip.compress(SEED)[:40], "ended before"),
        ("bralibase21-k2-sample", SEED, "BRAliBase 2.1"),
    ],
    ids=["family", "row", "ragged", "cut", "archive"],
)
def test_a_faulty_source_is_refused_with_its_cause(name, content, cause, build, file, capsys):
    assert build(name, file(content)) == (1, None)
    assert cause in capsys.readouterr().err


def test_every_set_has_a_digest_and_no_other_set_has_a_training_family():
    assert build_sets.read_list("digests").keys() == build_sets.SETS.keys()
    training, others = set(), set()
    for name in build_sets.SETS:
        (training if "train" in name else others).update(build_sets.families(name))
    assert training and others and not training & others


def test_the_digests_are_those_of_the_reference_data(reference_data):
    for name, [digest] in build_sets.read_list("digests").items():
        text = gzip.decompress((reference_data / "alignments" / f"{name}.sto.gz").read_bytes())
        assert (name, hashlib.sha256(text).hexdigest()) == (name, digest)
