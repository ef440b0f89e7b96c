"""Reading YAML as people save it."""

import io
import re
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.constructor import DuplicateKeyError
from ruamel.yaml.nodes import MappingNode, ScalarNode, SequenceNode
from ruamel.yaml.representer import SafeRepresenter

from srwc_lib.errors import InputError
from srwc_lib.files.text_files import decode, read_bytes

MAX_BYTES = 1_000_000
BACKSLASHES = "a backslash inside double quotes is an escape, so write a Windows path in single quotes or with /"
MAX_VALUES = 500_000  # aliases can make a small file expand without bound
_CUT_SHORT = re.compile(  # as in "title: Item #3"
    r"""[^#]*\b(title|name|author|agenda_item):( +[^"'#{}\s][^#{}]*)?(?<! ) #[^\s#]"""
)
_TEXT_KEYS = re.compile(
    "name|title|in_force|author|agenda_item|columns|logo|remarks|previous|record|updates|stocks?|means_of"
)
_COUNT_KEYS = re.compile(
    r"trials|points|broodstock_target|full_seeding|\w+_(females?|spawners|population)"  # of trials or of fish
)
_DOTTED = re.compile(r"[1-9]\.\d{3}|[1-9]\d\d?\.\d\d0")  # 1.042 or 12.500, but 833.333 is a third of 2,500
_WITH_COMMA = re.compile(r"[1-9]\d{0,2}(,\d{3})+(?![\d.])")


def read_yaml(path: Path, example: str = "study: winter_chinook") -> dict[str, Any]:
    """The mapping in a YAML 1.2 file, in which `3e-8` is a number and a repeated key is an error.

    `example` is a first line for this kind of file, to suggest if it has no keys.
    """
    text = decode(read_bytes(path, MAX_BYTES)).replace("\xa0", " ")
    for number, line in enumerate(text.splitlines(), 1):
        if _CUT_SHORT.match(line):
            raise InputError(
                f"line {number}: what follows the # could be text or a comment. "
                "Put the whole text in quotes, or a space after the #"
            )
    try:
        yaml = YAML(typ="safe", pure=True)
        root = yaml.compose(text)
        if _expanded_size(root, {}) > MAX_VALUES:
            raise InputError(f"the file expands to more than {MAX_VALUES:,} values")
        _read_as_meant(root, "", text, set())
        content = root and yaml.constructor.construct_document(root)
    except InputError:
        raise
    except YAMLError as error:
        raise InputError(_describe(error) + _backslashes(error, text)) from None
    except (RecursionError, ValueError, TypeError) as error:
        raise InputError(f"not valid YAML: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"expected keys and values, starting with a line such as '{example}'")
    _check_values(content)
    return content


def as_yaml(content: dict[str, Any]) -> str:
    """Text that `read_yaml` reads back to the same values."""
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.Representer, yaml.width = _Unambiguous, 120
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.dump(content, text)
    return text.getvalue()


class _Unambiguous(SafeRepresenter):
    """Writes 1.042 with a fourth decimal, so that it cannot be taken for thousands."""

    def represent_float(self, number: float) -> ScalarNode:
        node = super().represent_float(number)
        node.value += "0" if _DOTTED.fullmatch(node.value) else ""
        return node


_Unambiguous.add_representer(float, _Unambiguous.represent_float)


def _expanded_size(node: Any, sizes: dict[int, int]) -> int:
    """The values that a node would hold with its aliases and merges written out. `sizes` remembers each node's."""
    if id(node) not in sizes:
        sizes[id(node)] = MAX_VALUES  # which it keeps if it contains itself
        children = node.value if isinstance(node, SequenceNode) else []
        if isinstance(node, MappingNode):
            children = [part for pair in node.value for part in pair]
        sizes[id(node)] = 1 + sum(_expanded_size(child, sizes) for child in children)
    return sizes[id(node)]


def _read_as_meant(node: Any, key: str, text: str, seen: set[tuple[int, str]]) -> None:
    """Keep names as they were typed, and check the numbers. `key` is the one that says what `node` holds."""
    if (id(node), key) in seen:  # through an alias
        return
    seen.add((id(node), key))
    if isinstance(node, MappingNode):
        for label, value in node.value:
            has_own_labels = key in ("columns", "uncertainty") or _COUNT_KEYS.fullmatch(key)
            _read_as_meant(value, key if has_own_labels else str(label.value), text, seen)
    elif isinstance(node, SequenceNode):
        for place, item in enumerate(node.value):
            is_a_cap = key == "points" and place > 0 and isinstance(item, ScalarNode)
            _read_as_meant(item, "cap" if is_a_cap else key, text, seen)
    elif node and re.search(":(int|float|bool|timestamp)$", str(node.tag)):
        if _TEXT_KEYS.fullmatch(key):
            node.tag = "tag:yaml.org,2002:str"
        else:
            _check_thousands(node, key, text)


def _check_thousands(node: ScalarNode, key: str, text: str) -> None:
    """YAML takes 3.000 for 3, and 3,000 between brackets for 3 and 0."""
    start, place = node.start_mark.index, f"line {node.start_mark.line + 1}: {key}"
    if _COUNT_KEYS.fullmatch(key) and _DOTTED.fullmatch(node.value):
        whole = node.value.replace(".", "")
        raise InputError(
            f"{place}: got {node.value}, which could be {float(node.value):g} or {whole}; "
            "expected no thousands separator, or a fourth decimal"
        )
    if found := _WITH_COMMA.match(text, start):
        around = text[max(start - 2, 0) : found.end() + 2]
        is_the_whole_list = f"[{found[0]}]" in around and found[0].count(",") == 1
        is_set_apart = ", " in around or is_the_whole_list or len(node.value) == 1  # which [50,100,150] is not
        if is_set_apart or ",0" in found[0] or key == "points":
            raise InputError(
                f"{place}: got {found[0]}, which could be one number or several. "
                f"Write {found[0].replace(',', '')} for one number, or put a space after the comma"
            )


def _describe(error: YAMLError) -> str:
    mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None) or str(error)
    line = f"line {mark.line + 1}: " if mark else ""
    if isinstance(error, DuplicateKeyError):
        key = problem.split('"')[1]
        return f"{line}the key '{key}' is repeated; keep one"
    hint = "; indent with spaces, not tabs" if "'\\t'" in problem else ""
    return f"{line}not valid YAML: {' '.join(problem.split())}{hint}"


def _backslashes(error: YAMLError, text: str) -> str:
    return f"; {BACKSLASHES}" if "double-quoted" in str(error) and "\\" in text else ""


def _check_values(content: Any) -> None:
    pending = [content]
    while pending:
        item = pending.pop()
        children = item.values() if isinstance(item, dict) else item if isinstance(item, list) else ()
        if isinstance(item, str) and re.search(r"[\0-\x1f\x85\xa0\u2028\u2029].*\.(csv|tsv|txt|xlsx|rdb)$", item):
            raise InputError(f"{item[:60]!r} is not the path that was meant; {BACKSLASHES}")
        pending.extend(children)
