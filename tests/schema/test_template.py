import re

import pytest

from tribocore.schema.loading import load_model, shipped
from tribocore.schema.template import model_template


def values(model):
    return {entry.path: entry.value for entry in model.entries() if entry.path != "name"}


def reloaded(text, tmp_path):
    (tmp_path / "model.toml").write_text(text, "utf-8")
    return load_model(tmp_path / "model.toml")


@pytest.mark.parametrize("name", shipped("engine"))
def test_the_template_loads_as_its_model_with_or_without_its_commented_defaults(name, tmp_path):
    model = load_model(name)
    text = model_template(model)
    assert values(reloaded(text, tmp_path)) == pytest.approx(values(model))
    uncommented = re.sub(r"(?m)^# (?=\w+ = |\[)", "", re.sub(r'(?m)^(oil|liner) = ".*', "", text))
    assert values(reloaded(uncommented, tmp_path)) == pytest.approx(values(model))


def test_every_key_is_in_it():
    model = load_model()
    keys = {re.sub(r"\[\d+\]", "", entry.path).split(".")[1] for entry in model.entries() if "." in entry.path}
    present = set(re.findall(r"(?m)^(?:# )?(\w+) = |^\[+\w+\.(\w+)", model_template(model)))
    assert keys - {"source", "swept_volume"} <= {name for pair in present for name in pair}


def test_an_own_oil_and_a_face_of_points_survive(tmp_path):
    face = {"face": "points", "width": "2 mm", "points": [[0, "5 um"], ["1 mm", 0], ["2 mm", "3 um"]]}
    model = load_model(oil="rig-5w-40").changed(
        {"rings": [face], "oil.source": 'a "quoted" \\ name', "oil.density": 850}
    )
    assert values(reloaded(model_template(model), tmp_path)) == pytest.approx(values(model))
