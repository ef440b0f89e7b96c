"""A notebook that is about one key of a YAML file."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from srwc_lib.files.requirements import Missing
from srwc_lib.reading.yaml_files import read_yaml

DECLARATION = re.compile(r"""^needs_key\((\w+), ["'](\w+)["']\)""", re.MULTILINE)


def needs_key(file: str | Path, key: str) -> None:
    """Declare that a notebook is about one key of a YAML file. Call it at the start of a line.

    If the file lacks the key, a report or a briefing leaves the notebook out without a word. In JupyterLab it stops.

    Parameters
    ----------
    file : str
        A variable of the notebook's parameters cell.
    key : str

    Examples
    --------
    >>> needs_key(briefing_file, "objectives")
    """
    if not read_yaml(Path(file)).get(key):
        raise Missing(f"This notebook is about the key '{key}', which {Path(file).name} does not have.")


def lacks_its_key(code: str, parameters: Mapping[str, Any], folder: Path) -> bool:
    """Whether a notebook's `needs_key` would stop it. Its file is in `parameters`, or else its code names it."""
    for variable, key in DECLARATION.findall(code):
        in_the_code = re.search(rf"""^{variable} = r?["'](.+?)["']""", code, re.MULTILINE)
        file = parameters.get(variable) or (in_the_code and in_the_code[1])
        if file and (folder / file).is_file() and not read_yaml(folder / file).get(key):
            return True
    return False
