"""The checked number in each law's docstring."""

import doctest
import importlib
from pathlib import Path

import pytest

import tribocore

PACKAGE = Path(tribocore.__file__).parent
FILES = [path for path in sorted((PACKAGE / "physics").rglob("*.py")) if ">>> " in path.read_text("utf-8")]


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_the_examples_in_the_docstrings_hold(path):
    module = importlib.import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts))
    failed, attempted = doctest.testmod(module, verbose=False)
    assert failed == 0
    # A kernel is not a plain function, so doctest could pass over it in silence.
    assert attempted == path.read_text("utf-8").count(">>> ")
