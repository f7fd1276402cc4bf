"""The arguments that several benchmarks share."""

import argparse
from collections.abc import Collection


def parser(description: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawTextHelpFormatter
    )


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least 1")
    return int(text)


def add_every(to: argparse.ArgumentParser) -> None:
    to.add_argument("--every", type=positive, default=1, metavar="N", help="take every Nth")


def add_parts(to: argparse.ArgumentParser, names: Collection[str], metavar: str = "PART") -> None:
    """Adds `parts`: any of these names, and by default all of them."""

    # Before Python 3.12, `choices` would refuse an empty list of arguments.
    def known(name: str) -> str:
        if name not in names:
            raise argparse.ArgumentTypeError(f"unknown {name!r}; choose from {', '.join(names)}")
        return name

    to.add_argument(
        "parts",
        nargs="*",
        type=known,
        default=list(names),
        metavar=metavar,
        help=f"any of {', '.join(names)}; by default all",
    )


def of_one_set(description: str) -> argparse.ArgumentParser:
    """The arguments of a benchmark that aligns one reference set beside a peer."""
    result = parser(description)
    result.add_argument("set", help="such as bralibase21-k2-sample")
    result.add_argument("--method")
    add_every(result)
    result.add_argument("--no-peer", action="store_true", help="measure epmtools alone")
    return result
