"""An option is declared once, and its keyword, its type, its check and its record follow."""

import ast
import inspect
import io
import json
import re
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import epmtools as epm
from epmtools._aligning import api, options
from epmtools._aligning.plan import Plan
from epmtools._base.records import as_dict
from epmtools._batch.searching.options import SearchOptions
from epmtools._folding.partition import PartitionOptions
from epmtools._matching import api as matching
from epmtools._matching.clusters import ClusterOptions
from epmtools._matching.epms import ChainOptions, EpmOptions
from epmtools._matching.motifs import MotifOptions
from epmtools.io import _formats

from .samples import ASP, EXAMPLE, METHODS, PHE, ROOT

DECLARED = options.AlignOptions.declared
PACKAGE = Path(epm.__file__).parent


@pytest.mark.parametrize(
    ("call", "declared", "others"),
    [
        (epm.align, options.AlignOptions, "rnas"),
        (epm.fold, PartitionOptions, "rna constraint reactivities threads progress"),
        (epm.find_epms, EpmOptions, "a b progress"),
        (epm.find_motifs, MotifOptions, "rna motifs threads progress"),
        (epm.search, SearchOptions, "query database limits client checkpoint"),
    ],
)
def test_the_keywords_are_the_declared_options(call, declared, others):
    parameters = inspect.signature(call).parameters
    assert parameters.keys() ^ declared.declared.keys() == set(others.split())
    for name in parameters.keys() & declared.declared.keys():
        assert parameters[name].default in (None, declared.declared[name].default)
        assert re.search(rf'"{name}": {name}\b', inspect.getsource(call)), (
            f"{name} is not passed on"
        )


def test_the_types_name_what_is_declared():
    hints = typing.get_type_hints(epm.align)
    assert typing.get_type_hints(api.AlignKeywords) == {name: hints[name] for name in DECLARED}
    for_many = DECLARED.keys() - {"method", *options.FOR_ONE_ALIGNMENT}
    assert api.ScoreKeywords.__annotations__.keys() == for_many
    assert typing.get_args(api.MethodName) == options.METHODS == tuple(METHODS)
    assert typing.get_args(api.Mode) == options.MODES
    assert set(typing.get_args(api.Scoring)) == {
        type(x.scoring) for x in METHODS.values() if x.scoring
    }
    assert matching.EpmKeywords.__annotations__.keys() == EpmOptions.declared.keys() - {
        "min_size",
        "progress",
    }
    for call, declared in [(epm.chain_epms, ChainOptions), (epm.cluster_epms, ClusterOptions)]:
        for name, option in declared.declared.items():
            assert not option.choices or option.choices == typing.get_args(
                call.__annotations__[name]
            )


@pytest.mark.parametrize("name", METHODS)
def test_a_method_has_a_flag_for_each_score(name):
    method = METHODS[name]
    assert list(method.scores) == (list(as_dict(method.scoring)) if method.scoring else [])
    assert set(method.options) <= set(options.FOR_SOME_METHODS) <= DECLARED.keys()


def test_a_checkpoint_records_every_option_that_a_score_depends_on():
    unrecorded = {"scoring", "threads", "max_memory", "progress", *options.FOR_ONE_ALIGNMENT}
    assert Plan({}).settings().keys() == DECLARED.keys() - unrecorded


def test_every_format_is_listed_under_the_name_of_its_module():
    modules = {path.stem for path in (PACKAGE / "io/_formats").glob("[a-z]*.py")}
    assert [format.name for format in _formats.every()] == list(_formats.NAMES)
    assert modules == set(_formats.NAMES)


@pytest.mark.parametrize("package", [epm, epm.io])
def test_type_checkers_see_the_names_that_are_loaded_on_first_use(package):
    [block] = [x for x in ast.parse(inspect.getsource(package)).body if isinstance(x, ast.If)]
    seen = {name.name for line in block.body for name in line.names} - {"io"}
    assert seen == set(package.__all__)
    assert all(getattr(package, name) for name in seen)
    assert not hasattr(package, "nonsense")


SWITCHES = [
    lambda x: epm.align([PHE, ASP], lonely_pairs=x),
    lambda x: epm.score_matrix([PHE, ASP], lonely_pairs=x),
    lambda x: epm.fold(PHE, lonely_pairs=x),
    lambda x: epm.chain_epms(PHE, ASP, lonely_pairs=x),
    lambda x: epm.find_motifs(PHE, "c-loop", refine=x),
    lambda x: epm.search(PHE, [ASP], both_strands=x),
    lambda x: epm.search(PHE, [ASP], filter=x),
    lambda x: epm.search(PHE, [ASP], limits=x),
    lambda x: epm.read(EXAMPLE, limits=x),
    lambda x: epm.read_alignment(EXAMPLE, limits=x),
]


@pytest.mark.parametrize("call", SWITCHES)
def test_text_is_no_truth_value(call):
    with pytest.raises(epm.OptionError, match="must be True or False, not 'false'"):
        call("false")


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="'temprature'"):
        epm.score([PHE, ASP], temprature=20)


def test_results_record_the_version_and_the_options_that_made_them(file):
    tree = file("(a,b);", "my 100% tree.nwk")
    scoring, rnas = epm.SankoffScoring(gap_open=-500), {"a": PHE, "b": ASP}
    found = epm.align(rnas, scoring=scoring, temperature=25, anchors=[(0, 0)], tree=tree, threads=1)
    assert found.provenance["version"] == epm.__version__
    assert found.provenance["options"] == {
        "method": "sankoff",
        "mode": "global",
        "gap_open": -500,
        "gap_extend": -150,
        "structure_weight": 200,
        "tau": 50,
        "anchors": "1:1",
        "tree": str(tree),
        "temperature": 25,
    }
    for format in ("json", "stockholm"):
        assert epm.read_alignment(io.StringIO(found.format(format))).provenance == found.provenance
    assert f"epmtools {epm.__version__}, with method=sankoff" in found.format("html")
    assert "temperature" not in "".join(re.findall("#=GF CC.*", found.format("stockholm")))
    with pytest.raises(TypeError, match="read-only"):
        found.provenance["options"]["tau"] = 0


@pytest.mark.parametrize(
    "line",
    [
        "align {0} --best 2",
        "fold {0}",
        "epm find {0}",
        "epm chain {0}",
        "epm cluster {0}",
        "motif search {0}",
        "tree {0}",
        "search {0} {0} --shuffles 100 -E inf",
    ],
)
def test_every_json_records_them(line, cli):
    done = cli(*(word.format(EXAMPLE) for word in line.split()), "--max-span", 60, "-f", "json")
    provenance = json.loads(done.stdout)["provenance"]
    assert (provenance["version"], provenance["options"]["max_span"]) == (epm.__version__, 60)


MISTAKES = [
    'epm.align(["AC", "GU"], method="sankof")',
    'epm.align(["AC", "GU"], mode="locale")',
    'epm.align(["AC", "GU"], treads=2)',
    'epm.align(["AC", "GU"], lonely_pairs="false")',
    "epm.align([1, 2])",
    "epm.draw(3)",
    'epm.draw("ACGU", "strucure")',
    'epm.score(["AC", "GU"], method="sankof")',
    'epm.score(["AC", "GU"], temprature=20)',
    'epm.best_alignments(["AC", "GU"], mode="locale")',
    'epm.match_probabilities(["AC", "GU"], widow=3)',
    'epm.score_matrix(["AC", "GU"], method="emp")',
    'epm.build_tree(["AC", "GU"], treads=2)',
    'epm.chain_epms("AC", "GU", weight="sqared")',
    'epm.cluster_epms("AC", "GU", max_spam=3)',
    'epm.search(3, "db.fa")',
    "epm.SankoffScoring(gap_opening=3)",
    "epm.allign",
]
RIGHT = """
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
found: epm.Alignment = epm.align({"a": "AC", "b": epm.Rna("GU")}, progress=True)[:, 1:]
name: str = epm.align({"AC": 3, "GU": 1})[0].name
epm.align([SeqRecord(Seq("AC")), Seq("GU")], band=found, progress=lambda stage, done, total: None)
mean: float = epm.score_matrix("rnas.fa", method="epm").mean()
"""


def test_mypy_rejects_mistakes_and_accepts_the_examples_in_the_manual(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "wrong.py").write_text("\n".join(["import epmtools as epm", *MISTAKES]))
    (tmp_path / "right.py").write_text("import epmtools as epm" + RIGHT)
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        blocks = re.findall(r"(?s)```python\n(.*?)```", page.read_text("utf-8"))
        code = [
            "\n".join(re.findall(r"(?m)^(?:>>>|\.\.\.) (.*)", x)) if ">>>" in x else x
            for x in blocks
        ]
        (tmp_path / f"page_{page.stem.replace('-', '_')}.py").write_text("\n".join(code), "utf-8")
    command = [sys.executable, "-m", "mypy", "--ignore-missing-imports", "."]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    faulted = {(name, int(line)) for name, line in re.findall(r"(?m)^(\S+):(\d+): error", report)}
    assert faulted == {("wrong.py", line + 2) for line in range(len(MISTAKES))}, report
