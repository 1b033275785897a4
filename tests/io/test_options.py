"""The reader's options, as an editor and a type checker see them."""

import dataclasses
import inspect

import lfjax
from lfjax._io.assembly.hints import Hints
from lfjax._io.fish_columns import ALIASES, FishOptions


def test_every_option_is_in_the_signature_and_the_docstring():
    options = {field.name for field in dataclasses.fields(Hints)}
    assert set(inspect.signature(lfjax.read).parameters) == {"source", *options}
    assert set(inspect.signature(lfjax.read_groups).parameters) == {"source", "by", "errors", *options}
    assert [name for name in options if name not in lfjax.read.__doc__] == []
    assert set(ALIASES) < set(FishOptions.__annotations__)
