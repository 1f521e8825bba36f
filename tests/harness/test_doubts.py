"""Warnings about engines that run, but are not what was meant."""

import pytest

from tribocore.harness.description import influential
from tribocore.harness.doubts import model_doubts
from tribocore.schema.loading import data_sheet, load_model, shipped
from tribocore.schema.model import Model

SHEET = data_sheet()


def doubts(name, tables=Model.model_fields, **engine):
    model = load_model(name).changed({f"engine.{key}": value for key, value in engine.items()})
    return " ".join(model_doubts(model, tables))


@pytest.mark.parametrize("name", shipped("engine"))
def test_shipped_engines_raise_none(name):
    assert doubts(name) == ""


@pytest.mark.parametrize("bore", [0.03, 0.13, 0.5])
@pytest.mark.parametrize("fuel", ["petrol", "diesel"])
def test_derived_sizes_raise_none(bore, fuel):
    assert doubts(SHEET, bore=bore, stroke=1.2 * bore, fuel=fuel) == ""


@pytest.mark.parametrize("name", ["petrol-2.0", "petrol-1.6"])
def test_a_cars_bearings_in_a_trucks_bore_are_named(name):
    assert "do not fit a bore of 130 mm: big_end.diameter = 4" in doubts(name, bore="130 mm")
    assert doubts(name, ["engine", "rings"], bore="130 mm") == ""


def test_a_diesel_with_a_petrol_engines_compression_is_not_silent():
    model = load_model("petrol-2.0").changed({"operation.combustion": "diesel"})
    assert "ratio of 10.5 does not fit a diesel" in " ".join(model_doubts(model, ["operation"]))
    assert model_doubts(model, ["operation.speed"]) == []  # a measured trace makes it irrelevant
    model = load_model("petrol-1.6").changed({"operation.combustion": "diesel"})
    assert "engine.fuel is petrol, but the cycle is diesel" in " ".join(model_doubts(model, []))


def test_engines_that_are_not_covered_are_told_so():
    assert "crosshead" in doubts(SHEET, bore=0.6, stroke=2.4, fuel="diesel", cycle="two-stroke")
    assert "rolling bearings" in doubts(SHEET, bore=0.04, stroke=0.039, cycle="two-stroke")


def test_a_value_that_is_given_or_unused_is_not_listed_among_the_derived_that_matter():
    def listed(model, tables=Model.model_fields):
        return {entry.path for entry in influential(model, tables)}

    model = load_model(SHEET)
    assert listed(model) - listed(model.changed({"big_end.diameter": "+5%"})) == {"big_end.diameter"}
    assert "big_end.diameter" not in listed(model, ["rings"])
    assert listed(load_model("petrol-2.0")) == set()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"engine.cycle": "two-stroke"}, "seldom has an oil control ring"),
        ({"empirical.skirt_scale": 2}, "skirt_scale has no effect"),
        ({"empirical.roller_followers": True, "empirical.follower_constant": 50}, "follower_constant has no effect"),
    ],
)
def test_what_belongs_to_another_kind_of_engine_is_named(changes, words):
    model, tables = load_model("petrol-1.6"), ("rings", "empirical")
    assert model_doubts(model, tables) == []
    assert words in " ".join(model_doubts(model.changed(changes), tables))
