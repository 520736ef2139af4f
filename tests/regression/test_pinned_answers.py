"""Regression tests: the quick answers are what they were when they were pinned.

These numbers are espfoam's own, so they show that nothing has moved, and not that it is right.
After a change that is meant to move them, run this file with Python to pin them anew.
"""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from foamcases.presets import preset_paths

HERE = Path(__file__).parent
PINS = HERE / "pinned.json"
RADIAL, MIXED = "correct radial.csv --speed 2910rpm", "correct mixed.csv --speed 3500rpm"
DUTY = "select catalogue.csv --rate 70m3/d --head 1200m --density 900"
COMMANDS = {
    "atlas": f"{RADIAL} --density 900 --viscosity 100cSt",
    "diameter": f"{MIXED} --density 950 --viscosity 500cP --diameter 108mm --stages 3",
    "emulsion": f"{RADIAL} --density 930 --field-emulsion 0.7 --at 60m3/d --at 110m3/d",
    "warming": f"{RADIAL} --density 900 --stages 200 --temperature 40C --at 80m3/d "
    "--viscosity-at 40C=150cP --viscosity-at 80C=25cP",
    "methods": f"{MIXED} --density 900 --viscosity 60cSt --method all --at 500m3/d",
    "map": "correct esp5-80 --density 870 --viscosity 50cSt --frequency 60Hz",
    "select": f"{DUTY} --viscosity 80cSt",
    "frequencies": f"{DUTY} --consistency 1.8 --flow-index 0.53 --frequency 45-55Hz",
    "well": "well {well}",
    "oil-well": "well {oil-well}",
}


def arguments(name):
    return [*(w.format_map(preset_paths("wells")) for w in shlex.split(COMMANDS[name])), "--json"]


def numbers(value, path=""):
    """Each number by its path. Of a long list, such as a traverse, every tenth is enough."""
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else [*enumerate(value)]
        step = 10 if isinstance(value, list) and len(value) > 20 else 1
        return {k: x for key, v in [*items][::step] for k, x in numbers(v, f"{path}/{key}").items()}
    return {} if isinstance(value, str | None) else {path: float(f"{value:.8g}")}


@pytest.mark.parametrize("name", COMMANDS)
def test_regression_the_answer_is_the_pinned_one(espfoam, name):
    pinned = json.loads(PINS.read_text())[name]
    found = numbers(json.loads(espfoam(*arguments(name), cwd=HERE).stdout))
    assert len(pinned) > 15
    assert {path: found.get(path) for path in pinned} == pytest.approx(pinned, rel=1e-5, abs=1e-9)


if __name__ == "__main__":
    start = [sys.executable, "-m", "foamtools"]
    printed = {n: subprocess.check_output([*start, *arguments(n)], cwd=HERE) for n in COMMANDS}
    lines = [f'"{n}": {json.dumps(numbers(json.loads(text)))}' for n, text in printed.items()]
    PINS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
