#!/usr/bin/env python3
"""How long Alf text takes to start, and to compile. Usage: alf.py FUMLVM"""

import sys
import tempfile
from pathlib import Path

from watches import cost

TOY_CAR = Path(__file__).parents[2] / "activities/toy_car/toy_car.uml"
MEMBERS = """\
  class Tank{n} {{
    public level: Length = 1 [m];
    public readings: Integer[] sequence;
    public fill(in rise: Length, in turns: Integer): Integer {{
      total = 0;
      for (i in 1..turns) {{
        if (i % 2 == 0 && this.level < 10 [m]) {{
          this.level += rise;
        }} else {{
          this.readings->add(i * {n});
        }}
        total += this.readings->select r (r > 3)->size();
      }}
      return total;
    }}
  }}
  activity Use{n}(): Integer {{
    tank = new Tank{n}();
    return tank.fill(20 [cm], 5);
  }}
"""


def least(command: list[str], runs: int) -> tuple[float, float]:
    return min(cost(command) for _ in range(runs))


def main(program: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "Main.alf")
        file.write_text('activity Main() { WriteLine("Hello"); }')
        hello, _ = least([program, "run", str(file)], 40)
        car, _ = least([program, "run", str(TOY_CAR), "Experiment"], 40)
        print(f"Hello takes {hello * 1000:.1f} ms, and the toy car {car * 1000:.1f} ms.\n")
        print("| Lines | `run` | `check` | Its memory |\n|--:|--:|--:|--:|")
        for lines in (10_000, 100_000):
            members = "".join(MEMBERS.format(n=n) for n in range(lines // MEMBERS.count("\n")))
            file.write_text(f"package Main {{\n{members}}}\n")
            run, _ = least([program, "run", str(file), "Use0"], 3)
            check, megabytes = least([program, "check", str(file)], 3)
            print(f"| {lines:,} | {run:.2f} s | {check:.2f} s | {megabytes:.0f} MB |")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
