"""PHYLIP's square matrix of distances."""

from collections.abc import Iterator

from ..._model.exportable import Results
from .._format import Format
from .._names import words


def _write(matrix: Results) -> Iterator[str]:
    names, values = matrix.items
    yield f"{len(names):5}\n"
    for name, row in zip(words(names, markup=()), values, strict=True):
        yield " ".join([f"{name:10}", *(f"{value:.6f}" for value in row.tolist())]) + "\n"


FORMAT = Format("phylip", (".phy", ".phylip", ".dist"), write={"matrix": _write})
