import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tribocore.errors import TribocoreError
from tribocore.schema.loading import load_model, shipped
from tribocore.schema.model import Model, validate
from tribocore.schema.quantities import parse_quantity


@pytest.fixture
def load(tmp_path):
    def written(text, encoding="utf-8"):
        (tmp_path / "engine.toml").write_bytes(text.encode(encoding))
        return load_model(tmp_path / "engine.toml")

    return written


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("88mm", "m", 0.088),
        ("3.5 in", "m", 0.0889),
        ("5 µm", "m", 5e-6),
        ("120 °C", "K", 393.15),
        ("212 degF", "K", 373.15),
        ("3000 RPM", "rad/s", 100 * math.pi),
        ("7.39 mPa*s", "Pa.s", 7.39e-3),
        ("10 cSt", "m2/s", 1e-5),
        ("2 kJ/(kg K)", "J/(kg.K)", 2000),
        ("5 %", "1", 0.05),
    ],
)
def test_quantities_become_si(text, unit, value):
    assert parse_quantity(text, unit) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "unit"),
    [("50 Hz", "rad/s"), ("1,75 mm", "m"), ("2 kg", "m"), ("nan", "m"), ("1e999 m", "m"), ("1 m**9**9**9", "m")],
)
def test_doubtful_quantities_are_refused(text, unit):
    with pytest.raises(ValueError, match=r"unit|comma|converted|large"):
        parse_quantity(text, unit)


@pytest.mark.parametrize("kind", ["engine", "oil", "liner"])
def test_shipped_files_load_and_their_resolved_form_loads_again(kind):
    assert len(shipped(kind)) >= 2
    for name in shipped(kind):
        model = load_model(name) if kind == "engine" else load_model(**{kind: name})
        assert validate(model.model_dump(mode="json"), name).model_dump() == model.model_dump()


def test_a_file_adjusts_its_base_and_remembers_where_values_came_from(load):
    model = load('base = "petrol-2.0"\nliner = "new"\n[engine]\nbore = "90 mm"\n[oil]\nhths = "3.9 mPa*s"')
    assert (model.engine.bore, model.engine.stroke, model.oil.kv40, model.oil.hths) == (0.09, 0.084, 103e-6, 3.9e-3)
    paths = ("engine.bore", "rings[2].taper", "liner.roughness", "oil.kv40", "rings[1].roughness")
    assert [model.origin(path) for path in paths] == ["given", "petrol-2.0", "new", "15w-40", "default"]


def test_a_new_viscosity_or_roughness_replaces_the_bases_whole_table(load):
    model = load('base = "petrol-2.0"\n[oil]\nviscosity = "8 mPa*s"\n[liner]\nroughness = "0.2 um"')
    assert (model.oil.kv40, model.oil.hths, model.oil.pressure_law, model.liner.peak_deviation) == (0, 0, "none", 0)


def test_a_key_of_the_oil_means_the_same_over_a_base_and_in_a_change(load):
    assert load('base = "petrol-2.0"\n[oil]\nroelands_index = 0.5').oil.pressure_law == "roelands"
    oil = load_model().changed({"oil.roelands_index": 0.5, "oil.viscosity": "15 mPas"}).oil
    assert (oil.pressure_law, oil.viscosity, oil.kv40, oil.hths) == ("roelands", 0.015, 0, 0)


def test_a_rod_that_is_left_out_scales_with_the_stroke(load):
    model = load('[engine]\nstroke = "840 mm"')
    assert (model.engine.rod_length, model.origin("engine.rod_length")) == (pytest.approx(1.36), "default")


def test_tables_can_come_from_files_beside_the_model(load, tmp_path):
    (tmp_path / "mine.toml").write_text('[oil]\nviscosity = "8 mPa*s"\n[[rings]]\nwidth = "3 mm"')
    model = load('oil = "mine.toml"\nrings = "mine.toml"')
    assert (model.oil.viscosity, [ring.width for ring in model.rings]) == (8e-3, [3e-3])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_line_ends_do_not_matter(load, encoding):
    assert load('[liner]\r\nroughness = "0.3 µm"\r\n', encoding).liner.roughness == 0.3e-6


def test_an_accent_apart_from_its_letter_makes_the_same_name(load):
    assert load('name = "Pru\u0308fstand"').name == "Prüfstand"


@pytest.mark.parametrize("name", ["Prüfstand Größe 2", "Moteur d'été à 90 °C", "Fricção", "Ø 86 mm, 500 cm³"])
def test_western_names_in_their_code_page_stay_as_typed(load, name):
    assert load(f'name = "{name}"  # ÎÏÛÒ', "cp1252").name == name


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Дизель", "cp1251"),
        ("ДВ-2", "cp1251"),
        ("Zkušební", "cp1250"),
        ("Mały", "cp1250"),
        ("試験", "cp932"),
        ("柴油机", "gbk"),
    ],
)
def test_names_in_other_code_pages_are_refused(load, name, encoding):
    with pytest.raises(TribocoreError, match=r"line 1: .*Save it as UTF-8"):
        load(f'name = "{name}"', encoding)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[engine]\nbores = "88 mm"', "engine: unknown key 'bores'. Did you mean 'bore'"),
        ("[engine]\nbore = 88", 'engine.bore: 88 is outside .* did you mean "88 mm"'),
        ("[engine]\nbore = 88 mm", "line 2.*quotes"),
        ("[engine]\nbank_angle = 3", "degrees or radians"),
        ('[engine]\nstroke = "300 mm"\nrod_length = "136 mm"', "too short"),
        ("[engine]\nfiring_order = [1, 3, 3]", "each cylinder"),
        ('[engine]\nfiring_order = [1, 2]\nfiring_intervals = ["300 deg"]', "600 degrees, not 720"),
        ('[[rings]]\n[[rings]]\nwidth = "2 bar"', r"rings\[2\].width: 'bar' cannot be converted to m"),
        ('[[rings]]\ntaper = "5 um"', 'set face = "taper"'),
        ('[[rings]]\nface = "barel"', "'barel' should be 'barrel'"),
        ('[[rings]]\nelastic_pressure = "0.3 MPa"\ntangential_force = "20 N"', "not both"),
        ("[[rings]]\n" * 6, "at most 5"),
        ('oil = "5w40"', "Did you mean '5w-40'"),
        ('[oil]\nviscosity = [["40 degC", "55 mPa*s"]]', "three points"),
        ('base = "engine.toml"', "its own base"),
        ("format = 3", "reads formats 1 to 2"),
        ("", "empty"),
        ("#" * 1_000_001, "1 MB"),
    ],
    ids=lambda value: value[:30],
)
def test_mistakes_get_their_place_and_cure(load, text, message):
    with pytest.raises(TribocoreError, match=message):
        load(text)


def test_changed_checks_paths_and_values():
    model = load_model()
    changed = model.changed({"rings[2].width": "2 mm"})
    assert (changed.rings[1].width, changed.origin("rings[2].width"), model.rings[1].width) == (2e-3, "given", 1.75e-3)
    for path in ("rings[0].width", "rings[4].width", "engine.bor", ""):
        with pytest.raises(TribocoreError, match="has no value"):
            model.changed({path: 1})


_KEYS = st.sampled_from([*Model.model_fields, "base", "bore", "viscosity", "points", "face", "states", "roughness"])
_VALUES = st.recursive(
    st.sampled_from(
        ["1", "-0.0", "nan", "1e400", "true", '"new"', '"2 mm"', '"."', '"\\u0000"', '""', "1979-05-27", "9" * 400]
    ),
    lambda inner: (
        st.lists(inner, max_size=3).map(lambda items: f"[{', '.join(items)}]")
        | st.dictionaries(_KEYS, inner, max_size=3).map(
            lambda d: "{" + ", ".join(f"{k} = {v}" for k, v in d.items()) + "}"
        )
    ),
    max_leaves=6,
)


@settings(max_examples=400, deadline=None, derandomize=True, database=None)
@given(
    st.binary(max_size=60)
    | st.dictionaries(_KEYS, _VALUES, max_size=2).map(lambda d: "\n".join(f"{k} = {v}" for k, v in d.items()).encode())
)
def test_any_file_gives_a_model_or_a_message(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "fuzzed.toml"
    path.write_bytes(content)
    with contextlib.suppress(TribocoreError):
        assert load_model(path).engine.bore > 0
