"""`epmtools draw`."""

from .. import _export
from .._base.errors import OptionError
from .._base.files import stem_and_suffix
from .._base.options import option
from .._export import drawing
from ..io._reading import read_any
from ._shared import Converting, emit, file_argument


class Draw(Converting):
    """Draw a picture as SVG. With -o report.html, write a report that has all pictures."""

    file: str = file_argument("RNAs, an alignment or a saved chain. - is stdin.")
    picture: str | None = option(
        str,
        help="Of RNAs: structure or pairs. Of an alignment: alignment, structure, rows or "
        "posteriors. Of a chain: structure or dots.",
        flags=("--picture", "-p"),
        metavar="NAME",
        shown="the first",
    )

    def run(self) -> None:
        suffix = stem_and_suffix(self.output or "")[1].lower()
        is_report = suffix in _export.named("alignment", "html").suffixes and not self.picture
        if not is_report and suffix not in ("", ".svg"):
            raise OptionError(
                f"{self.output}: a picture is written as .svg, and a report of all as .html"
            )
        found = read_any(self.file, self.limits)
        text = drawing.report_of(found) if is_report else drawing.picture_of(found, self.picture)
        emit(text, self.output)
