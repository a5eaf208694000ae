"""Execute the notebooks, and fail on any error or any file left behind.

    python notebooks/run.py             # check all of them
    python notebooks/run.py --write     # also replace their stored outputs

They download their data unless SKLEARN_GSA_DATA names a folder that has it.
"""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from sklearn_gsa._support.files import replacing

SECONDS_A_CELL = 600


def execute(path):
    """Return the executed notebook, and the names of the files that it left."""
    notebook = nbformat.read(path, as_version=4)
    # With no kernel folders to search, the kernel is this Python, whatever else is installed.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    with TemporaryDirectory() as scratch, TemporaryDirectory() as folder:
        if os.name == "posix":
            kernel.transport, kernel.ip = "ipc", f"{scratch}/kernel"
        client = NotebookClient(
            notebook, kernel, timeout=SECONDS_A_CELL, record_timing=False, coalesce_streams=True
        )
        client.execute(cwd=folder, cleanup_kc=True)
        stray = os.listdir(folder)
    notebook.metadata.pop("widgets", None)
    return notebook, stray


def warnings_in(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "".join(output.text for output in outputs if output.get("name") == "stderr")


def run(path, write):
    """Return what went wrong, if anything."""
    try:
        notebook, stray = execute(path)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        return f"FAILED\n{error}"
    if stray:  # In Jupyter they would land beside the notebook.
        return f"FAILED, as it leaves {', '.join(stray)}"
    if write:
        if warnings := warnings_in(notebook):  # They would store this machine's paths.
            return f"NOT WRITTEN, as it warns\n{warnings}"
        with replacing(path) as scratch:
            nbformat.write(notebook, scratch)
    return None


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("notebooks", nargs="*", type=Path, help="by default, all in this folder")
    parser.add_argument("--write", action="store_true", help="replace the stored outputs")
    options = parser.parse_args()
    if folder := os.environ.get("SKLEARN_GSA_DATA"):
        os.environ["SKLEARN_GSA_DATA"] = str(Path(folder).expanduser().resolve())
    os.environ.pop("MPLBACKEND", None)  # Another backend would leave the plots out.
    os.environ["TQDM_DISABLE"] = "1"

    paths = options.notebooks or sorted(Path(__file__).parent.glob("*.ipynb"))
    if not paths:
        parser.error("there are no notebooks")
    with ThreadPoolExecutor(2) as pool:  # The later notebooks are longer, so they start first.
        problems = list(pool.map(partial(run, write=options.write), paths[::-1]))[::-1]
    for path, problem in zip(paths, problems, strict=True):
        print(f"{path.name}: {problem or 'ok'}")
    return 1 if any(problems) else 0


if __name__ == "__main__":
    sys.exit(main())
