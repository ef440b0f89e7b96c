"""Validated, frozen inputs that can describe themselves."""

import reprlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationError,
    model_validator,
)

from srwc_lib.equations import Replacements, source_of
from srwc_lib.errors import InputError, unknown


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError(f"got {str(value).lower()}; expected a number")
    return value


def _one_line(name: str) -> str:
    if not name.isprintable():
        raise InputError(f"got {name!r}; expected a name on one line")
    return name


Number = Annotated[float, BeforeValidator(_not_boolean)]
Whole = Annotated[int, BeforeValidator(_not_boolean)]
Share = Annotated[Number, Field(ge=0, le=1)]
Name = Annotated[str, Field(min_length=1, max_length=80), AfterValidator(_one_line)]
Codes = Annotated[  # that stand for a missing value in a file
    tuple[str, ...], BeforeValidator(lambda given: [given] if isinstance(given, str | int | float) else given)
]
Equations = Annotated[  # the study's `equations` check the names and the arguments
    Replacements,
    BeforeValidator(lambda given: tuple(given.items()) if isinstance(given, Mapping) else given),
    PlainSerializer(lambda pairs: {name: source_of(function) for name, function in pairs}, when_used="json"),
]


def about(symbol: str, meaning: str, default: Any, **limits: Any) -> Any:
    """A parameter with its symbol (in TeX) and meaning, from which the glossary is generated."""
    return Field(default, title=symbol, description=meaning, **limits)


class Frozen(BaseModel):
    """An immutable input that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, str_strip_whitespace=True)

    if not TYPE_CHECKING:  # a type checker should keep each model's own signature

        def __init__(self, /, **values: Any) -> None:
            try:
                super().__init__(**values)
            except ValidationError as error:
                raise InputError(_describe(error.errors()[0])) from None

        __init__.__pydantic_base_init__ = True  # so that pydantic's own validation does not call it

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: Any) -> Any:
        for key in values if isinstance(values, Mapping) else ():
            if key not in cls.model_fields:
                raise unknown("key", key, cls.model_fields)
        return values

    @classmethod
    def parse(cls, values: Any) -> Self:
        """Validate `values`, raising an InputError for the first fault."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(_describe(error.errors()[0])) from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some values changed."""
        return self.parse(dict(self) | changes)

    def _fixed_at(self, **changes: Any) -> Self:
        """`replace`, for values that must hold in every trial even if they were drawn before."""
        return self.replace(**changes)


def _describe(fault: Any) -> str:
    place = [f"item {part + 1}" if isinstance(part, int) else part for part in fault["loc"]]
    if fault["type"] == "value_error":
        problem = str(fault["ctx"]["error"])
    elif fault["type"] == "missing":
        problem = "a value is required"
    elif fault["type"] == "literal_error":
        options = fault["ctx"]["expected"].replace("'", "").replace(" or ", ", ").split(", ")
        problem = str(unknown("choice", reprlib.repr(fault["input"]).strip("'"), options))
    else:
        expected = fault["msg"].replace("Input should be", "expected").replace(" after validation", "")
        expected = expected.replace("tuple", "list").replace("Tuple", "the list").split(", unable")[0]
        problem = f"got {reprlib.repr(fault['input'])}; {expected[0].lower()}{expected[1:]}"
    return ": ".join([*place, problem])
