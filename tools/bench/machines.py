#!/usr/bin/env python3
"""The time and memory that state machines take for an event. Usage: machines.py FUMLVM"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

EVENTS = 1_000_000


def transition(source: str, target: str, event: str = "") -> str:
    trigger = f'<trigger event="{event}"/><effect><body>count++</body></effect>' if event else ""
    return f'<transition source="{source}" target="{target}">{trigger}</transition>'


def region(name: str, first: str, content: str) -> str:
    initial = f'<subvertex xmi:type="uml:Pseudostate" xmi:id="{name}"/>'
    return f"<region>{initial}{transition(name, first)}{content}</region>"


def ring(states: int, depth: int) -> str:
    """A machine that goes to the next of its states each second. They lie `depth` levels down."""
    content = "".join(f'<subvertex xmi:id="s{i}"/>' + transition(f"s{i}", f"s{(i + 1) % states}", "tick")
                      for i in range(states))
    inner = region("start", "s0", content)
    for level in range(1, depth):
        inner = region(f"start{level}", f"level{level}", f'<subvertex xmi:id="level{level}">{inner}</subvertex>')
    return f"""<uml:Model xmlns:xmi="http://www.omg.org/spec/XMI/20131001"
            xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="Ring">
        <packagedElement xmi:type="uml:TimeEvent" xmi:id="tick" isRelative="true"><when expr="1"/></packagedElement>
        <packagedElement xmi:type="uml:Class" name="Counter" classifierBehavior="life">
            <ownedAttribute name="count" defaultValue="0"/>
            <ownedBehavior xmi:type="uml:StateMachine" xmi:id="life">{inner}</ownedBehavior>
        </packagedElement></uml:Model>"""


def run(program: str, model: Path, events: int) -> tuple[float, float]:
    """The CPU seconds and the megabytes of one run."""
    command = [program, "run", str(model), "Counter", "--until", str(events), "--objects", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    if result["stats"]["steps"] < events or result["diagnostics"]:
        sys.exit(f"the machine did not take {events} events")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main(program: str) -> None:
    print("| States | Depth | Events | For each event | Memory |\n|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "ring.uml")
        for states, depth, events in [(10, 1, EVENTS), (10, 1, 10 * EVENTS), (10_000, 1, EVENTS), (10_000, 20, EVENTS)]:
            model.write_text(ring(states, depth))
            loading = min(run(program, model, 0) for _ in range(3))[0]
            seconds, megabytes = min(run(program, model, events) for _ in range(3))
            nanoseconds = (seconds - loading) / events * 1e9
            print(f"| {states:,} | {depth} | {events:,} | {nanoseconds:.0f} ns | {megabytes:.0f} MB |")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
