"""What users are told when a step would not fit in memory."""

from .errors import InputError, OutOfMemory
from .wording import hint

# For each cap of the system: whose it is, and how it is raised.
_CAPS = {
    "process": ("this process", "raise the memory limit of ulimit -v or -d"),
    "container": ("this container or batch job", "give it more memory"),
}


def refusal(task: str, needed: int, limit: int, bound: str, cure: str) -> InputError:
    """The error for a task that needs more bytes than the `limit`. The extension calls this.

    Args:
        bound: What sets the limit: `chosen`, `process`, `container` or `machine`.
        cure: How to need less. The option that does it follows in backticks.
    """
    digits = next((x for x in range(2, 7) if size(needed, x) != size(limit, x)), 2)
    need = f"{task} needs about {size(needed, digits)}"
    cure = "".join(hint(x) if at % 2 else x.rstrip() for at, x in enumerate(cure.split("`")))
    if bound == "machine":
        return OutOfMemory(f"out of memory: {need}, more than this machine gives; {cure}")
    over = f"{need}, over the limit of {size(limit, digits)}"
    if bound == "chosen":
        return InputError(f"{over}; {cure}, or raise the memory limit{hint('max_memory')}")
    owner, lift = _CAPS[bound]
    return OutOfMemory(f"out of memory: {over} that {owner} has left; {cure}, or {lift}")


def size(count: int, digits: int = 2) -> str:
    """A number of bytes, rounded to some significant digits, in a unit that suits it.

    >>> size(1), size(4_321), size(999_999), size(5_430_000_000)
    ('1 byte', '4.3 kB', '1 MB', '5.4 GB')
    """
    if count < 1000:
        return f"{count} byte{'s' * (count != 1)}"
    rounded = round(count, digits - len(str(count)))
    power = min((len(str(rounded)) - 1) // 3, 6)
    return f"{rounded / 1000**power:g} {'kMGTPE'[power - 1]}B"
