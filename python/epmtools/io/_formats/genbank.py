"""GenBank's flat files. The name of an RNA is its LOCUS, and its description the DEFINITION."""

from .._entries import Keywords
from .._format import Format

_KEYWORDS = Keywords("LOCUS", "DEFINITION", "ORIGIN")

fits = _KEYWORDS.fits
FORMAT = Format("genbank", read={"rnas": _KEYWORDS.read})
