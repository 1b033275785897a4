"""Results lead back to their methods, and the typed options are the real ones."""

import dataclasses
import pickle

import numpy as np
import pytest

import lfjax
from lfjax._search.options import ElefanOptions, ProjmatOptions, SearchOptions
from lfjax._search.surfaces import Surface
from lfjax._workflows import registry

FIT = lfjax.Fit("slca", lfjax.Growth(50, 0.5), 1.0, True)


def test_a_users_method_is_found_again_even_under_a_built_in_name():
    own = dataclasses.replace(registry.resolve("slca"), label="Mine")
    signed = registry.signed(FIT, own)
    assert signed.method == "slca"
    assert registry.method_of(signed) is own
    assert registry.method_of(pickle.loads(pickle.dumps(signed))).label == "Mine"
    assert registry.method_of(FIT).label == "SLCA"


def test_a_result_of_a_method_that_cannot_be_pickled_still_can():
    own = lfjax.Method("mine", lambda data: 0, lambda prepared, growth: 0)
    copy = pickle.loads(pickle.dumps(registry.signed(FIT, own)))
    assert registry.method_of(copy).label == "mine"
    with pytest.raises(lfjax.InputError, match="not a built-in"):
        registry.method_of(copy).prepare(None)


def test_the_typed_options_are_those_that_the_methods_take():
    for name, typed in (("elefan", ElefanOptions), ("projmat", ProjmatOptions)):
        assert set(typed.__annotations__) == set(registry.resolve(name).defaults())
    for name in registry.NAMES:
        assert registry.resolve(name).accepted_options() <= set(SearchOptions.__annotations__)


def test_fits_and_surfaces_become_frames_and_dicts():
    grid, score = lfjax.Grid([40, 50], [0.3, 0.5]), np.array([0.0, 1, 2, 5]).reshape(2, 2, 1, 1)
    surface = Surface("slca", grid, _all=(score, score / 10))
    assert surface.to_pandas().iloc[2][["linf", "k", "score"]].tolist() == [50, 0.3, 2]
    assert surface.to_dict()["peaks"] == [
        {"linf": 50, "k": 0.5, "t_anchor": 0.5, "c": 0, "wp": 0, "score": 5}
    ]
    assert FIT.to_pandas().iloc[0][["method", "k"]].tolist() == ["slca", 0.5]
    assert repr(FIT) == "Fit(slca, linf=50, k=0.5, t_anchor=0, score=1)"
