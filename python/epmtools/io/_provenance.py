"""The record of how a result was made, as one line of text."""

from .._model.exportable import Provenance

TAG = "epmtools"
"""The `#=GF` tag that holds it in Stockholm, so that `CC` is left to curators."""


def text_of(provenance: Provenance) -> str:
    """The version, then `name=value` for each option. White space is escaped as in a URL."""

    def escaped(value: object) -> str:
        text = str(value)
        return text if _is_plain(text) else "".join(x if _is_plain(x) else escape(x) for x in text)

    options = (f"{name}={escaped(value)}" for name, value in provenance["options"].items())
    return " ".join([f"version={escaped(provenance['version'])}", *options])


def _is_plain(text: str) -> bool:
    return text.isprintable() and " " not in text and "%" not in text


def escape(letter: str) -> str:
    """A character as a URL escapes it."""
    return "".join(f"%{byte:02X}" for byte in letter.encode(errors="replace"))


def parsed(line: str) -> Provenance | None:
    def value_of(text: str) -> object:
        if "%" in text:
            from urllib.parse import unquote

            return unquote(text)
        for kind in (int, float) if text[-1:].isdigit() else ():
            try:
                return kind(text) if str(kind(text)) == text else text
            except ValueError:
                continue
        return {"True": True, "False": False}.get(text, text)

    options = {name: value_of(text) for name, _, text in (x.partition("=") for x in line.split())}
    version = options.pop("version", None)
    return None if version is None else {"version": str(version), "options": options}
