"""The warm-up that CmdStan can save among its draws."""

import math
import re
from itertools import pairwise

import numpy as np

from srwc_lib.errors import InputError, notify
from srwc_lib.reading.rows import REPEATED_HEADER
from srwc_lib.reading.table import Table


def without_warm_up(table: Table) -> Table:
    """Each chain's rows after its adaptation. Chains may follow one another, each under its own header."""
    lines = np.array(table.lines)
    begins = [0, *(line for line, text in table.notes if text == REPEATED_HEADER or "Elapsed Time" in text)]
    adapted = [line for line, text in table.notes if "Adaptation terminated" in text]
    warm_up = np.zeros(len(lines), bool)
    for line in adapted:
        warm_up |= (lines > max(begin for begin in begins if begin < line)) & (lines < line)
    method = re.search(r"\bmethod ?= ?(\w+)", table.title)
    if method and method[1] == "optimize":
        raise InputError("holds an optimiser's steps, not draws from the posterior")
    warm_up[0] |= bool(method and method[1] == "variational")  # its first row is the means
    if re.search(r"(?i)save_warmup ?= ?(1|true)", table.title):
        steps, thin = (re.search(rf"\b{name} ?= ?(\d+)", table.title) for name in ("(?:num_)?warmup", "thin"))
        saved = math.ceil(int(steps[1]) / max(int(thin[1]) if thin else 1, 1)) if steps else len(lines)
        for begin, end in pairwise([*begins, math.inf]):
            if not any(begin < line < end for line in adapted):  # adaptation was off, or was cut short
                warm_up[np.flatnonzero((lines > begin) & (lines < end))[:saved]] = True
    if warm_up.all():
        raise InputError("holds only warm-up, and no draws from the posterior")
    if warm_up.any():
        notify(f"{table.source}: {warm_up.sum():,} rows of warm-up are left out")
    return table.only(~warm_up)
