"""The flags of other programs are read by the rules of those programs' parsers."""

import pytest

from epmtools._base.errors import OptionError
from epmtools.cli.foreign.flags import Flag, Program

FLAGS = [
    Flag("indel i", int, -150),
    Flag("indel-opening", int, -750),
    Flag("local", bool, False),
    Flag("quiet q"),
    Flag("noLP L"),
    Flag("colour", None, True, negatable=True),
    Flag("depth", int, 0, bare=1),
    Flag("tag", str, repeats=True),
    Flag("kind", str, "a", choices=("a", "b")),
    Flag("fast", ignored=True),
    Flag("kbest", int, -1, refused="use --best"),
]


def read(line, perl=False):
    return Program("tool", "A tool.", "FILE", FLAGS, perl=perl).read(line.split())


@pytest.mark.parametrize(
    ("line", "perl", "given", "files"),
    [
        ("--indel -5 x --indel-o=-6", False, {"indel": -5, "indel-opening": -6}, ["x"]),
        ("-qLi-5 -", False, {"quiet": True, "noLP": True, "indel": -5}, ["-"]),
        ("-i -5 -- -q", False, {"indel": -5}, ["-q"]),
        ("--loc on --fast --kbest -1", False, {"local": True, "fast": True, "kbest": -1}, []),
        ("--tag a --tag=b=c --local=0", False, {"tag": ["a", "b=c"], "local": False}, []),
        ("-indel-op -6 -NOLP -q", True, {"indel-opening": -6, "noLP": True, "quiet": True}, []),
        ("--no-colour --depth x", True, {"colour": False, "depth": 1}, ["x"]),
        ("-nocol --depth 3", True, {"colour": False, "depth": 3}, []),
    ],
)
def test_every_spelling_is_read(line, perl, given, files):
    found = read(line, perl)
    assert (found.given, found.files) == (given, files)
    assert (found["kind"], found.get("absent", 7)) == ("a", 7)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--ind=3", "--ind is ambiguous: it could be --indel or --indel-opening"),
        ("--what=3", "tool has no flag --what;"),
        ("--nolp", "tool has no flag --nolp;"),
        ("-qz", "tool has no flag -z;"),
        ("-q-", "tool has no flag -q-;"),
        ("--=", "tool has no flag --;"),
        ("--indel", "--indel needs a value"),
        ("-i 1.5", "--indel 1.5: expected a whole number"),
        ("--local x", "--local x: expected true or false"),
        ("--kind c", "--kind c: expected a or b"),
        ("--quiet=1", "--quiet takes no value"),
        ("--kb 2", "--kbest is not supported; use --best"),
    ],
)
def test_a_mistake_is_named(line, message):
    with pytest.raises(OptionError, match=message):
        read(line)


def test_the_help_sorts_the_flags_by_what_becomes_of_them(capfd):
    with pytest.raises(SystemExit, match="0"):
        read("--kbest 2 -h")
    text = capfd.readouterr().out
    marks = ("--indel, -i N", "Default: -150.", "Accepted", "--fast", "Refused", "Use --best.")
    assert (places := list(map(text.index, marks))) == sorted(places)
