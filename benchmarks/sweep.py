"""Times the same sweep on the real data with one worker and with two.

Run from the project's root: python -m benchmarks.sweep SOURCES
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.warehouse import SCENARIO, command

DRAWS = 8
SWEEP = f"""
extends = "{SCENARIO.resolve().as_posix()}"
draws = {DRAWS}

[[draw]]
instrument = "factor_substitution"
set = [0.4, 1.0]
"""

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, help="the folder of the published files")
    sources = parser.parse_args().sources
    with tempfile.TemporaryDirectory() as temporary:
        path, times = Path(temporary) / "real.duckdb", []
        command(path, "build", "wiod", "--sources", sources)
        for workers in (1, 2):
            file = path.with_name(f"with-{workers}.toml")
            file.write_text(SWEEP)
            times.append(command(path, "sweep", file, "--workers", workers)[0])
            print(f"{DRAWS} members and their baselines, {workers} at a time: {times[-1]:.0f} s")
        print(f"Two workers give {times[0] / times[1]:.2f} times the throughput (at least 1.6)")
