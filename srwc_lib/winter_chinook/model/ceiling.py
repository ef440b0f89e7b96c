"""The ceiling on a season's realised rate. It describes the fleet, and so is the same for every rule that states none.

Winship et al. (2012) draw again any rate above 0.35, to rule out unlikely overshoots of a cap of 0.2. Held at 0.35,
that would make the fleet undershoot every higher cap. So above a cap of 0.2 our ceiling rises in proportion.
"""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Discriminator, Tag

from srwc_lib.chance.arrays import Values
from srwc_lib.engine.schema import Share
from srwc_lib.errors import InputError

CEILING, MEMOS_CAP = 0.35, 0.2
RISING: Literal["rising"] = "rising"


def _from_a_word(given: Any) -> Any:
    word = given.strip().lower() if isinstance(given, str) else ""
    if word.isalpha() and word not in ("none", RISING):
        raise InputError(f"got {given}; expected a rate such as 0.35, or none for no ceiling")
    return {"none": None, RISING: RISING}.get(word, given)


Ceiling = Annotated[  # None is no ceiling at all
    Annotated[Share | None, Tag("")] | Annotated[Literal["rising"], Tag(RISING)],
    Discriminator(lambda given: RISING if isinstance(given, str) and given == RISING else ""),
    BeforeValidator(_from_a_word),
]


def rising_ceiling(cap: Values) -> Values:
    """Ours: 0.35 up to a cap of 0.2, and 1.75 times the cap above that."""
    return np.clip(CEILING * (cap / MEMOS_CAP), CEILING, 1)


def ceiling_at(cap: Values, max_realized: float | str | None) -> Values | None:
    """The ceiling of a season with this cap, under a rule with this `max_realized`."""
    if isinstance(max_realized, str):
        return rising_ceiling(cap)
    if max_realized is not None and np.max(cap) >= max_realized:
        raise InputError(
            f"max_realized: the ceiling of {max_realized:g} is not above the cap of {np.max(cap):g}, so the fleet "
            "could never meet that cap. Remove max_realized to get a ceiling that rises with the cap, or raise it"
        )
    return max_realized
