"""The examples in docstrings and in the manual run as they stand."""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil

import pytest

import epmtools as epm

from .samples import ROOT

PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def test_docstrings():
    names = [x.name for x in pkgutil.walk_packages(epm.__path__, "epmtools.")]
    modules = [epm, *(importlib.import_module(x) for x in names if "__main__" not in x)]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / page).read_text("utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", ["guide.md", "motifs.md", "consensus.md", "search.md"])
def test_commands(page, cli, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    commands = re.findall(r"(?m)^epmtools (.*)", (ROOT / "docs" / page).read_text("utf-8"))
    assert commands
    for command in commands:
        done = cli(*shlex.split(command))
        assert (command, done.returncode, done.stderr) == (command, 0, "")


def test_the_readme_shows_the_real_output():
    assert epm.draw(epm.align(ROOT / "examples/family.fa")).count("<text") == (
        ROOT / "docs/family.svg"
    ).read_text("utf-8").count("<text")


def test_every_public_name_is_in_the_manual():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in epm.__all__ if f"`{name}`" not in text] == ["__version__"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        text = (page.parent / path if path else page).read_text("utf-8")
        headings = {
            re.sub(r"[^\w -]", "", x).lower().replace(" ", "-")
            for x in re.findall(r"(?m)^#+ (.*)", text)
        }
        assert not anchor or anchor in headings
