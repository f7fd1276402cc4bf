"""Those of LocARNA's options that are more than another name for one of ours."""

from typing import Any

from .._errors import OptionError

_SWITCHES = ("--sequ-local", "--struct-local")
_TRUTH = dict.fromkeys(("true", "on", "1"), True) | dict.fromkeys(("false", "off", "0"), False)


def plain_switches(arguments: list[str]) -> list[str]:
    """LocARNA gives its switches a value, as in `--sequ-local=true`."""
    result: list[str] = []
    for argument in arguments:
        name, _, value = argument.partition("=")
        if name in _SWITCHES and value in _TRUTH:
            result += [name] * _TRUTH[value]
        elif result and result[-1] in _SWITCHES and argument in _TRUTH:
            result[-1:] *= _TRUTH[argument]
        else:
            result.append(argument)
    return result


def translate(
    options: dict[str, Any],
    sequ_local: bool,
    struct_local: bool,
    free_endgaps: str | None,
    max_diff: int | None,
) -> None:
    """Put them into the `options` of `align`."""
    if free_endgaps not in (None, "++++", "----"):
        raise OptionError(
            f"--free-endgaps {free_endgaps}: only ++++ (all ends free) and ---- (none) can be done"
        )
    modes = {
        options["mode"],
        "local" if sequ_local else None,
        "semiglobal" if free_endgaps == "++++" else None,
    } - {None}
    if len(modes) > 1:
        raise OptionError("--mode, --sequ-local and --free-endgaps ask for different modes")
    options["mode"] = next(iter(modes), None)
    if struct_local and options["exclusion"] is None and options["method"] != "mulora":
        options["exclusion"] = 0
    if max_diff is not None and max_diff != -1:
        if options["band"] != "auto" or options["band_width"] is not None:
            raise OptionError("--max-diff is a band; give it without --band and --band-width")
        options["band"], options["band_width"] = "diagonal", max_diff
