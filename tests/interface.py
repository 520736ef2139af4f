"""List, a line for each, all that users can rely on in the espfoam that Python finds.

A release's list is made with `PYTHONPATH=ITS_CHECKOUT python tests/interface.py`, and is kept in
tests/formats/. A line holds a position wherever users can rely on the order.
"""

import contextlib
import csv
import dataclasses
import importlib.util
import inspect
import json
import os
import shutil
import tempfile
import typing
from pathlib import Path
from unittest import mock

import click
import numpy as np
from click.testing import CliRunner
from pydantic import BaseModel

SAMPLES = Path(__file__).parent / "samples"
WELL = """
reservoir = {pressure = "16 MPa", productivity = "10 m3/d/MPa", depth = "2000 m"}
pump = {curve = "esp5-80", depth = "1600 m", stages = 300, wanted_rate = "60 m3/d"}
tubing = {diameter = "62 mm", wellhead_pressure = "1.5 MPa"}
fluid = {density = 900, oil_viscosity = "12 cP", water_cut = 0.3, inversion = 0.65}
sweep = {water_cuts = [0]}
[gas]
ratio = 20
temperature = "50 C"
model = "surveys"
working_pressure = "8 MPa"
surveys = "surveys.csv"
pipe_tests = "rig.csv"
[gas_lift]
gas_pressure = "8 MPa"
depth = "1500 m"
casing_diameter = "130 mm"
tubing_outer_diameter = "73 mm"
flowing_gradient = "0.0021 MPa/m"
static_level = "300 m"
"""


def broken(released, present):
    """Return what a user of the release would miss, or would now have to give."""
    offers = [line for line in released if not line.endswith(" required")]
    owners = {line.split(" | ")[0] for line in released}
    demands = [line for line in present if line.endswith(" required") and line not in released]
    return [f"gone: {line}" for line in offers if line not in present] + [
        f"new: {line}" for line in demands if line.split(" | ")[0] in owners
    ]


def commands():
    from foamcases.presets import preset_paths
    from foamtools.cli import main

    for name, command in {"": main, **main.commands}.items():
        owner = f"espfoam {name}".strip()
        yield owner
        arguments = [each for each in command.params if isinstance(each, click.Argument)]
        for place, argument in enumerate(arguments):
            yield from _given(f"{owner} | argument {place}", argument.required)
        for option in command.params:
            for flag in () if option in arguments else (*option.opts, *option.secondary_opts):
                yield f"{owner} | {flag}{' VALUE' * (not option.is_flag)}"
                yield from [f"{owner} | {flag} repeats"] * option.multiple
                yield from (f"{owner} | {flag} {c}" for c in getattr(option.type, "choices", ()))
            if option.required and option not in arguments:
                yield f"{owner} | {option.opts[0]} required"
    for shelf in ("studies", "geometries", "wells"):
        yield from (f"built-in {shelf} | {name}" for name in preset_paths(shelf))


def names():
    roots = ("foamcases", "postproc", "foamtools", "espfoam")
    for package in map(importlib.import_module, filter(importlib.util.find_spec, roots)):
        for name in package.__all__:
            owner, thing = f"{package.__name__}.{name}", getattr(package, name)
            yield owner
            if not inspect.isclass(thing):
                yield from _arguments(owner, thing)
            elif issubclass(thing, Exception):
                yield from (f"{owner} | is a {base.__name__}" for base in thing.__mro__[1:-2])
            else:
                yield from _arguments(owner, thing)
                yield from _members(owner, thing)


def keys():
    from foamcases.stage.geometry import StageGeometry
    from foamcases.study import _StudyFile
    from foamcases.well.file import WellFile

    for file, model in (("study", _StudyFile), ("geometry", StageGeometry), ("well", WellFile)):
        yield from _keys(f"{file} file", model)


def outputs():
    """Run each command that needs no solver. The others' columns are read from their types."""
    from postproc.stage.uncertainty.sensitivity import MESH_COLUMNS

    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        _write_inputs()
        oil = "--viscosity 50cSt --density 870"
        for line in (
            f"correct esp5-80 {oil} --method all --diameter 68mm",
            f"pipe --diameter 62mm --length 1km --velocity 1 {oil}",
            "rheology flow.csv",
            "compare bench.csv --diameter 68mm",
            "well well.toml",
            "doctor",
        ):
            name, printed = line.split()[0], json.loads(_run(f"{line} --json"))
            yield from _paths(f"{name} --json", printed)
            if name == "correct":
                yield from (f"correct --method | {each['method']}" for each in printed["methods"])
        yield from _columns("correct --csv", _run(f"correct esp5-80 {oil} --csv"))
        for kind in ("stage", "pipe", "bench"):
            folder = shutil.copytree(SAMPLES / f"{kind}-1", Path(kind))
            for table in folder.glob("*.csv"):
                table.unlink()
            yield from _paths(f"{kind} results --json", json.loads(_run(f"report {kind} --json")))
            for path in sorted(folder.glob("*.*")):
                owner = f"{kind} {path.name}"
                yield owner
                if path.suffix == ".csv":
                    yield from _columns(owner, path.read_text())
                elif path.suffix == ".json":
                    stored = json.loads(path.read_text())
                    stored["provenance"] = dict.fromkeys(stored["provenance"])
                    yield from _paths(owner, stored)
    yield from _columns("stage meshes.csv", ",".join(MESH_COLUMNS))
    yield from _fields("calibrate --json | ", _calibration())


def _given(line, required):
    return [line, f"{line} required"] if required else [line]


def _arguments(owner, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind is each.VAR_KEYWORD:
            yield f"{owner} | any keyword"
        elif each.name != "self":
            yield from _given(f"{owner} | argument {each.name}", each.default is each.empty)
            if each.kind is not each.KEYWORD_ONLY:
                yield f"{owner} | argument {each.name} at {place}"


def _members(owner, kind):
    fields = [each.name for each in getattr(kind, "__dataclass_fields__", {}).values()]
    for name in dict.fromkeys([*fields, *dir(kind)]):
        if not name.startswith("_") or (name == "__call__" and name in vars(kind)):
            member = getattr(kind, name, None)
            if name not in fields and inspect.isroutine(member) and callable(member):
                yield f"{owner}.{name}()"
                yield from _arguments(f"{owner}.{name}()", member)
            else:
                yield f"{owner}.{name}"


def _inside(annotation):
    yield annotation
    for argument in typing.get_args(annotation):
        yield from _inside(argument)


def _keys(owner, model):
    for key, field in model.model_fields.items():
        yield from _given(f"{owner} | {key}", field.is_required())
        for part in (*_inside(field.annotation), *field.metadata):
            if isinstance(part, type) and issubclass(part, BaseModel):
                yield from _keys(f"{owner} [{key}]", part)
            elif inspect.isfunction(check := getattr(part, "func", None)):
                choices = inspect.getclosurevars(check).nonlocals.get("choices", ())
                yield from (f"{owner} | {key} = {choice}" for choice in choices)


def _run(line):
    from foamtools.cli import main

    with (
        mock.patch.dict(os.environ, PATH=""),  # so doctor finds nothing to solve with
        mock.patch("signal.signal"),  # the command's handlers would outlast it
        mock.patch("matplotlib.figure.Figure.savefig"),  # most of a report's time
    ):
        done = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert done.stdout, f"espfoam {line}: {done.stderr}"
    return done.stdout


def _paths(owner, value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{owner} | {path}{key}"
            yield from _paths(owner, item, f"{path}{key}/")
    elif isinstance(value, list):
        for item in value:
            yield from _paths(owner, item, f"{path}*/")


def _columns(owner, text):
    header = next(csv.reader(text.splitlines()))
    return [f"{owner} | column {place} {name}" for place, name in enumerate(header)]


def _calibration():
    try:
        return importlib.import_module("foamtools.stage.calibration").Calibration
    except ModuleNotFoundError:  # its place in the first release
        return importlib.import_module("foamtools.calibration").Calibration


def _fields(start, kind):
    for field in dataclasses.fields(kind):
        yield start + field.name
        for part in filter(dataclasses.is_dataclass, _inside(field.type)):
            yield from _fields(f"{start}{field.name}/", part)


def _write_inputs():
    def table(name, header, rows):
        np.savetxt(name, list(rows), delimiter=",", header=header, comments="")

    random = np.random.default_rng(1)
    Path("well.toml").write_text(WELL)
    rates = np.geomspace(1, 1000, 12)
    stresses = (5 + 2 * rates**0.5) * random.normal(1, 0.01, 12)
    table("flow.csv", "shear rate [1/s],stress [Pa]", zip(rates, stresses, strict=True))
    table(
        "bench.csv",
        "speed [rpm],viscosity [cP],density [kg/m3],flow [m3/d],head [m],efficiency [%]",
        (
            (2910, viscosity, 998, 80 * k * x, k * (5.2 - 1.2 * x**2), 50 * k**2 * x * (2 - x))
            for viscosity, k in ((1, 1), (30, 0.8))
            for x in np.linspace(0.2, 1.6, 8)
        ),
    )
    table(
        "surveys.csv",
        "gas ratio,rate [m3/d],gradient [MPa/m]",
        (
            (ratio, rate, (8000 - 40 * ratio + 3 * rate) / 1e6)
            for ratio, rate in random.uniform([10, 5], [60, 200], (60, 2))
        ),
    )
    table(
        "rig.csv",
        "liquid velocity [m/s],gas velocity [m/s],pressure drop [Pa],pressure [Pa],diameter [mm],"
        "length [m],density [kg/m3],viscosity [cP]",
        random.uniform(
            [0.2, 2, 3e4, 3e5, 30, 2, 900, 50], [0.5, 9, 5e4, 9e5, 40, 2, 900, 90], (60, 8)
        ),
    )


def listing():
    """Return every line once."""
    return list(dict.fromkeys(line for part in (commands, names, keys, outputs) for line in part()))


if __name__ == "__main__":
    print("\n".join(listing()))
