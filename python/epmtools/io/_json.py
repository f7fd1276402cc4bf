"""Our own JSON. Positions count from 1, and ranges include their end."""

import dataclasses
import json
import operator
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from .._alignment import Alignment
from .._errors import InputError
from .._motif import AlignedMotif, MotifHit
from .._rna import Rna

FORMAT_VERSION = 1
ALIGNMENTS = ("alignment", "alignments")


def dumped(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def streamed(kind: str, entries: Iterable[dict[str, Any]]) -> Iterator[str]:
    """A document whose one field, named as its kind, is written entry by entry."""
    yield document(kind).removesuffix("\n}\n") + f',\n  "{kind}": ['
    for number, entry in enumerate(entries):
        yield f"{',' * (number > 0)}\n    {dumped(entry)}"
    yield "\n  ]\n}\n"


def document(kind: str, **fields: Any) -> str:
    """One field a line, and one line for each item of a list."""

    def laid_out(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(f"    {dumped(item)}" for item in value) + "\n  ]"
        return dumped(value)

    fields = {"format_version": FORMAT_VERSION, "kind": kind, **fields}
    return "{\n" + ",\n".join(f'  "{key}": {laid_out(v)}' for key, v in fields.items()) + "\n}\n"


@contextmanager
def opened(text: str) -> Iterator[dict[str, Any]]:
    """The document, with every fault in its shape turned into an `InputError`."""
    try:
        data = json.loads(text)
        if data["format_version"] != FORMAT_VERSION:
            raise InputError(
                f"has format_version {data['format_version']!r}, and this epmtools reads "
                f"{FORMAT_VERSION}; upgrade it"
            )
        yield data
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except KeyError as error:
        raise InputError(f"is not epmtools JSON: it lacks {error}") from None
    except (TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"is not epmtools JSON: a value has the wrong shape ({error})") from None


def rna_entry(rna: Rna) -> dict[str, Any]:
    fields = rna._arguments()
    if (pairs := fields.pop("pair_probabilities")) is not None:
        fields["centroid"] = rna._core.centroid()
        fields["pair_probabilities"] = [(i + 1, j + 1, p) for i, j, p in pairs]
    fields["anchor_labels"] = [(at + 1, label) for at, label in rna.anchor_labels] or None
    return {key: value for key, value in fields.items() if value is not None}


def rna_of(entry: dict[str, Any]) -> Rna:
    fields = {key: value for key, value in entry.items() if key != "centroid"}
    if (pairs := fields.get("pair_probabilities")) is not None:
        if any(i < 1 or j < 1 for i, j, _ in pairs):
            raise InputError(f"record {entry.get('name', '')!r}: positions must count from 1")
        fields["pair_probabilities"] = [(i - 1, j - 1, p) for i, j, p in pairs]
    fields["anchor_labels"] = [(at - 1, label) for at, label in fields.get("anchor_labels", ())]
    return Rna(**fields)


def write_rnas(rnas: Sequence[Rna]) -> str:
    return document("rnas", rnas=[rna_entry(rna) for rna in rnas])


def kind_of(text: str) -> str:
    with opened(text) as data:
        return str(data["kind"])


def read_rnas(text: str) -> list[Rna] | None:
    """The RNAs of a saved fold, chain or the like; `None` for an alignment."""
    with opened(text) as data:
        return None if data["kind"] in ALIGNMENTS else [rna_of(entry) for entry in data["rnas"]]


def hit_entry(hit: MotifHit) -> dict[str, Any]:
    return {**dataclasses.asdict(hit), "spans": from_1(hit.spans), "strands": from_1(hit.strands)}


def write(alignment: Alignment) -> str:
    return document("alignment", **alignment_entry(alignment))


def alignment_entry(alignment: Alignment) -> dict[str, Any]:
    motifs = [
        {
            "motif": x.motif,
            "columns": from_1(x.columns),
            "hits": [y and hit_entry(y) for y in x.hits],
        }
        for x in alignment.motifs
    ]
    pairs = [{**dataclasses.asdict(x), "i": x.i + 1, "j": x.j + 1} for x in alignment.covariation]
    return {
        field.name: getattr(alignment, field.name) for field in dataclasses.fields(Alignment)
    } | {
        "motifs": motifs,
        "spans": from_1(alignment.spans),
        "exclusions": [from_1(row) for row in alignment.exclusions],
        "identity": round(alignment.identity, 4),
        "coverage": round(alignment.coverage, 4),
        "covariation": pairs,
    }


def from_1(ranges: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    return [(start + 1, end) for start, end in ranges]


def _from_0(ranges: list[list[int]]) -> tuple[tuple[int, int], ...]:
    return tuple((operator.index(start) - 1, operator.index(end)) for start, end in ranges)


def _motif(entry: dict[str, Any]) -> AlignedMotif:
    def hit(x: dict[str, Any]) -> MotifHit:
        rotation, errors = operator.index(x["rotation"]), operator.index(x["errors"])
        return MotifHit(str(x["motif"]), _from_0(x["spans"]), rotation, errors, tuple(x["variant"]))

    hits = tuple(None if x is None else hit(x) for x in entry["hits"])
    return AlignedMotif(str(entry["motif"]), _from_0(entry["columns"]), hits)


def read(text: str) -> list[Alignment]:
    with opened(text) as data:
        if data["kind"] not in ALIGNMENTS:
            raise InputError(f"holds {data['kind']!r}, not an alignment")
        return [_alignment(entry) for entry in data.get("alignments", [data])]


def _alignment(entry: dict[str, Any]) -> Alignment:
    fields = {field.name: entry[field.name] for field in dataclasses.fields(Alignment)}
    fields["spans"] = _from_0(entry["spans"])
    fields["exclusions"] = list(map(_from_0, entry["exclusions"]))
    fields["motifs"] = list(map(_motif, entry["motifs"]))
    return Alignment(**fields)
