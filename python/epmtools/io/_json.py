"""Our own JSON. Positions count from 1, and ranges include their end."""

import dataclasses
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from .._alignment import Alignment
from .._errors import InputError
from .._rna import Rna

FORMAT_VERSION = 1


def document(kind: str, **fields: Any) -> str:
    """One field a line, and one line for each item of a list."""

    def dumped(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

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
    except (TypeError, ValueError, AttributeError, RecursionError) as error:
        raise InputError(f"is not epmtools JSON: a value has the wrong shape ({error})") from None


def rna_entry(rna: Rna) -> dict[str, Any]:
    fields = rna._arguments()
    if (pairs := fields.pop("pair_probabilities")) is not None:
        fields["centroid"] = rna._core.centroid()
        fields["pair_probabilities"] = [(i + 1, j + 1, p) for i, j, p in pairs]
    return {key: value for key, value in fields.items() if value is not None}


def rna_of(entry: dict[str, Any]) -> Rna:
    fields = {key: value for key, value in entry.items() if key != "centroid"}
    if (pairs := fields.get("pair_probabilities")) is not None:
        if any(i < 1 or j < 1 for i, j, _ in pairs):
            raise InputError(f"record {entry.get('name', '')!r}: positions must count from 1")
        fields["pair_probabilities"] = [(i - 1, j - 1, p) for i, j, p in pairs]
    return Rna(**fields)


def write_rnas(rnas: list[Rna]) -> str:
    return document("rnas", rnas=[rna_entry(rna) for rna in rnas])


def kind_of(text: str) -> str:
    with opened(text) as data:
        return str(data["kind"])


def read_rnas(text: str) -> list[Rna] | None:
    """The RNAs of a saved fold, chain or the like; `None` for an alignment."""
    with opened(text) as data:
        return None if data["kind"] == "alignment" else [rna_of(entry) for entry in data["rnas"]]


def write(alignment: Alignment) -> str:
    return document(
        "alignment",
        method=alignment.method,
        mode=alignment.mode,
        score=alignment.score,
        normalized_score=alignment.normalized_score,
        identity=round(alignment.identity, 4),
        coverage=round(alignment.coverage, 4),
        names=alignment.names,
        rows=alignment.rows,
        structure=alignment.structure,
        confidence=alignment.confidence,
        descriptions=alignment.descriptions,
        lengths=alignment.lengths,
        spans=from_1(alignment.spans),
        exclusions=[from_1(row) for row in alignment.exclusions],
    )


def from_1(ranges: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    return [(start + 1, end) for start, end in ranges]


def _from_0(ranges: list[list[int]]) -> list[tuple[int, int]]:
    return [(start - 1, end) for start, end in ranges]


def read(text: str) -> Alignment:
    with opened(text) as data:
        if data["kind"] != "alignment":
            raise InputError(f"holds {data['kind']!r}, not an alignment")
        return Alignment(
            **{field.name: data[field.name] for field in dataclasses.fields(Alignment)}
            | {
                "spans": _from_0(data["spans"]),
                "exclusions": list(map(_from_0, data["exclusions"])),
            }
        )
