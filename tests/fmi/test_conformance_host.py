"""Every component's native binaries in a plain C program: on Linux, under Wine, and for ARM under QEMU."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from c_host import VALGRIND, Host, HostError
from fmu_driver import reference_tables, scales

from tribocore.fmi.native import oldest_glibc
from tribocore.fmi.platforms import LINUX, LINUX_ARM, WINDOWS, this_platform
from tribocore.fmi.reference import STEPS
from tribocore.fmi.toolchain import fmi_headers

pytestmark = pytest.mark.skipif(this_platform() != LINUX, reason="the C host is run from Linux")

BINARIES = pytest.mark.parametrize(
    ("platform", "fmi"),
    [(LINUX, 2), (LINUX, 3), (WINDOWS, 2), (WINDOWS, 3)],
    ids=["linux2", "linux3", "windows2", "windows3"],
)
VERSIONS = pytest.mark.parametrize("fmi", [2, 3])


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")


@pytest.fixture
def host(fmu_file, tmp_path, name):
    def unpack(platform=LINUX, fmi=2, folder="unit", **options):
        if platform == WINDOWS:
            need("wine", "x86_64-w64-mingw32-gcc")
        if platform == LINUX_ARM:
            need("qemu-aarch64", "aarch64-linux-gnu-gcc")
        path = fmu_file(name, runtime="native", fmi=fmi, platforms=platform.name, **options)
        unpacked = Host(path.read_bytes(), tmp_path / folder, platform=platform)
        table = reference_tables(path)[1]
        unpacked.expected = np.array([table[output][1:] for output in unpacked.outputs]).T
        unpacked.peaks = scales(path, unpacked.outputs, np.abs(unpacked.expected).max(axis=0))
        return unpacked

    return unpack


def assert_is_reference(result, unit, start=0):
    """Relative to each output's peak: single steps within 1e-4, and the mean within 1e-6."""
    error = result - unit.expected[start : start + len(result)]
    assert (np.abs(error) <= 1e-4 * unit.peaks).all()
    assert (np.abs(error.mean(axis=0)) <= 1e-6 * unit.peaks).all()


@BINARIES
def test_it_gives_the_reference_result_and_resumes_exactly_in_a_new_process(host, platform, fmi):
    unit = host(platform, fmi, folder="Kurbelgehäuse [2] (neu)")
    unbroken = unit.run(0, STEPS)
    assert_is_reference(unbroken, unit)
    unit.run(0, 50)
    assert np.array_equal(unit.run(50, 100), unbroken[50:100])


@pytest.mark.parametrize("platform", [LINUX, WINDOWS], ids=["linux", "windows"])
def test_floating_point_traps_do_not_fire_and_the_hosts_environment_is_kept(host, platform):
    unit = host(platform)
    assert unit.figures("traps") == {"refused": 3, "flags": 0, "kept": 1}
    assert np.array_equal(unit.read("outputs.bin"), unit.run(0, STEPS))


@pytest.mark.parametrize(("name", "fmi"), [("Engine", 2), ("FrictionMap", 3)])  # between them, all kernels' physics
def test_on_64_bit_arm_it_gives_the_reference_result(host, fmi):
    unit = host(LINUX_ARM, fmi)
    assert unit.figures("traps") == {"refused": 3, "flags": 0, "kept": 1}
    unbroken = unit.read("outputs.bin")
    assert_is_reference(unbroken, unit)
    unit.run(0, 50)
    assert np.array_equal(unit.run(50, 100), unbroken[50:100])
    assert oldest_glibc(unit.library.read_bytes()) == "2.17"


def test_any_resource_location_will_do(host):
    unit = host()
    unit.run(0, 2)
    for location in (f"file:{unit.folder}", f"file://{unit.folder}/a%20b", "", "nonsense"):
        assert np.isfinite(unit.run(2, 3, environment={"RESOURCES": location})).all()


@BINARIES
def test_it_needs_only_the_c_library_and_exports_only_the_standard(host, platform, fmi):
    objdump = "objdump" if platform == LINUX else "x86_64-w64-mingw32-objdump"
    need(objdump)
    library = host(platform, fmi).library
    listing = subprocess.check_output([objdump, "-pT" if platform == LINUX else "-p", library], text=True)
    if platform == LINUX:
        needed = set(re.findall(r"NEEDED +(\S+)", listing))
        exported = set(re.findall(r"^[0-9a-f]+ [gw ]+ +D[FO ] (?!\*UND\*).* (\w+)$", listing, re.MULTILINE))
        assert needed <= {"libc.so.6", "libm.so.6"}
        assert tuple(map(int, oldest_glibc(library.read_bytes()).split("."))) <= (2, 14)
    else:
        needed = set(re.findall(r"DLL Name: (\S+)", listing))
        exported = set(re.findall(r"^\t\[ *\d+\] (\w+)$", listing, re.MULTILINE))
        assert needed <= {"KERNEL32.dll", "msvcrt.dll"}
    header = fmi_headers(fmi)[f"fmi{fmi}Functions.h"].decode()
    if fmi == 2:
        header = re.sub(
            r"Functions for FMI2 for Model Exchange.*?Functions for FMI2 for Co-Sim", "", header, flags=re.S
        )
    assert exported == set(re.findall(r"FMI\d_Export +\w+ +(fmi\w+);", header))


def test_a_hundred_rounds_of_loading_leak_nothing(host):
    """The kernels are the same in FMI 3, whose layer test_runtimes.py takes through the same rounds."""
    need("valgrind")
    unit = host()
    unit.run(0, 2)
    quicker = ["--undef-value-errors=no", "--vex-iropt-level=0"]  # valgrind translates the code anew in each round
    assert unit.figures("reload", 100, under=[*VALGRIND, *quicker])["rounds"] == 100


def test_a_processor_without_avx_runs_the_generic_code(host):
    need("qemu-x86_64")
    unit = host()
    unit.run(0, 2)  # an emulator would be slow to initialise
    generic = unit.run(2, 40, under=["qemu-x86_64", "-cpu", "qemu64"])
    assert_is_reference(generic, unit, start=2)


def test_the_generic_code_can_be_asked_for(host):
    """It is what made the reference result, so only that file's eight digits differ."""
    unit = host()
    result = unit.run(0, STEPS, environment={"TRIBOCORE_GENERIC_CPU": "1"})
    assert (np.abs(result - unit.expected) <= 1e-7 * unit.peaks).all()


@pytest.mark.parametrize("platform", [LINUX, WINDOWS], ids=["linux", "windows"])
def test_two_builds_on_several_threads_are_independent(host, platform, other_model):
    first, second = host(platform), host(platform, folder="other", model=other_model)
    first.call("threads", second.library, second.plan)
    results = [first.read(f"outputs{thread}.bin") for thread in range(6)]
    assert not np.array_equal(results[0], results[1])
    for thread, result in enumerate(results):
        assert np.array_equal(result, results[thread % 2])
        assert_is_reference(result, (first, second)[thread % 2])


@VERSIONS
def test_damaged_and_foreign_states_are_refused(host, fmi, other_model):
    unit, other = host(fmi=fmi), host(fmi=fmi, folder="other", model=other_model)
    unit.run(0, 2)
    figures = unit.figures("fuzz", 200)
    assert figures["refused"] == figures["damaged"] > 190
    assert figures["untouched"]
    shutil.copy(unit.folder / "state.bin", other.folder)
    with pytest.raises(HostError, match=r"status 1\n.*another build"):
        other.run(2, 3)


@BINARIES
def test_misuse_is_an_error_with_a_message(host, platform, fmi):
    printed = host(platform, fmi).call("misuse")
    cases = {case: (log, status) for log, case, status in re.findall(r"(?:log 3 (.*)\n)?case (.*): (\d)", printed)}
    assert len(cases) == 27
    assert [case for case, (log, status) in cases.items() if not log or status != "3"] == []
    assert cases["negative step"][0].startswith("100%s%n: The step size is -")
    assert "There is no log category %s%n#" in cases["unknown category"][0]
    assert "untouched 1" in printed
    assert "null_instances_accepted 0" in printed
