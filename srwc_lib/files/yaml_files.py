"""Reading YAML as people save it."""

import re
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.constructor import DuplicateKeyError

from srwc_lib.errors import InputError, notify_once
from srwc_lib.files.text_files import UNREADABLE, decode, read_bytes

MAX_BYTES = 1_000_000
BACKSLASHES = "a backslash inside double quotes is an escape, so write a Windows path in single quotes or with /"
MAX_VALUES = 500_000  # aliases can make a small file expand without bound
_CUT_SHORT = re.compile(r"""[^#]*\b(title|name): +[^"'#{}\s][^#,{}]* #\S""")  # as in "title: Item #3"


def read_yaml(path: Path) -> dict[str, Any]:
    """The mapping in a YAML 1.2 file, in which `3e-8` is a number and a repeated key is an error."""
    text = decode(read_bytes(path, MAX_BYTES)).replace("\xa0", " ")
    for number, line in enumerate(text.splitlines(), 1):
        if _CUT_SHORT.match(line):
            notify_once(
                f"WARNING: {path}: line {number}: all after the # is a comment. To keep it, put the text in quotes"
            )
    try:
        content = YAML(typ="safe", pure=True).load(text)
    except YAMLError as error:
        raise InputError(_describe(error) + _backslashes(error, text)) from None
    except (RecursionError, ValueError, TypeError) as error:
        raise InputError(f"not valid YAML: {error}") from None
    if not isinstance(content, dict):
        raise InputError("expected keys and values, starting with a line such as 'study: winter_chinook'")
    _check_values(content)
    return content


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
    pending, seen = [content], 0
    while pending:
        item = pending.pop()
        children = item.values() if isinstance(item, dict) else item if isinstance(item, list) else ()
        if isinstance(item, str) and UNREADABLE in item:
            raise InputError(f"{item[:40]!r} is in an unknown encoding; save the file as UTF-8")
        if isinstance(item, str) and re.search(r"[\0-\x1f\x85\xa0\u2028\u2029].*\.(csv|tsv|txt|xlsx|rdb)$", item):
            raise InputError(f"{item[:60]!r} is not the path that was meant; {BACKSLASHES}")
        seen += len(children)
        if seen > MAX_VALUES:
            raise InputError(f"the file expands to more than {MAX_VALUES:,} values")
        pending.extend(children)
