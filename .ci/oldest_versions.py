"""Print each dependency of the package at the oldest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
offered = re.findall(r"\w+", extras["all"][0].partition("[")[2])
for requirement in project["dependencies"] + [item for name in offered for item in extras[name]]:
    print(re.sub(r"\[.*\]", "", requirement).replace(">=", "=="))
