"""What goes to a reviewer holds only what the result needs. All that must stay behind is marked PRIVATE."""

import io
import re
import shutil
import zipfile
import zlib
from base64 import b64decode, b64encode
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
from nbformat import v4
from PIL import Image, PngImagePlugin

from srwc_lib.report.web.executed_copy import write_executed
from srwc_lib.report.web.page import assemble
from srwc_lib.report.web.picture_files import read_picture
from srwc_lib.winter_chinook.briefing import load_briefing
from srwc_lib.winter_chinook.briefing.copied_inputs import copy_inputs
from srwc_lib.winter_chinook.observations import fit as fitting
from tests.synthetic_record import synthetic_record

CASES = Path(__file__).with_name("field-cases")
PHOTO = (CASES / "private_things" / "redd.jpg").read_bytes()
RECORD = synthetic_record(30, last_year=2040, juvenile_survival_mean=0.006)[0]
GPS, ORIENTATION = 0x8825, 0x0112
DRAWING = """<svg xmlns="http://www.w3.org/2000/svg" xmlns:e="urn:editor" e:file="PRIVATE" width="9" height="9">
<!-- PRIVATE --><metadata>PRIVATE</metadata><rect width="9" height="9"/></svg>"""


def layers(content):
    """These bytes, and all that is zipped, deflated or encoded in them."""
    yield content
    inner = [b64decode(found + b"==") for found in re.findall(rb"base64,([\w+/]{40,})", content)]
    if content.startswith(b"PK"):
        inner += map((archive := zipfile.ZipFile(io.BytesIO(content))).read, archive.namelist())
    for stream in re.findall(rb"stream\r?\n(.*?)endstream", content, re.S) if content.startswith(b"%PDF") else []:
        inner.append(stream)
        with suppress(zlib.error):
            inner.append(zlib.decompress(stream))
    for each in inner:
        yield from layers(each)


def leaks(content):
    def has_a_position(layer):
        return layer.startswith(b"\xff\xd8") and GPS in Image.open(io.BytesIO(layer)).getexif()

    return any(b"PRIVATE" in layer or has_a_position(layer) for layer in layers(content))


def leaking(folder):
    files = [path.relative_to(folder) for path in folder.rglob("*") if path.is_file()]
    return [name for name in files if leaks(bytes(name)) or leaks((folder / name).read_bytes())]


def png_with_a_note():
    (notes := PngImagePlugin.PngInfo()).add_text("Author", "PRIVATE")
    Image.new("RGB", (5, 5)).save(content := io.BytesIO(), "PNG", pnginfo=notes)
    return content.getvalue()


def test_the_copy_holds_what_was_read_and_gives_the_same_briefing(write, tmp_path):
    write(RECORD.assign(notes="PRIVATE", fry=RECORD["fry"] + 0.125).to_csv(index=False), "PRIVATE folder/counts.csv")
    write("Compiled by PRIVATE\nyear,Ours,PRIVATE flow,jacks\n2041,2600,7,-99\n2040,,8,812.1250", "new.csv")
    days = pd.date_range("2020-05-01", "2020-10-31").strftime("%Y-%m-%d")
    write(pd.DataFrame({"date": days, "temperature": 12.5, "by": "PRIVATE"}).to_csv(index=False), "river.csv")
    code = '''"""PRIVATE"""\nLOW = 0.1  # PRIVATE\ndef helper(): return LOW\ndef unused(): return "PRIVATE"\n'''
    write(code + 'def low():\n    """A low cap."""\n    return helper()', "mine.py")
    pictures = {"a redd.jpg": PHOTO, "maps/redd.png": png_with_a_note(), "weir.svg": DRAWING}
    for name, content in pictures.items():
        write(content, name)
    pasted = f"![Pasted](data:image/jpeg;base64,{b64encode(PHOTO).decode()})"
    remarks = ["![A redd](a%20redd.jpg) <img width=50 src='maps/redd.png'> ![A weir][weir]", "[weir]: weir.svg", pasted]
    remarks += ["[//]: # (PRIVATE)", "[^1]: PRIVATE", "Type `<!-- this -->`. <!-- PRIVATE\n\n![](absent.png) -->"]
    write("\n\n".join([*remarks, "<!-- PRIVATE, and never closed"]), "remarks.md")
    text = """# PRIVATE
title: "1.10"  # PRIVATE
record: PRIVATE folder/counts.csv
updates: new.csv
columns: {forecast: Ours, ignore: [PRIVATE flow]}
missing: [-99]
logo: weir.svg
remarks: remarks.md
rules: [{function: "mine.py:low"}, {name: Steep, points: [[1.0420, 0], [3000, 0.2]]}]
models: [{name: Gauge, parameters: {degree_days: {file: river.csv, unit: C}}}]
"""
    file, copy = write(text, "b.yml"), tmp_path / "copy"
    copy_inputs(file, copy)
    assert leaking(copy) == []

    before, after = load_briefing(file), load_briefing(copy / "b.yml")
    assert after.record.equals(before.record) and after.caps.equals(before.caps) and after.settings.title == "1.10"
    assert after.definitions.equals(before.definitions) and after.stand_ins == before.stand_ins
    assert after.remarks.count("data:image/") == 4 and "`<!-- this -->`" in after.remarks
    assert not leaks(before.remarks.encode())


def notebook_with(kind, content):
    encoded = content if kind == "image/svg+xml" else b64encode(content).decode()
    cells = [v4.new_code_cell(outputs=[v4.new_output("display_data", {kind: encoded})])]
    if kind != "image/svg+xml":
        cells.append(
            v4.new_markdown_cell("![Pasted](attachment:a) <!-- PRIVATE -->", attachments={"a": {kind: encoded}})
        )
    return v4.new_notebook(cells=cells)


@pytest.mark.parametrize(
    "kind, content",
    [("image/jpeg", PHOTO), ("image/png", png_with_a_note()), ("image/svg+xml", DRAWING)],
    ids=["photo", "png", "svg"],
)
def test_a_page_keeps_no_pictures_metadata(kind, content):
    assert leaks(content.encode() if isinstance(content, str) else content)
    notebook = notebook_with(kind, content)
    html = "".join(block.get("html", "") + block.get("output", "") for block in assemble([notebook]).blocks)
    assert html.count(f"data:{kind}") == len(notebook.cells) and not leaks(html.encode())


def test_an_executed_notebook_names_no_folder_and_keeps_no_position(tmp_path):
    notebook = notebook_with("image/jpeg", PHOTO)
    notebook.metadata.papermill = {"parameters": {"parameter_file": "/home/PRIVATE/mine.yml"}}
    notice = v4.new_output("stream", name="stderr", text="srwc: /home/PRIVATE/draws.csv: drawing")
    injected = {"tags": ["injected-parameters"]}
    notebook.cells.append(
        v4.new_code_cell('parameter_file = "/home/PRIVATE/mine.yml"', outputs=[notice], metadata=injected)
    )
    write_executed(notebook, tmp_path / "scenario.ipynb", "mine.yml")
    text = (tmp_path / "scenario.ipynb").read_text()
    pictures = [b64decode(found) for found in re.findall(r'"image/jpeg": "(.*?)"', text)]
    assert len(pictures) == 2 and not any(map(leaks, [text.encode(), *pictures])) and "mine.yml" in text


def test_a_photo_stays_upright_without_its_metadata(write):
    (exif := Image.Exif())[ORIENTATION] = 6
    Image.new("RGB", (40, 10)).save(path := write(b"", "turned.jpg"), exif=exif)
    assert Image.open(io.BytesIO(read_picture(path).content)).size == (10, 40)


@pytest.mark.parametrize("size", [None, 'viewBox="0 0 9e5 9e5"', 'width="900in" height="900in"', 'width="100%"'])
def test_a_drawing_of_any_stated_size_is_drawn_small(write, size):
    drawing = f'<svg xmlns="http://www.w3.org/2000/svg" {size}><rect width="900000" height="900000"/></svg>'
    path = write(drawing, "logo.svg") if size else CASES / "huge_logo" / "logo.svg"
    assert max(Image.open(io.BytesIO(read_picture(path).content)).size) <= 2200


@pytest.mark.slow
@pytest.mark.skipif(not fitting.can_fit(), reason="the fit extra is not installed")
def test_the_field_case_leaks_nothing_and_builds_again_to_the_same_numbers(public_data, srwc, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(CASES / "private_things", tmp_path / "PRIVATE"))
    assert len(leaking(Path())) == 4
    assert srwc("briefing", "briefing.yml", "--out", "out")[0] == 0
    assert leaking(Path("out")) == [] and "data:image/jpeg" in Path("out/index.html").read_text("utf-8")
    assert srwc("briefing", "out/inputs/briefing.yml", "--out", "again")[0] == 0
    for name in ("summary.csv", "seasons.csv", "caps.csv", "record.csv"):
        assert Path("again", name).read_bytes() == Path("out", name).read_bytes()
