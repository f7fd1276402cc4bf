"""Rebuild the reference alignments from the public Rfam and BRAliBase files.

Usage: python -m scripts.build_sets FOLDER [SET ...]

Each set is written to FOLDER/alignments/SET.sto.gz and checked against its digest. Set
EPMTOOLS_DATA to FOLDER to use them. A source is fetched with git unless its option names a local
copy. docs/reference-sets.md describes the sets and the sources.
"""

import argparse
import gzip
import hashlib
import io
import re
import subprocess
import sys
import tarfile
import tempfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import compress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

LISTS = Path(__file__).parents[1] / "benches" / "sets"


class Source(NamedTuple):
    """A file in a public repository. In `path`, {} stands for the accession of a family."""

    title: str
    repository: str
    commit: str
    path: str


SOURCES = {
    "rfam14": Source(
        "Rfam 14.2",
        "https://github.com/bioinformatics-torvergata/RIG",
        "f4ea738c09c9d5c472f320467a70fec1db675f0d",
        "data/Rfam14.2/stockholm/{}.txt",
    ),
    "rfam15": Source(
        "Rfam 15",
        "https://github.com/Noguera2002/multiple-sequence-alignment-evaluation",
        "d9325fc46c67f637258edce8bdba12b2e5f4498e",
        "src/data/stockholm/{}.sto",
    ),
    "bralibase21": Source(
        "BRAliBase 2.1",
        "https://github.com/s-will/LocARNA",
        "a6736722216bbb9541caf397f87742d5ff099d0b",
        "Data/Bralibase2.1/all.tgz",
    ),
    "bralibase2": Source(
        "BRAliBase II",
        "https://github.com/heartsh/consprob-trained",
        "5323e72d88832214157c1c8032d21b6afa1337ab",
        "assets/data-set1.tar.bz2",
    ),
}


class Families(NamedTuple):
    """Whole Rfam seeds: those in the list with the name of the set."""

    source: str


class Rows(NamedTuple):
    """Some rows of Rfam seeds, as the list with the name of the set gives them."""

    source: str
    knots: bool = False


class Members(NamedTuple):
    """The aligned FASTA files of an archive.

    A file belongs to the set if `pattern` matches its path, and `name` makes its ID from the match.
    The set takes every `step`th of the IDs, sorted with `order` as the key.
    """

    source: str
    pattern: str
    name: str = "{stem}"
    order: Callable[[str], str] = str
    step: int = 1


K2 = r"k2/(?P<family>[^/]+)/(?P<stem>[^/]+)\.ref\.fa"
K10 = r"k10/(?P<family>[^/]+)/(?P<stem>[^/]+)\.ref\.fa"
SET1 = r"data-set1/(?P<family>g2intron|rRNA|tRNA|U5)/structural/(?P<stem>aln\d+)\.fa"

SETS: dict[str, Families | Rows | Members] = {
    "rfam-train-families": Families("rfam14"),
    "rfam15-train-families": Families("rfam15"),
    "rfam-dev-k2": Rows("rfam14"),
    "rfam-dev-k10": Rows("rfam14"),
    "ssu-dev-k2": Rows("rfam14"),
    "rfam-dev-knots": Rows("rfam15", knots=True),
    "rfam-dev-large": Rows("rfam15"),
    "bralibase21-k2": Members("bralibase21", K2),
    "bralibase21-k2-sample": Members("bralibase21", K2, step=15),
    "bralibase21-k10": Members("bralibase21", K10),
    "bralibase21-k10-sample": Members("bralibase21", K10, step=15),
    "bralibase2-set1": Members("bralibase2", SET1, name="{family}.{stem}", order=str.lower),
}


class Record(NamedTuple):
    name: str
    family: str
    rows: list[tuple[str, str]]
    structure: str = ""


class SourceError(Exception):
    """A source cannot be read, or lacks something that a set needs."""


def read_list(name: str) -> dict[str, list[str]]:
    """The first word of each entry of a list, with its other words. An indented line continues."""
    text = re.sub(r"(?m)^#.*", "", (LISTS / f"{name}.txt").read_text(encoding="utf-8"))
    entries = map(str.split, re.split(r"\n(?=\S)", text))
    return {words[0]: words[1:] for words in entries if words}


def family_of(name: str) -> str:
    """The accession in an ID such as RF00007.k2.1."""
    return name.partition(".")[0]


def families(name: str) -> list[str]:
    """The accessions of the Rfam families that a set needs."""
    if isinstance(SETS[name], Members):
        return []
    return sorted({family_of(entry) for entry in read_list(name)})


def git(folder: Path, *arguments: str, stdin: Iterable[str] = ()) -> bytes:
    lines = "".join(f"{line}\n" for line in stdin).encode()
    try:
        done = subprocess.run(["git", "-C", folder, *arguments], input=lines, capture_output=True)
    except FileNotFoundError:
        raise SourceError("git is not on PATH") from None
    if done.returncode:
        raise SourceError(f"git {arguments[0]}: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def fetch(source: Source, paths: Sequence[str], folder: Path) -> None:
    """Makes a clone in an empty folder, with just these files of the pinned commit."""
    git(folder, "init", "--quiet")
    git(folder, "remote", "add", "origin", source.repository)
    git(folder, "fetch", "--depth=1", "--filter=blob:none", "origin", source.commit)
    # A sparse checkout asks for all of its files at once; `cat-file` would ask for each in turn.
    git(folder, "sparse-checkout", "set", "--no-cone", "--stdin", stdin=(f"/{x}" for x in paths))
    git(folder, "checkout", "--quiet", source.commit)


def committed(folder: Path, commit: str, paths: Sequence[str]) -> Iterator[bytes]:
    """The contents of files at a commit, whatever is checked out."""
    answers = io.BytesIO(git(folder, "cat-file", "--batch", stdin=(f"{commit}:{x}" for x in paths)))
    for path in paths:
        header = answers.readline().split()
        if header[1:2] != [b"blob"]:
            raise SourceError(f"{folder} has no {path} at commit {commit}")
        yield answers.read(int(header[2]))
        answers.readline()


def read_source(source: Source, copy: Path | None, accessions: Iterable[str]) -> list[bytes]:
    """The files of a source that hold these families; for BRAliBase, its one archive."""
    paths = [source.path.format(accession) for accession in accessions] or [source.path]
    if copy is None:
        print(f"fetching {source.title} from {source.repository}", file=sys.stderr)
        with tempfile.TemporaryDirectory() as folder:
            fetch(source, paths, Path(folder))
            return list(committed(Path(folder), source.commit, paths))
    if not copy.is_dir():
        return [copy.read_bytes()]
    if (copy / ".git").exists() or (copy / "HEAD").is_file():
        return list(committed(copy, source.commit, paths))
    return [(copy / PurePosixPath(path).name).read_bytes() for path in paths]


def as_rna(row: str) -> str:
    return row.upper().replace("T", "U").replace(".", "-")


def read_seeds(files: Iterable[bytes], accessions: Iterable[str]) -> dict[str, Record]:
    """These families of Stockholm files, by accession. Other records are passed over."""
    wanted = set(accessions)
    seeds = {}
    for file in files:
        # Rfam's comments are not all in one encoding, and nothing that is kept lies outside ASCII.
        text = (gzip.decompress(file) if file.startswith(b"\x1f\x8b") else file).decode("latin-1")
        for record in re.split(r"(?m)^//", text):
            accession = re.search(r"(?m)^#=GF AC +(\S+)", record)
            if accession and accession[1] in wanted:
                seeds[accession[1]] = parse_seed(accession[1], record)
    if missing := sorted(wanted - seeds.keys()):
        raise SourceError(f"{len(missing)} of the families are missing, first {missing[0]}")
    return seeds


def parse_seed(accession: str, text: str) -> Record:
    name, structure = accession, ""
    rows: dict[str, str] = {}
    for line in text.split("\n"):
        match line.split():
            case ["#=GF", "ID", word]:
                name = word
            case ["#=GC", "SS_cons", part]:
                structure += part
            case [row, part] if not row.startswith("#"):
                rows[row] = rows.get(row, "") + as_rna(part)
    if {len(row) for row in rows.values()} != {len(structure)}:
        raise SourceError(f"the rows and the structure of {accession} differ in length")
    return Record(name, accession, list(rows.items()), structure)


def base_pairs(structure: str) -> Iterator[tuple[int, int]]:
    """The pairs of a structure in WUSS notation, with the pseudoknots that letters mark."""
    openers = {")": "(", ">": "<", "]": "[", "}": "{"}
    open_at: dict[str, list[int]] = {}
    for column, symbol in enumerate(structure):
        if symbol in openers.values() or symbol.isupper():
            open_at.setdefault(symbol, []).append(column)
        elif waiting := open_at.get(openers.get(symbol, symbol.upper())):
            yield waiting.pop(), column


def project(seed: Record, name: str, names: Sequence[str], knots: bool) -> Record:
    """Some rows of a seed, without the columns that they leave empty or the pairs of those.

    Without `names`, these are all rows that have no ambiguity code, sorted by name.
    """
    whole = dict(seed.rows)
    names = names or sorted(x for x, row in seed.rows if set(row) <= set("ACGU-"))
    if missing := [x for x in names if x not in whole]:
        raise SourceError(f"{seed.family} has no row {missing[0]}")
    filled = [any(whole[x][at] != "-" for x in names) for at in range(len(seed.structure))]
    symbols = ["."] * len(filled)
    for i, j in base_pairs(seed.structure):
        if not (filled[i] and filled[j]):
            continue
        if not seed.structure[i].isalpha():
            symbols[i], symbols[j] = "(", ")"
        elif knots:
            symbols[i], symbols[j] = seed.structure[i], seed.structure[j]
    rows = [(x, "".join(compress(whole[x], filled))) for x in names]
    return Record(name, seed.family, rows, "".join(compress(symbols, filled)))


def read_members(archive: bytes, recipe: Members) -> list[Record]:
    records = []
    with tarfile.open(fileobj=io.BytesIO(archive)) as members:
        for member in members:
            found = re.fullmatch(recipe.pattern, member.name.removeprefix("./"))
            if found and (file := members.extractfile(member)):
                entries = (x.partition("\n") for x in file.read().decode("latin-1").split(">")[1:])
                rows = [(name.strip(), as_rna("".join(row.split()))) for name, _, row in entries]
                records.append(Record(recipe.name.format_map(found), found["family"], rows))
    if not records:
        raise SourceError(f"no file of the archive matches {recipe.pattern}")
    return sorted(records, key=lambda record: recipe.order(record.name))[:: recipe.step]


def stockholm(record: Record) -> str:
    rows = [*record.rows, *([("#=GC SS_cons", record.structure)] if record.structure else [])]
    width = max(len(name) for name, _ in rows)
    lines = "".join(f"{name:{width}} {row}\n" for name, row in rows)
    return f"# STOCKHOLM 1.0\n#=GF ID {record.name}\n#=GF AC {record.family}\n{lines}//\n"


def build(name: str, files: Sequence[bytes]) -> list[Record]:
    """The records of a set, from the files of its source."""
    recipe = SETS[name]
    if isinstance(recipe, Members):
        return read_members(files[0], recipe)
    accessions = families(name)
    seeds = read_seeds(files, accessions)
    if isinstance(recipe, Families):
        return [seeds[accession] for accession in accessions]
    return [
        project(seeds[family_of(entry)], entry, rows, recipe.knots)
        for entry, rows in read_list(name).items()
    ]


def write(name: str, records: Sequence[Record], folder: Path) -> bool:
    """Writes a set, and tells whether it is the one that its digest stands for."""
    text = "".join(map(stockholm, records)).encode()
    (folder / f"{name}.sto.gz").write_bytes(gzip.compress(text, compresslevel=6, mtime=0))
    exact = [hashlib.sha256(text).hexdigest()] == read_list("digests").get(name)
    verdict = "exact" if exact else "DIFFERS from the reference"
    print(f"{name:24} {len(records):5} alignments, {verdict}")
    return exact


def rebuild(names: Sequence[str], copies: Mapping[str, Path | None], folder: Path) -> bool:
    """Writes every set whose source can be read, and tells whether all of them are exact."""
    exact = True
    for key, source in SOURCES.items():
        if not (chosen := [name for name in names if SETS[name].source == key]):
            continue
        accessions = sorted({accession for name in chosen for accession in families(name)})
        try:
            files = read_source(source, copies[key], accessions)
            for name in chosen:
                exact &= write(name, build(name, files), folder)
        except (SourceError, OSError, EOFError, tarfile.TarError, zlib.error) as error:
            print(f"error: {source.title}: {error}", file=sys.stderr)
            exact = False
    return exact


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m scripts.build_sets",
        description="Rebuild the reference alignments from the public Rfam and BRAliBase files.",
        epilog="A source is fetched with git unless its option names a local copy. The status is 1 "
        "unless every set is exact.",
    )
    parser.add_argument("folder", metavar="FOLDER", type=Path, help="the folder for EPMTOOLS_DATA")
    parser.add_argument(
        "sets", metavar="SET", nargs="*", default=[], help=f"by default all of {', '.join(SETS)}"
    )
    for key, source in SOURCES.items():
        file = PurePosixPath(source.path).name
        forms = f"a folder of {file.format('RF*')} or Rfam.seed.gz" if "{}" in file else file
        text = f"{source.title}: {forms}, or a clone of {source.repository}"
        parser.add_argument(f"--{key}", metavar="PATH", type=Path, help=text)
    options = parser.parse_intermixed_args(arguments)
    if unknown := [name for name in options.sets if name not in SETS]:
        parser.error(f"unknown set {unknown[0]!r}; choose from {', '.join(SETS)}")
    folder = options.folder / "alignments"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot make {folder}: {error.strerror}")
    return 0 if rebuild(options.sets or list(SETS), vars(options), folder) else 1


if __name__ == "__main__":
    sys.exit(main())
