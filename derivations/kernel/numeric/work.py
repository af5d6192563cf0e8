"""A budget counted in work done, so that a search gives the same answer on every machine."""

from flint import ctx

from derivations.kernel.numeric.outcomes import TooCostlyError


class Work:
    """A meter whose unit is about one microsecond of a current processor."""

    def __init__(self) -> None:
        self.done = 0.0
        self.limit = 0.0

    def allow(self, amount: float) -> None:
        self.limit = self.done + amount

    def charge(self, cost: float) -> None:
        """Count an operation that costs this much at 200 bits."""
        self.done += cost * (0.7 + 0.3 * (ctx.prec / 200) ** 1.6)
        if self.done > self.limit:
            raise TooCostlyError("the evaluation takes too much work")

    def require(self, cost: float) -> None:
        """Give up at once on a job that cannot be finished."""
        if cost > self.limit - self.done:
            raise TooCostlyError("the evaluation takes too much work")
