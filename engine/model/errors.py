"""The errors that punchplan raises on purpose."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class PunchplanError(Exception):
    """The base of every error that a user can put right. Catch it to catch them all.

    `str(error)` is a message that is written to be shown to the user.
    """


class OptionError(PunchplanError):
    """An option or keyword argument has a value that makes no sense, such as the id of no resource."""


class UnsupportedError(PunchplanError):
    """The method cannot honour a feature of the instance, or needs an optional extra that is not installed.

    The message names the feature or the extra. A method never ignores a feature in silence.
    """


class ReadError(PunchplanError):
    """An input cannot be read. The message says what each fault is, and where it is."""


class WriteError(PunchplanError):
    """An output was not written: for example, the file exists already, or the format cannot hold the project."""


class LossError(WriteError):
    """Nothing was written, because the target format cannot carry everything. `allow_loss=True` writes it anyway.

    Attributes:
        target: The name of the format.
        losses: Each thing that would be lost, in words.

    `json_keeps_more` says whether the message should suggest converting to JSON instead.
    """

    def __init__(self, target: str, losses: Sequence[str], json_keeps_more: bool = True) -> None:
        super().__init__(target, tuple(losses), json_keeps_more)
        self._other_way = ", or convert to json" if json_keeps_more else ""
        self.target = target
        self.losses = tuple(losses)

    def __str__(self) -> str:
        lines = [f"converting to {self.target} would lose:", *(f"  - {loss}" for loss in self.losses)]
        return "\n".join([*lines, f"Pass --allow-loss to convert anyway{self._other_way}."])


class NoScheduleError(PunchplanError):
    """The call needs a schedule, as `resources` does, and there is none. The message gives the reason.

    `solve` does not raise it: it reports an infeasible project in the `status` of its result.
    """


class ModelFault(NamedTuple):
    """One thing wrong with an instance, and the keys that lead to it in the instance's JSON."""

    path: tuple[str | int, ...]
    message: str


class ModelError(PunchplanError):
    """An instance or a plan has a wrong value, or contradicts itself.

    Attributes:
        faults: A record for each fault. Its `message` is one line of `str(error)`. Its `path` holds the keys that lead
            to the value in the JSON format, such as `("activities", 0, "not_before")`.
    """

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
