import json

import numpy as np
import pytest

from tribocore.cli.main import main
from tribocore.components.surface import surface_heights
from tribocore.schema.loading import load_model


@pytest.fixture
def tribocore(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return call


@pytest.mark.parametrize("distribution", ["measured", "plateau", "pearson", "gaussian"])
def test_from_a_profile_to_a_liner(tribocore, tmp_path, distribution):
    tribocore("generate-profile z.csv --roughness 0.3 --skewness -1 --kurtosis 5")
    result = json.loads(tribocore(f"surface z.csv --distribution {distribution} --out worn --json").out)
    primary = result["primary"]
    assert [primary["q"] * 1e6, primary["sk"], primary["ku"]] == pytest.approx([0.3, -1, 5], rel=0.04)
    assert result["pearson"]["type"] == "IV"
    liner = load_model(liner="worn/liner.toml").liner
    assert (liner.distribution, liner.roughness) == (distribution, pytest.approx(result["roughness"]["q"], rel=1e-5))
    heights, shares = surface_heights(liner)
    if distribution == "gaussian":
        assert shares @ heights == pytest.approx(result["peaks"]["mean_height"], rel=1e-5)
    else:
        assert shares @ (heights / liner.roughness) ** 3 == pytest.approx(result["roughness"]["sk"], abs=0.2)
    assert "Abbott curve" in (tmp_path / "worn/surface.html").read_text("utf-8")


def test_a_seed_fixes_the_profile(tribocore, tmp_path):
    for name, seed in ("a1", "b1", "c2"):
        tribocore(f"generate-profile {name} --points 500 --seed {seed}")
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text() != (tmp_path / "c").read_text()


@pytest.mark.parametrize(
    ("heights", "options", "message"),
    [
        (np.zeros(5000), "", "is flat"),
        (np.arange(5000) * 0.25, "", "is flat"),
        (np.sin(np.arange(30)), "", "too short"),
        (np.sin(np.arange(3000)), "--cutoff 0.8", "too short: 1.5 mm"),
        (np.sin(np.arange(3000)), "--height-unit furlong", "--height-unit 'furlong'"),
    ],
)
def test_bad_profiles(tribocore, heights, options, message):
    np.savetxt("z.txt", heights)
    assert message in tribocore(f"surface z.txt --spacing 0.5um {options}", status=2).err


def test_trace(tribocore):
    angle = np.arange(720.0)
    np.savetxt("p.txt", np.column_stack([angle, 1 + 59 / (1 + ((angle - 110) / 30) ** 2) ** 2]))
    assert "--tdc" in tribocore("trace p.txt", status=2).err
    assert "taken as bar" in tribocore("trace p.txt --tdc 100 --out cycle").out
    for line in ("trace p.txt --tdc 100deg --json", "trace cycle/trace.csv --json"):
        result = json.loads(tribocore(line).out)
        found = [result["peak_pressure"], result["peak_angle"], result["cycles"]]
        assert found == pytest.approx([60e5, np.radians(10), 1])
