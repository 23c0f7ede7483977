"""What a child process must know about the threads that it has not inherited."""

import os

from . import _native

# Counts the forks that caught another thread within a call. A document that was opened before one may be locked for
# good by a thread that does not exist here.
era = 0


def start_afresh() -> None:
    global era
    era += _native.forget_threads()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=start_afresh)
