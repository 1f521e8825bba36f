import json

import pytest

import tribocore
from tribocore.cli.main import main

QUICK = {"operation.speed": "2000 rpm", "ring_pack.nodes": 17}


def test_the_cycle_optimal_face_keeps_its_promise_in_the_fmu_and_in_a_model_file(tmp_path, capsys):
    settings = [word for path, value in QUICK.items() for word in ("--set", f"{path}={value}")]
    assert main(["design-ring", "--degree", "2", "--out", str(tmp_path), "--json", *settings]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["after"]["power_loss"] == pytest.approx(result["predicted"]["power_loss"], rel=2e-3)
    assert result["after"]["power_loss"] < 0.99 * result["before"]["power_loss"]
    assert result["after"]["film_thickness"] >= result["before"]["film_thickness"]

    (tmp_path / "engine.toml").write_text('base = "petrol-2.0"\nrings = "rings.toml"')
    again = tribocore.run(tribocore.load_model(tmp_path / "engine.toml").changed(QUICK), fmus="RingPack")
    assert again.fmus["RingPack"].power_loss == pytest.approx(result["after"]["power_loss"], rel=1e-6)


def test_a_film_that_no_face_can_keep_is_not_passed_off_as_kept():
    design = tribocore.design_ring(tribocore.load_model().changed(QUICK), degree=2, min_film=50e-6)
    assert any("No face was found" in warning for warning in design.warnings)


@pytest.mark.parametrize(("angle", "inlet", "outlet"), [(-1.0, 0, -1), (1.0, -1, 0)])
def test_a_face_for_one_instant_opens_toward_its_inlet(angle, inlet, outlet):
    design = tribocore.design_ring(at=angle)
    _, drops = design.face(design.after)
    assert drops[inlet] > 0.5 * design.predicted["film_thickness"]
    assert drops[outlet] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ring": 3}, "twin lands"),
        ({"ring": 4}, "no ring 4"),
        ({"at": 0.0}, "nearly at rest"),
        ({"degree": 1}, "2 to 12"),
    ],
)
def test_impossible_requests_are_refused(options, message):
    with pytest.raises(tribocore.TribocoreError, match=message):
        tribocore.design_ring(**options)
