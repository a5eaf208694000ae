"""Every timing, each in a process of its own: python -m benchmarks."""

import subprocess
import sys

for name in (
    "speed",
    "pooled_speed",
    "ranked_speed",
    "against_release",
    "transformer_speed",
    "scaling",
    "single_cell",
    "reading",
):
    print(f"\n# {name}", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
