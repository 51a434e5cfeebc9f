"""Child processes that never outlive their parent."""

import multiprocessing
import os
import signal
import threading
import time

_SECONDS_BETWEEN_CHECKS = 0.25


def follow_parent() -> None:
    """Call this first in a child process. It then ignores Ctrl-C, and exits when its parent has ended in any way."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    starter = multiprocessing.parent_process()
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent and (starter is None or starter.is_alive()):
            time.sleep(_SECONDS_BETWEEN_CHECKS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
