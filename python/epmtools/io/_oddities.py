"""The warnings about a database, which may have millions of odd records."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from .._base.errors import warn
from .._base.text import counted
from . import _letters

# Each kind of oddity, as the last warning counts it.
_KINDS = {
    "empty": "empty record",
    "protein": "protein",
    "unreadable": "unreadable record",
    "symbols": "odd sequence",
    "line": "odd line",
    "nameless": "missing name",
    "repeated": "repeated name",
    "structure": "faulty structure",
    "other": "other remark",
}
_SHOWN = 3
"""So many oddities of each kind get a warning of their own."""
_REMEMBERED = 100_000
"""So many names are kept, to notice one that comes again. Memory must not grow with the file."""


class Oddities:
    """Warns of what is odd in a database: of the first few of each kind, and then with a count."""

    def __init__(self, file: str | None, quiet: bool = False) -> None:
        self._place, self._quiet = "" if file is None else f"{file}: ", quiet
        self._counts, self._names = Counter[str](), set[int]()
        self.said: _letters.Said = set()
        self.first_loss = ""
        """Why the first record that was passed over could not be used."""

    def note(self, kind: str, message: str) -> None:
        self._counts[kind] += 1
        if self._counts[kind] <= _SHOWN:
            self._warn(message)

    def note_once(self, kind: str, message: str) -> None:
        if kind not in self.said:
            self.said.add(kind)
            self._warn(message)

    def note_loss(self, kind: str, cause: str) -> None:
        self.first_loss = self.first_loss or cause
        self.note(kind, f"{cause}; it is passed over")

    def note_names(self, names: Sequence[str]) -> None:
        known, hashes = self._names, set(map(hash, names))
        if len(hashes) < len(names) or not known.isdisjoint(hashes):
            seen = known & hashes
            for name in names:
                if hash(name) in seen:
                    self.note(
                        "repeated", f"the name {name!r} is repeated; its hits may be of either"
                    )
                seen.add(hash(name))
        if len(known) < _REMEMBERED:
            known |= hashes

    def sum_up(self) -> None:
        more = [counted(n - _SHOWN, _KINDS[kind]) for kind, n in self._counts.items() if n > _SHOWN]
        if more:
            self._warn(f"further oddities are not listed: {', '.join(more)}")

    def _warn(self, message: str) -> None:
        if not self._quiet:
            warn(self._place + message)
