#!/usr/bin/env python3
"""What it costs to watch one attribute. Usage: watches.py FUMLVM"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from machines import ring

THERMOSTAT = Path(__file__).parents[2] / "activities/thermostat/thermostat.uml"


def cost(command: list[str]) -> tuple[float, float]:
    """The CPU seconds and the megabytes of one run."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"this failed: {' '.join(command)}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main(program: str) -> None:
    print("| Model | Moments | Unwatched | `--json` | `--series` | Its memory |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        counter, series = Path(folder, "ring.uml"), Path(folder, "series.csv")
        counter.write_text(ring(10, 1))
        counting, heating = [str(counter), "Counter"], [str(THERMOSTAT), "--send", "SwitchOn"]
        for name, entry, attribute, period, moments in [("Ring", counting, "count", 1, 1_000_000),
                                                        ("Ring", counting, "count", 1, 10_000_000),
                                                        ("Thermostat", heating, "reading", 300, 100_000),
                                                        ("Thermostat", heating, "reading", 300, 1_000_000)]:
            plain = [program, "run", *entry, "--until", str(period * moments)]
            watched = [*plain, "--watch", attribute]
            rounds = [[cost(each) for each in (plain, [*watched, "--json"], [*watched, "--series", str(series)])]
                      for _ in range(5)]
            (bare, _), (in_json, _), (in_file, megabytes) = (min(row[i] for row in rounds) for i in range(3))
            with series.open() as lines:
                if sum(1 for _ in lines) != moments + 2:
                    sys.exit("the series does not have a row for each moment")
            print(f"| {name} | {moments:,} | {bare:.2f} s | {in_json / bare:.2f} × | {in_file / bare:.2f} × "
                  f"| {megabytes:.0f} MB |")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
