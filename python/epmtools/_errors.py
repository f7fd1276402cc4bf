"""Errors and warnings about input."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input is faulty. The message names the place and the cause."""


class OptionError(InputError):
    """An option has a bad value, or has no meaning beside the others."""


class InputWarning(UserWarning):
    """The input was usable, but not quite as it stood."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a place in front of the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None
