"""How many processes are worth running at once."""

import os


def usable_cores() -> int:
    """Those that this process may run on, which in a container can be fewer than the machine's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
