"""The errors that punchplan raises on purpose."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class PunchplanError(Exception):
    """The base of every error that a user can put right."""


class OptionError(PunchplanError):
    """An option has a value that makes no sense."""


class UnsupportedError(PunchplanError):
    """The method cannot honour a feature of the instance, or needs an extra that is not installed."""


class ReadError(PunchplanError):
    """An input cannot be read. The message places each fault."""


class WriteError(PunchplanError):
    """An output was not written."""


class LossError(WriteError):
    """The target format cannot carry everything in the instance."""

    def __init__(self, target: str, losses: Sequence[str], json_keeps_more: bool = True) -> None:
        super().__init__(target, tuple(losses), json_keeps_more)
        self._other_way = ", or convert to json" * json_keeps_more
        self.target = target
        self.losses = tuple(losses)

    def __str__(self) -> str:
        lines = [f"converting to {self.target} would lose:", *(f"  - {loss}" for loss in self.losses)]
        return "\n".join([*lines, f"Pass --allow-loss to convert anyway{self._other_way}."])


class NoScheduleError(PunchplanError):
    """The work asked for needs a schedule, and there is none."""


class ModelFault(NamedTuple):
    """One thing wrong with an instance, and the keys that lead to it in the instance's JSON."""

    path: tuple[str | int, ...]
    message: str


class ModelError(PunchplanError):
    """An instance contradicts itself."""

    def __init__(self, faults: Iterable[ModelFault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(fault.message for fault in self.faults)


def missing_extra(feature: str, extra: str) -> UnsupportedError:
    return UnsupportedError(
        f"{feature} needs the extra '{extra}', which is not installed; "
        f"in punchplan's source folder, run: pip install '.[{extra}]'"
    )
