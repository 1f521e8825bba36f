import pytest

from tribocore.errors import TribocoreError
from tribocore.schema.loading import load_model
from tribocore.schema.model import validate


def loaded(tmp_path, text):
    (tmp_path / "model.toml").write_text(text, "utf-8")
    return load_model(tmp_path / "model.toml")


def test_a_format_1_model_has_a_solved_skirt_only_if_it_has_the_table(tmp_path):
    assert not load_model("petrol-2.0").skirt.solved and not load_model("diesel-13").skirt.solved
    assert not loaded(tmp_path, '[engine]\nbore = "80 mm"').skirt.solved
    assert loaded(tmp_path, 'base = "petrol-2.0"\n[skirt]').skirt.solved
    assert not loaded(tmp_path, '[skirt]\nsolved = false\ntop = "9 mm"').skirt.solved


def test_what_is_left_out_scales_with_the_bore_and_zero_means_zero(tmp_path):
    skirt = loaded(tmp_path, '[engine]\nbore = "176 mm"\n[skirt]\novality = 0\ntop = "40 mm"').skirt
    assert (skirt.ovality, skirt.top) == (0, 0.04)
    assert (skirt.bottom, skirt.crest, skirt.clearance, skirt.compliance) == (-0.052, -0.006, 16e-6, 8e-12)


def test_it_follows_a_changed_bore_even_in_a_stored_model(tmp_path):
    model = loaded(tmp_path, '[skirt]\npin_offset = "0.5 mm"\ntop = "20 mm"')
    small = model.changed({"engine.bore": "44 mm"}).skirt
    assert (small.pin_offset, small.top, small.bottom, small.crest) == (0.5e-3, 0.02, -0.013, 0.0035)
    assert small.clearance == 8e-6
    stored = validate(model.model_dump(mode="json"), "stored").changed({"engine.bore": "44 mm"}).skirt
    assert (stored.top, stored.bottom) == (0.02, -0.013)


def test_heights_in_the_wrong_order_are_refused(tmp_path):
    with pytest.raises(TribocoreError, match=r"skirt: the heights must rise, but are bottom = 26 mm.*are negative"):
        loaded(tmp_path, '[skirt]\nbottom = "26 mm"')


def test_a_change_to_a_skirt_that_is_not_solved_is_refused():
    with pytest.raises(TribocoreError, match=r"skirt\.clearance has no effect.*Set skirt\.solved"):
        load_model("petrol-2.0").changed({"skirt.clearance": "20 um"})
    assert load_model("petrol-2.0").changed({"skirt.clearance": "20 um", "skirt.solved": True}).skirt.clearance == 2e-5
