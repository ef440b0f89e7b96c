"""Evaluate salmon harvest rules. The names below, and those in each study's `__all__`, are the public interface."""

from srwc_lib.errors import InputError
from srwc_lib.estimates import Estimate
from srwc_lib.experiments import define, load
from srwc_lib.paths import trajectories
from srwc_lib.results import Results, read_results
from srwc_lib.runner import run
from srwc_lib.versions import __version__

__all__ = ["Estimate", "InputError", "Results", "__version__", "define", "load", "read_results", "run", "trajectories"]
