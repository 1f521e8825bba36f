"""Editors and type checkers see the public names, which are imported only on first use."""

import ast
from pathlib import Path

import tribocore


def test_type_checkers_find_each_public_name_where_it_lives():
    tree = ast.parse(Path(tribocore.__file__).read_text())
    (branch,) = (node for node in tree.body if isinstance(node, ast.If))
    seen = {name.asname: statement.module for statement in branch.body for name in statement.names}
    assert seen == {name: f"tribocore.{home}" for name, home in tribocore._HOMES.items()}
    assert [function.name for function in branch.orelse] == ["__getattr__"]  # which would make any name an Any
