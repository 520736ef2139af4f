"""Print each of espfoam's dependencies pinned to its lower bound, for pip."""

import sys
import tomllib
from pathlib import Path

settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
project = settings["project"]
for requirement in (*project["dependencies"], *project["optional-dependencies"]["cluster"]):
    sys.stdout.write(requirement.replace(">=", "==") + "\n")
