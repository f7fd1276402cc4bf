"""Errors and warnings about input."""

import warnings


class InputError(ValueError):
    """The input is faulty. The message names the place and the cause."""


class OptionError(InputError):
    """An option has a bad value, or has no meaning beside the others."""


class InputWarning(UserWarning):
    """The input could be used, but not exactly as it was given."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


class located:
    """A `with` block that puts a place, such as a file or a line, in front of any `InputError`."""

    def __init__(self, place: str) -> None:
        self._place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            raise type(error)(f"{self._place}: {error}") from None
