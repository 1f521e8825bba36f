"""What every component's archive holds."""

import re
import zipfile
from pathlib import Path

import fmpy
import pytest
from fmpy.validation import validate_fmu
from lxml import etree

from tribocore.components import catalogue
from tribocore.fmi.toolchain import package_folder
from tribocore.schema.loading import load_model


@pytest.fixture
def path(fmu_file, name, flavour):
    return fmu_file(name, **flavour)


def test_fmpy_finds_no_fault(path):
    assert validate_fmu(str(path)) == []


def test_reals_have_units_nominal_values_and_the_declared_ranges(path, name):
    description = fmpy.read_model_description(path, validate=False)
    units = {unit.name: unit for unit in description.unitDefinitions}
    listed = {variable.name: variable for variable in description.modelVariables}
    for declared in catalogue.component(name).variables(load_model()):
        variable, limits = listed[declared.name], declared.scalar.range
        assert variable.description
        if declared.scalar.kind == "real":
            assert units[variable.unit].baseUnit is not None
            assert variable.displayUnit in (None, *(shown.name for shown in units[variable.unit].displayUnits))
            assert float(variable.nominal) > 0
            if declared.scalar.causality != "output":
                assert float(variable.min or "-inf") <= float(variable.start) <= float(variable.max or "inf")
                assert float(variable.max or "inf") == limits.high
    assert description.outputs
    assert all(unknown.dependencies == [] for unknown in description.outputs)


def test_enumerations_are_identifiers(path):
    for declared in fmpy.read_model_description(path, validate=False).typeDefinitions:
        assert all(word.isidentifier() for word in (declared.name, *(item.name for item in declared.items)))
        assert len({item.name for item in declared.items}) == len(declared.items) > 1


def test_documents_licences_icon_and_terminals(path, name, flavour):
    variables = catalogue.component(name).variables(load_model())
    with zipfile.ZipFile(path) as archive:
        files = {entry: archive.read(entry) for entry in archive.namelist()}
    page = files["documentation/index.html"].decode()
    assert all(f"<td>{variable.name}</td>" in page for variable in variables)
    licences = files["documentation/licenses/license.txt"].decode()
    assert (Path(__file__).parents[2] / "LICENSE").read_text().strip() in licences
    assert ("Modelica Association" in licences) == (flavour["runtime"] == "native")
    assert ("documentation/externalDependencies.txt" in files) == (flavour["runtime"] == "python")
    assert files["model.png" if flavour["fmi"] == 2 else "terminalsAndIcons/icon.png"].startswith(b"\x89PNG")

    terminals = etree.fromstring(files["terminalsAndIcons/terminalsAndIcons.xml"])
    etree.XMLSchema(file=str(package_folder("fmpy") / "schema/fmi3/fmi3TerminalsAndIcons.xsd")).assertValid(terminals)
    shaft = set(terminals.xpath("//Terminal[@name='shaft']//@variableName"))
    assert shaft - {"crank_angle", "crank_speed"} == {"total_friction_torque"}
    assert set(terminals.xpath("//@variableName")) <= {variable.name for variable in variables}

    folder = "extra/org.fmi-standard.fmi-ls-ref"
    related = etree.fromstring(files[f"{folder}/fmi-ls-manifest.xml"]).xpath("//@source")
    assert related
    assert all(f"{folder}/{source}" in files for source in related)
    assert not any(re.search(re.escape(bytes(Path(__file__).parents[2])), content) for content in files.values())
