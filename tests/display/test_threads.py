import subprocess
import sys

import pytest

TWO_THREADS = """
from concurrent.futures import ThreadPoolExecutor
import jax
from srwc_lib.display import vega

def compile_charts(_):
    points = [{"x": k, "y": k * k} for k in range(1500)]
    encoding = {name: {"field": name, "type": "quantitative"} for name in "xy"}
    return len([vega.compiled({"data": {"values": points}, "mark": "point", "encoding": encoding}) for _ in range(60)])

with ThreadPoolExecutor(2) as pool:
    print(sum(pool.map(compile_charts, range(2))))
"""


@pytest.mark.slow
def test_two_threads_compile_charts_in_a_process_that_has_imported_jax():
    pytest.importorskip("jax")
    done = subprocess.run([sys.executable, "-c", TWO_THREADS], capture_output=True, text=True, timeout=300)
    assert done.stdout == "120\n", done.stderr
