"""Building many small objects at once."""

import gc
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def in_bulk(build: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Pause the cycle collector for the call. It would rescan all that was built so far, again and again."""

    @wraps(build)
    def paused(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        if not gc.isenabled():
            return build(*arguments, **keywords)
        gc.disable()
        try:
            return build(*arguments, **keywords)
        finally:
            gc.enable()

    return paused
