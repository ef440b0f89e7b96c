"""Validated, frozen inputs that can describe themselves."""

import reprlib
from collections.abc import Iterable, Mapping
from inspect import Parameter, Signature
from numbers import Real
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
from srwc_lib.errors import InputError, check_known, unknown


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError(f"got {str(value).lower()}; expected a number")
    return value


def _not_percent(value: Any) -> Any:
    if (isinstance(value, str) and "%" in value) or (isinstance(value, Real) and float(value) > 1):
        raise InputError(f"got {value}; expected a number from 0 to 1, such as 0.2 for 20%")
    return value


def none_from_its_word(given: Any) -> Any:
    """YAML reads `none` as text."""
    return None if isinstance(given, str) and given.strip().lower() == "none" else given


def several(given: Any) -> Any:
    """Refuse one rule or cap in place of a list. Python would take its letters, keys or fields for the items."""
    describes_one = isinstance(given, Mapping) and given.keys() & {"name", "points", "function"}
    is_a_word = isinstance(given, str) and len(given) != 1  # "2" serves for ["2"]
    if describes_one or is_a_word or isinstance(given, BaseModel) or not isinstance(given, Iterable):
        name = getattr(given, "__name__", None) or reprlib.repr(getattr(given, "name", given))
        raise InputError(f"got {name}; expected a list, in square brackets even if it has only one item")
    return given


def _one_line(name: str) -> str:
    if not name.isprintable():
        raise InputError(f"got {name!r}; expected a name on one line")
    return name


Number = Annotated[float, BeforeValidator(_not_boolean)]
Whole = Annotated[int, BeforeValidator(_not_boolean)]
Share = Annotated[Number, Field(ge=0, le=1), BeforeValidator(_not_percent)]
Rules = Annotated[list[Any], BeforeValidator(several)]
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


class _PlainSignature:
    """What Shift-Tab shows for a model: names and defaults, without validators. An instance keeps that of its call."""

    def __get__(self, instance: Any, owner: type[BaseModel]) -> Signature:
        if instance is not None:
            raise AttributeError("__signature__")
        defaults = {name: Parameter.empty if f.is_required() else f.default for name, f in owner.model_fields.items()}
        return Signature([Parameter(name, Parameter.KEYWORD_ONLY, default=value) for name, value in defaults.items()])


class Frozen(BaseModel):
    """An immutable input that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, str_strip_whitespace=True)

    if not TYPE_CHECKING:  # a type checker should keep each model's own signature

        def __init__(self, /, **values: Any) -> None:
            """Give each value by name. One that is not valid raises an InputError."""
            try:
                super().__init__(**values)
            except ValidationError as error:
                raise InputError(_describe(error.errors()[0])) from None

        __init__.__pydantic_base_init__ = True  # so that pydantic's own validation does not call it

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        cls.__signature__ = _PlainSignature()  # type: ignore[assignment]

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: Any) -> Any:
        if isinstance(values, Mapping):
            check_known("key", values, cls.model_fields)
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


def _describe(fault: Any) -> str:
    place = [f"item {part + 1}" if isinstance(part, int) else part for part in fault["loc"] if part != ""]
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
