import math
from pathlib import Path

import numpy as np
import pytest
from data_files import CYCLE, assert_is_the_cycle, bars

from tribocore.errors import TribocoreError
from tribocore.files.traces.reading import read_trace

SAMPLES = Path(__file__).resolve().parents[4] / "shared" / "samples"


@pytest.fixture
def read(tmp_path):
    def save_and_read(*columns, header="", **options):
        np.savetxt(tmp_path / "p.csv", np.column_stack(columns), "%.8g", ",", header=header, comments="")
        return read_trace(tmp_path / "p.csv", **options)

    return save_and_read


@pytest.mark.parametrize("tdc", [0, 180, 360])
@pytest.mark.parametrize(("first", "last"), [(-360, 360), (-180, 540), (0, 720), (1, 720), (180, 900), (0, 719)])
def test_angle_conventions(read, first, last, tdc):
    angle = np.arange(first, last + 1.0)
    assert_is_the_cycle(read(angle, bars(angle - tdc)))


@pytest.mark.parametrize("labelled", [True, False])
@pytest.mark.parametrize(("unit", "per_bar"), [("bar", 1), ("kPa", 100), ("MPa", 0.1), ("Pa", 1e5), ("psi", 14.50377)])
def test_units(read, unit, per_bar, labelled):
    trace = read(CYCLE, bars(CYCLE) * per_bar, header=f"ANGLE,P_{unit.upper()}" if labelled else "")
    assert_is_the_cycle(trace)
    assert any(f" {unit}," in note for note in trace.notes)


def test_an_ambiguous_unit_is_refused(read):
    gauge = (bars(CYCLE, intake=2.5) - 1.01325) / 10
    with pytest.raises(TribocoreError, match=r"bar and MPa.*--pressure-unit"):
        read(CYCLE, 0.4 * (bars(CYCLE) - 1.1))
    assert_is_the_cycle(read(CYCLE, gauge, pressure_unit="MPa(g)"), intake=2.5)


def test_unlabelled_gauge_pressure_is_made_absolute_with_a_warning(read):
    trace = read(CYCLE, bars(CYCLE) - 1.01325)
    assert trace.peak_pressure == pytest.approx(1e5 * bars(CYCLE).max())
    assert "too low to be absolute" in trace.warnings[0]


def test_uneven_descending_and_radian_angles(read):
    uneven = np.concatenate([np.arange(-360, -40, 10), np.arange(-40, 60, 0.2), np.arange(60, 360, 5)])
    assert_is_the_cycle(read(uneven, bars(uneven)))
    assert_is_the_cycle(read(CYCLE[::-1], bars(CYCLE[::-1])))
    assert_is_the_cycle(read(np.radians(CYCLE), bars(CYCLE)))


@pytest.mark.parametrize("wrap", [360, 720, 1e9, None])
def test_cycles_down_the_rows(read, wrap):
    angle = np.arange(0, 3 * 720 + 100, 0.5)
    axis = [angle % wrap] if wrap else []
    assert_is_the_cycle(read(*axis, bars(angle - 360)), cycles=3, warning="" if wrap else "give --tdc")


def test_cycles_across_the_columns(read):
    columns = [CYCLE, 0.98 * bars(CYCLE), bars(CYCLE), 1.02 * bars(CYCLE)]
    assert_is_the_cycle(read(*columns, header="deg,1,2,3"), cycles=3)
    assert read(*columns, cycle=3).peak_pressure == pytest.approx(1.02e5 * bars(CYCLE).max())
    with pytest.raises(TribocoreError, match="holds 3 cycle"):
        read(*columns, cycle=4)


def test_other_columns(read):
    columns = [
        np.arange(720),
        np.arange(720) / 18e3,
        CYCLE,
        300 * bars(CYCLE) ** 0.4,
        bars(CYCLE),
        np.cos(CYCLE),
    ]
    assert_is_the_cycle(read(*columns, header="index,time [s],CA,T [K],p_cyl,p_intake"))
    assert_is_the_cycle(read(*columns))


def test_two_cylinders_need_a_choice(read):
    columns = [CYCLE, bars(CYCLE - 100), bars(CYCLE)]
    with pytest.raises(TribocoreError, match="--column"):
        read(*columns, header="deg,Cyl 1,Cyl 2")
    assert_is_the_cycle(read(*columns, header="deg,Cyl 1,Cyl 2", column="cyl 2"))
    assert_is_the_cycle(read(*columns, column=3))


def test_an_unusual_tdc_must_be_given(read):
    with pytest.raises(TribocoreError, match="--tdc"):
        read(CYCLE, bars(CYCLE - 100))
    assert_is_the_cycle(read(CYCLE, bars(CYCLE - 100), tdc=math.radians(100)))


def test_two_stroke(read):
    turn = np.arange(-180.0, 180)
    with pytest.raises(TribocoreError, match=r"partial cycle.*--strokes 2"):
        read(turn, bars(turn, 360))
    assert_is_the_cycle(read(turn, bars(turn, 360), strokes=2), period=360)
    assert read(CYCLE, bars(CYCLE, 360)).period == 2 * math.pi


def test_noise_below_zero(read):
    noisy = bars(CYCLE, intake=0.4) + np.random.default_rng(1).normal(0, 0.3, 720)
    trace = read(CYCLE, noisy)
    assert noisy.min() < 0 < trace.pressure.min()
    assert trace.peak_pressure == pytest.approx(1e5 * noisy.max())


def test_a_throttled_motored_cycle_is_found_in_its_noise(read):
    angle = np.arange(0, 4 * 720, 0.1)
    noisy = bars(angle - 360, intake=0.3, burn=0) + np.random.default_rng(1).normal(0, 0.4, len(angle))
    assert read(angle, noisy).cycles == read(noisy).cycles == 4


def test_clipping_is_told_from_rounding(read):
    assert "clipped at 45 bar" in read(CYCLE, np.minimum(bars(CYCLE), 45)).warnings[0]
    fine = np.arange(-360, 360, 0.1)
    assert read(fine, bars(fine, burn=0).round(1)).warnings == []


def test_partial_cycles_and_time_signals_are_refused(read):
    for part in (CYCLE[300:450], CYCLE[:650], np.delete(CYCLE, range(100, 250))):
        with pytest.raises(TribocoreError, match="partial cycle"):
            read(part, bars(part))
    with pytest.raises(TribocoreError, match="partial cycle"):
        read(bars(CYCLE[:500]))
    seconds = np.arange(9000) / 1e4
    for axis, header in ((seconds, "Time (s),p"), (seconds, ""), (1e3 * seconds, "")):
        with pytest.raises(TribocoreError, match="against time"):
            read(axis, bars(seconds * 9000), header=header)


def test_interpolation_is_periodic(read):
    trace = read(CYCLE, bars(CYCLE))
    expected = 1e5 * (bars(CYCLE)[0] + bars(CYCLE)[-1]) / 2
    assert trace.at(np.radians([359.5, -360.5, 1079.5])) == pytest.approx([expected] * 3)


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="needs other people's sample files")
class TestRealFiles:
    @pytest.mark.parametrize(
        ("name", "peak", "angle", "cycles"),
        [
            ("yanmar_10_cycles.txt", 65.8, 9.8, 10),
            ("diesel_digitised.csv", 152, 7.7, 1),
            ("diesel_rk_export.ind", 216.6, 6, 1),
        ],
    )
    def test_peak(self, name, peak, angle, cycles):
        trace = read_trace(SAMPLES / name)
        assert trace.peak_pressure / 1e5 == pytest.approx(peak, abs=0.05)
        assert math.degrees(trace.peak_angle) == pytest.approx(angle, abs=0.05)
        assert (trace.cycles, trace.warnings) == (cycles, [])

    def test_stacked_loads(self):
        clipped, differing = read_trace(SAMPLES / "diesel_stacked_loads.csv").warnings
        assert "clipped at 75.64 bar" in clipped
        assert "--cycle" in differing
