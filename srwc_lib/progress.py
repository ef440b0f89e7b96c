"""How far a long piece of work has come, on standard error: the share done and an estimate of the time left."""

import sys
import time

from srwc_lib.errors import notify

QUIET_SECONDS = 15  # between two lines in a log or a notebook, where a line cannot be redrawn


class Progress:
    """`total` is the amount of work, in any unit that is roughly proportional to time."""

    def __init__(self, total: float) -> None:
        self.total, self.done = total, 0.0
        self.started = self.last_line = time.monotonic()

    def __str__(self) -> str:
        share, elapsed = self.done / self.total, time.monotonic() - self.started
        if share < 0.2:  # too little to judge the pace by
            return f"{share:.0%} done"
        return f"{share:.0%} done, about {_rounded(elapsed * (1 - share) / share)} left"

    def say(self, doing: str) -> None:
        self.last_line = time.monotonic()
        notify(f"{doing} ({self})")

    def say_if_quiet(self, doing: str) -> None:
        if time.monotonic() - self.last_line >= QUIET_SECONDS and self.done < self.total:
            self.say(doing)


def in_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _rounded(seconds: float) -> str:
    return f"{seconds / 60:.0f} min" if seconds >= 90 else f"{max(5, 5 * round(seconds / 5))} s"
