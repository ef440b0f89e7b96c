"""Running one notebook by itself."""

from nbformat import NotebookNode

from srwc_lib.report.execute import Job, execute_all


def execute(job: Job) -> NotebookNode:
    return execute_all([job])[0]
