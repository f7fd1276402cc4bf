"""EMBL's flat files. The name of an RNA is its ID, and its description the DE lines."""

from .._entries import Keywords
from .._format import Format

_KEYWORDS = Keywords("ID", "DE", "SQ")

fits = _KEYWORDS.fits
FORMAT = Format("embl", read={"rnas": _KEYWORDS.read})
