"""What Shift-Tab shows for the functions that users call."""

import ast
import doctest
import inspect
import re
import shutil
from pathlib import Path

import pytest
from IPython.core.oinspect import Inspector

import srwc_lib
from srwc_lib import Results, design
from srwc_lib.display import expect, show
from srwc_lib.engine.experiments import Experiment
from srwc_lib.winter_chinook import FunctionRule, Rule
from srwc_lib.winter_chinook.model.function_rules import ARGUMENTS
from srwc_lib.winter_chinook.observations.fit import fit_life_cycle

ROOT = Path(__file__).parents[1]


def exported_functions(module):
    prefix = module.__name__.rpartition(".")[2]
    members = {f"{prefix}.{name}": getattr(module, name) for name in module.__all__}
    return {name: member for name, member in members.items() if inspect.isfunction(member)}


def public_methods(owner):
    members = {f"{owner.__name__}.{name}": member for name, member in vars(owner).items() if not name.startswith("_")}
    return {name: member.fget if isinstance(member, property) else member for name, member in members.items()}


TOP_LEVEL = exported_functions(srwc_lib)
RULES = {"Rule": Rule, "FunctionRule": FunctionRule}
ENGINE = {
    **RULES,
    **{name: function for name, function in TOP_LEVEL.items() if function.__module__.startswith("srwc_lib.engine")},
    "Results": Results,
    **public_methods(Results),
    "Experiment.only": Experiment.only,
    "Experiment.replace": Experiment.replace,
}


def taught_by_start_here():
    """Its imports, and each function of the library that it names."""
    tree, names = ast.parse((ROOT / "notebooks" / "start_here.py").read_bytes()), {}
    exec(ast.unparse([node for node in tree.body if isinstance(node, ast.ImportFrom)]), names)
    named = {ast.unparse(node) for node in ast.walk(tree) if isinstance(node, ast.Attribute | ast.Name)}
    found = {name: eval(name, dict(names)) for name in sorted(named) if name.partition(".")[0] in names}
    return names, {name: value for name, value in found.items() if inspect.isfunction(value)}


IMPORTED, TAUGHT = taught_by_start_here()
CALLED_BY_USERS = {
    **ENGINE,
    **{name: function for name, function in TAUGHT.items() if not hasattr(function, "replaceable")},
    **exported_functions(show),
    **exported_functions(expect),
    **exported_functions(design),
    "fit_life_cycle": fit_life_cycle,
}


def sections(function):
    """The text under each underlined heading of a docstring."""
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(function) or "", flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def described_names(section):
    """The names of the entries, such as `rows, columns : str`, that have an indented description below them."""
    entries = re.findall(r"^(\S.*)\n +\S", section, flags=re.MULTILINE)
    return {name.strip(" *") for entry in entries for name in entry.partition(":")[0].split(",")}


@pytest.mark.parametrize("name", CALLED_BY_USERS)
def test_the_docstring_describes_each_argument_and_no_other(name):
    function = CALLED_BY_USERS[name]
    heading = "Attributes" if function is Results else "Parameters"
    arguments = set(inspect.signature(function).parameters) - {"self"}
    assert described_names(sections(function).get(heading, "")) == arguments


@pytest.mark.parametrize("name", CALLED_BY_USERS)
def test_the_docstring_has_an_example_in_valid_python(name):
    examples = doctest.DocTestParser().get_examples(sections(CALLED_BY_USERS[name]).get("Examples", ""))
    assert examples
    for example in examples:
        compile(example.source, name, "exec")


@pytest.mark.parametrize("name", ENGINE | TAUGHT)
def test_the_example_runs_and_gives_what_it_shows(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "params", tmp_path / "params")
    monkeypatch.chdir(tmp_path)
    names = {name: getattr(srwc_lib, name) for name in srwc_lib.__all__} | IMPORTED | RULES
    examples = doctest.DocTestParser().get_examples(inspect.getdoc((ENGINE | TAUGHT)[name]))
    assert examples
    for example in examples:
        if example.want:
            assert repr(eval(example.source, names)) == example.want.strip()
        else:
            exec(example.source, names)


@pytest.mark.parametrize(
    "name, signature",
    [
        ("Rule", "(*, name, input='spawners', points, max_realized='rising', window=None, max_change=None)"),
        ("FunctionRule", "(*, name, function, max_realized='rising', vectorized=False)"),
    ],
)
def test_ipython_shows_a_rule_without_pydantics_internals(name, signature):
    shown = Inspector(theme_name="nocolor").info(RULES[name], name)
    text = " ".join(shown[part] for part in ("init_definition", "docstring", "init_docstring"))
    assert str(inspect.signature(RULES[name])) == signature
    assert "Examples" in text and not re.search("pydantic|Annotated|Validat", text)


def test_a_rule_that_is_made_shows_how_to_call_it():
    assert list(inspect.signature(Rule(name="flat", points=[(0, 0.1)])).parameters) == ["abundance"]


def test_each_argument_that_a_function_may_ask_for_is_described():
    assert [name for name in ARGUMENTS if f"`{name}`" not in sections(FunctionRule)["Parameters"]] == []
