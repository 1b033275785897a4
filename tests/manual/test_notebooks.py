"""The notebooks are stored clean, and run from top to bottom in a real kernel."""

import os

import nbclient
import nbformat
import pytest

from tests.support import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """The kernels share one compilation cache, and keep their own files out of the user's folders."""
    folder = tmp_path_factory.mktemp("kernels")
    shared = {
        "JAX_COMPILATION_CACHE_DIR": str(folder / "jax"),
        "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0",
    }
    inherited = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    return {**shared, **inherited, "IPYTHONDIR": str(folder / "ipython")}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_without_outputs(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_draws(path, environment, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    nbclient.NotebookClient(notebook, timeout=900).execute(env=environment, cwd=str(tmp_path))
    nbformat.write(notebook, tmp_path / path.name)  # to look at, when this fails
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    # IPython reports a failing display, or a warning, on standard error and goes on.
    complaints = [output.get("text") or output.get("evalue") or "" for output in outputs]
    assert [text for text in complaints if "Warning:" in text or "Traceback" in text] == []
    assert not any(output.output_type == "error" for output in outputs)
