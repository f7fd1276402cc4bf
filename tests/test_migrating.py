"""The page on migrating lists exactly the flags that the commands refuse."""

import importlib
import re

import pytest

from epmtools.cli._command import FOREIGN
from epmtools.cli.foreign.mlocarna_flags import ONLY_UNUSED

from .samples import ROOT


@pytest.mark.parametrize("command", FOREIGN)
def test_every_refused_flag_is_listed(command):
    page = (ROOT / "docs/migrating.md").read_text("utf-8")
    section = page.split(f"\n### {command}\n")[1].split("\n#")[0]
    first_cells = " ".join(re.findall(r"(?m)^\| ([^|]*)\|", section))
    flags = importlib.import_module(f"epmtools.cli.foreign.{command}").PROGRAM.flags.values()
    refused = [name for flag in flags if flag.refused for name in flag.names]
    refused += ONLY_UNUSED if command == "mlocarna" else ()
    assert sorted(re.findall(r"`--?([\w-]+)`", first_cells)) == sorted(refused)
