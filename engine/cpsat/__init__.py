"""The models for OR-Tools CP-SAT. Import them only after `require`, since ortools is an extra."""

from importlib.util import find_spec

from ..model.errors import missing_extra


def require() -> None:
    if find_spec("ortools") is None:
        raise missing_extra("--method cpsat", "cpsat")
