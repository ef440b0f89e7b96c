"""Stocks, and the groups of them from which a proxy can be taken."""

from typing import Any, Self

from pydantic import Field, model_validator

from srwc_lib.engine.schema import Frozen, Name, Number
from srwc_lib.errors import InputError, check_known, located


class Stock(Frozen):
    stock: Name
    alpha: Number = Field(ge=0, le=1e6)
    beta: Number = Field(gt=1e-100)


class Group(Frozen):
    """Each of `stocks` counts as one estimate, and so does the mean of each earlier group in `means_of`."""

    name: Name
    stocks: tuple[Name, ...] = ()
    means_of: tuple[Name, ...] = ()


class Parameters(Frozen):
    stocks: tuple[Stock, ...] = Field(min_length=1)
    groups: tuple[Group, ...] = ()

    def replace(self, **changes: Any) -> Self:
        """Other stocks do not inherit the memo's groups."""
        return super().replace(**({"groups": ()} if "stocks" in changes else {}) | changes)

    @model_validator(mode="after")
    def _names(self) -> Self:
        stocks, groups = [stock.stock for stock in self.stocks], [group.name for group in self.groups]
        _no_repeats(stocks + groups)
        for number, group in enumerate(self.groups):
            with located(f"groups: {group.name}"):
                _no_repeats([*group.stocks, *group.means_of])
                if not group.stocks and not group.means_of:
                    raise InputError("expected stocks or means_of")
                check_known("stock", group.stocks, stocks)
                check_known("earlier group", group.means_of, groups[:number])
        return self


def _no_repeats(names: list[str]) -> None:
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise InputError(f"the name '{name}' is repeated")
        seen.add(name.casefold())
