"""Print pip constraints that pin each dependency to the lower bound that the package declares."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["geo"], *extras["explore"]):
    name, bound = requirement.split(">=")
    print(f"{name}=={bound}")

# Later releases of these warn inside matplotlib 3.8, or do not load beside numpy 1.26.
print("pyparsing<3.3", "pillow<11.3", "pyarrow<18", sep="\n")
