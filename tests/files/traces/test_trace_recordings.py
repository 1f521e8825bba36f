"""What test beds and simulators write: closed cycles, signals against time, TDMS, MDF and MATLAB 7.3."""

import math
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from data_files import CYCLE, assert_is_the_cycle, bars, write_matlab_73, write_mdf, write_tdms, write_text

from tribocore.errors import TribocoreError
from tribocore.files.tables import refusals
from tribocore.files.tables.reading import read_table
from tribocore.files.traces.reading import read_trace
from tribocore.harness.pressure import synthetic_trace
from tribocore.schema.loading import load_model

RPM = math.pi / 30
TIME = np.arange(15000) / 36e3  # a quarter of a degree apart at 1500 rpm
STEADY = 9000 * TIME - 360
WANDERING = STEADY + 60 * np.sin(6 * TIME)  # 4 % fast at first, then slow


@pytest.fixture
def read(tmp_path):
    def save_and_read(*columns, header="", **options):
        return read_trace(write_text(tmp_path / "p.csv", *columns, header=header), **options)

    return save_and_read


def assert_follows_the_cycle(trace, degrees, period=720):
    """The pressure is right to within a shift of so many degrees."""
    steepest = np.diff(bars(CYCLE)).max()
    np.testing.assert_allclose(trace.at(np.radians(CYCLE / 3)) / 1e5, bars(CYCLE / 3, period), atol=degrees * steepest)


def pulses(angle, every, width=None):
    return 5.0 * (angle % every < (width or every / 2))


class TestClosedCycle:
    @pytest.mark.parametrize(("first", "last"), [(-180, 180), (-150, 130), (-100, 100)])
    @pytest.mark.parametrize(("engine", "imep"), [("petrol-2.0", 3e5), ("petrol-2.0", 10e5), ("diesel-13", 22e5)])
    def test_the_gas_exchange_is_filled_in(self, read, first, last, engine, imep):
        whole = synthetic_trace(load_model(engine).changed({"operation.imep": imep}))
        window = np.radians(np.arange(first, last + 1.0))
        trace = read(np.degrees(window) + 360, whole.at(window), closed_cycle=True, pressure_unit="Pa")
        np.testing.assert_allclose(trace.at(window), whole.at(window), rtol=1e-7)
        intake_and_exhaust = np.radians([-270, 330])
        assert trace.at(intake_and_exhaust) == pytest.approx(whole.at(intake_and_exhaust), rel=0.06)
        assert np.abs(np.diff(np.log(trace.at(np.radians(np.arange(last, first + 720)))))).max() < 0.08
        assert (len(trace.angle), trace.warnings) == (720, [])
        assert "not measured" in trace.notes[-1]

    def test_windows_down_the_rows_and_two_strokes(self, read):
        window = np.arange(-160.0, 161)
        for angle in (
            np.tile(window, 3),
            np.tile(window % 720, 3),
            np.concatenate([window + 720 * i for i in range(3)]),
        ):
            trace = read(angle, bars(angle), closed_cycle=True)
            assert (trace.cycles, trace.peak_pressure) == (3, pytest.approx(1e5 * bars(CYCLE).max()))
        trace = read(window[50:-50], bars(window[50:-50]), closed_cycle=True, strokes=2)
        assert (len(trace.angle), trace.period) == (360, 2 * math.pi)

    def test_a_whole_cycle_is_left_as_it_is(self, read):
        assert_is_the_cycle(read(CYCLE, bars(CYCLE), closed_cycle=True))

    def test_what_cannot_be_filled_in(self, read):
        with pytest.raises(TribocoreError, match="from -40 to 89 degrees"):
            read(CYCLE[320:450], bars(CYCLE[320:450]), closed_cycle=True)
        with pytest.raises(TribocoreError, match=r"bar and MPa.*--pressure-unit"):
            read(CYCLE[200:500], bars(CYCLE[200:500], intake=0.4), closed_cycle=True)


class TestAgainstTime:
    @pytest.mark.parametrize(("header", "scale"), [("Time [s],p", 1), ("t (ms),p", 1e3), ("time,p", 1e6), ("", 1e3)])
    def test_at_a_given_speed(self, read, header, scale):
        trace = read(TIME * scale, bars(STEADY), header=header, speed=1500 * RPM)
        assert_is_the_cycle(trace, cycles=5, warning="give --tdc")

    def test_tdc_counts_from_the_start(self, read):
        columns = (TIME + 7, bars(STEADY - 100))
        with pytest.raises(TribocoreError, match="--tdc"):
            read(*columns, header="time,p", speed=1500 * RPM)
        assert_is_the_cycle(read(*columns, header="time,p", speed=1500 * RPM, tdc=math.radians(460)), cycles=5)

    def test_a_nominal_speed_does_not_smear_the_mean(self, read):
        trace = read(TIME, bars(STEADY), header="time,p", speed=1460 * RPM, tdc=2 * math.pi)
        assert_follows_the_cycle(trace, 0.05)
        assert any("1500 rpm" in note for note in trace.notes)

    def test_a_wrong_speed_is_refused_with_the_right_one(self, read):
        with pytest.raises(TribocoreError, match="which is 1500 rpm for a 4-stroke engine, and not 2000"):
            read(TIME, bars(STEADY), header="time,p", speed=2000 * RPM)
        with pytest.raises(TribocoreError, match=r"--speed.*--trigger"):
            read(TIME, bars(STEADY), header="time,p")

    def test_angles_are_never_taken_for_times(self, read):
        assert_is_the_cycle(read(CYCLE, bars(CYCLE), speed=1500 * RPM))
        with pytest.raises(TribocoreError, match="the angle runs from"):
            read(CYCLE[200:500], bars(CYCLE[200:500]), speed=1500 * RPM)

    @pytest.mark.parametrize("start", [0, 250, 355])
    @pytest.mark.parametrize(("every", "sign"), [(720, 1), (360, 1), (360, -1), (180, 1)])
    def test_a_pulse_at_a_dead_centre(self, read, every, sign, start):
        angle = STEADY + start + 0.1
        trace = read(TIME, sign * pulses(angle, every, 6), bars(angle), header="time,TDC,p", trigger="tdc", strokes=4)
        assert_follows_the_cycle(trace, 0.13)
        assert (trace.cycles, trace.warnings) == (5, [])

    def test_a_wheel_with_missing_teeth_follows_a_wandering_speed(self, read):
        wheel = pulses(WANDERING + 3, 6) * ((WANDERING + 3) % 360 < 348)
        noise = np.random.default_rng(1).normal(0, 0.2, len(TIME))
        trace = read(bars(WANDERING), wheel + noise, trigger=2, tdc=math.radians(357))
        assert_follows_the_cycle(trace, 0.13)

    def test_a_two_stroke_is_not_taken_for_a_camshaft(self, read):
        columns = (TIME, bars(STEADY, 360), pulses(STEADY + 0.1, 360, 6))
        assert "give --strokes" in read(*columns, header="time,p,tdc", trigger=3).warnings[0]
        assert_follows_the_cycle(read(*columns, header="time,p,tdc", trigger=3, strokes=2), 0.13, 360)

    @pytest.mark.parametrize(
        ("signal", "message"),
        [(0 * TIME, "has 0 pulse"), (pulses(STEADY, 500), "1.44 pulses"), (np.sin(STEADY**2), "uneven steps")],
    )
    def test_channels_that_are_no_trigger(self, read, signal, message):
        with pytest.raises(TribocoreError, match=message):
            read(TIME, bars(STEADY), signal, header="time,p,other", trigger="other")


class TestFormats:
    def test_tdms(self, tmp_path):
        wave = {"wf_increment": 1 / 36e3, "wf_start_offset": 0.0}
        path = write_tdms(
            tmp_path / "run.tdms",
            timed=[
                ("p", bars(STEADY) / 20, wave | {"unit_string": "Volts"}),
                ("T", np.ones(40), {"wf_increment": 0.1}),
            ],
            indicated=[("CA", CYCLE, {"unit_string": "deg"}), ("p", bars(CYCLE) / 10, {"unit_string": "MPa"})],
        )
        with pytest.raises(TribocoreError, match=r"'indicated', 'timed/p'.*--sheet"):
            read_trace(path)
        assert_is_the_cycle(read_trace(path, sheet="indicated"))
        assert_is_the_cycle(read_trace(path, sheet="timed/p", gain=20e5, speed=1500 * RPM, tdc=2 * math.pi), cycles=5)
        path.write_bytes(path.read_bytes()[:-999])
        with pytest.raises(TribocoreError, match="cut short"):
            read_trace(path)

    @pytest.mark.parametrize("version", ["3.30", "4.10"])
    def test_mdf(self, tmp_path, version):
        raw = {"samples": bars(STEADY) / 2, "conversion": {"a": 200, "b": 0, "unit": "kPa"}, "unit": "kPa"}
        slow = [{"name": "n", "unit": "rpm", "samples": np.full(50, 1500.0), "timestamps": np.arange(50) / 100}]
        path = write_mdf(tmp_path / "run", slow, [{"name": "p_cyl", "timestamps": TIME} | raw], version=version)
        assert_is_the_cycle(read_trace(path, speed=1500 * RPM, tdc=2 * math.pi), cycles=5)

    def test_mdf_against_angle_with_invalid_samples(self, tmp_path):
        signal = {"name": "p", "samples": bars(CYCLE), "timestamps": CYCLE, "master_metadata": ("angle", 2)}
        assert_is_the_cycle(read_trace(write_mdf(tmp_path / "a", [signal])))
        with pytest.raises(TribocoreError, match=r"line 361: .* gap"):
            read_trace(write_mdf(tmp_path / "b", [signal | {"invalidation_bits": CYCLE == 0}]))

    def test_matlab_73(self, tmp_path):
        cycles = np.outer(bars(CYCLE), [0.099, 0.1, 0.101])
        trace = read_trace(write_matlab_73(tmp_path / "p.mat", unit="MPa", run={"angle": CYCLE, "p": cycles}))
        assert_is_the_cycle(trace, cycles=3)
        assert "as the text above the data says" in trace.notes[-1]

    def test_a_file_that_matlab_itself_wrote(self):
        pytest.importorskip("pymatreader")
        path = Path(scipy.io.__file__).with_name("matlab") / "tests" / "data" / "testhdf5_7.4_GLNX86.mat"
        if not path.exists():
            pytest.skip("SciPy is installed without its test data")
        np.testing.assert_allclose(read_table(path).column(0), np.arange(9) * math.pi / 4)

    @pytest.mark.parametrize("start", [b"TDSm", b"MDF     4.10    ", b"MATLAB 7.3"])
    def test_the_extra_is_named(self, tmp_path, monkeypatch, start):
        (tmp_path / "run.dat").write_bytes(start + bytes(200))
        monkeypatch.setattr(refusals, "find_spec", lambda module: None)
        with pytest.raises(TribocoreError, match=r"tribocore\[testbed\]"):
            read_trace(tmp_path / "run.dat")
