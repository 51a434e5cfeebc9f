"""The entry point."""

import os
import sys
from collections.abc import Sequence

from ..batch.tasks import FAILED, INTERRUPTED, WRONG_USAGE
from ..engine.model import OptionError, PunchplanError
from . import comparing, generating, reading
from .arguments import build_parser
from .console import tell


def main(arguments: Sequence[str] | None = None) -> int:
    # Our matrices are small and our cores busy, so BLAS's threads would only get in the way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    options = build_parser().parse_args(arguments)
    run = {"generate": generating.run, "compare": comparing.run}.get(options.command, reading.run)
    try:
        return run(options)
    except PunchplanError as error:
        tell(f"punchplan: {error}")
        return WRONG_USAGE if isinstance(error, OptionError) else FAILED
    except KeyboardInterrupt:
        tell("punchplan: interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
