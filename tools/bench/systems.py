#!/usr/bin/env python3
"""The time and memory that systems of many parts and equations take. Usage: systems.py FUMLVM"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

CHANGES = 100_000
SYSML = 'xmlns:SysML="http://www.omg.org/spec/SysML/20181001/SysML"'


class Model:
    """Writes blocks whose values are masses."""

    def __init__(self) -> None:
        self.elements = ['<packagedElement xmi:type="uml:DataType" xmi:id="kg" name="kg"/>']
        self.stereotypes = ['<SysML:ValueType base_DataType="kg" unit="kilogram"/>']

    def block(self, name: str, members: str, stereotype: str = "Block", attributes: str = "") -> None:
        self.elements.append(
            f'<packagedElement xmi:type="uml:Class" xmi:id="{name}" name="{name}" {attributes}>{members}'
            '</packagedElement>')
        self.stereotypes.append(f'<SysML:{stereotype} base_Class="{name}"/>')

    def constraint(self, name: str, text: str, parameters: str) -> None:
        ports = "".join(value(f"{name}.{each.rstrip('*')}", many=each.endswith("*")) for each in parameters.split())
        self.block(name, f'{ports}<ownedRule><specification><body>{text}</body></specification></ownedRule>',
                   "ConstraintBlock")

    def text(self) -> str:
        return (f'<xmi:XMI xmlns:xmi="http://www.omg.org/spec/XMI/20131001" {SYSML} '
                'xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML"><uml:Model name="M">'
                f'{"".join(self.elements)}</uml:Model>{"".join(self.stereotypes)}</xmi:XMI>')


def value(name: str, default: str = "", many: bool = False) -> str:
    more = (f' defaultValue="{default}"' if default else "") + (' lower="0" upper="*"' if many else "")
    return f'<ownedAttribute xmi:id="{name}" name="{name.split(".")[-1]}" type="kg"{more}/>'


def part(name: str, block: str, count: int = 1) -> str:
    return (f'<ownedAttribute xmi:id="{name}" name="{name.split(".")[-1]}" type="{block}" aggregation="composite"'
            + (f' lower="{count}" upper="{count}"/>' if count > 1 else "/>"))


def bind(*ends: str) -> str:
    """Each end is a role, after its part if it has one."""
    halves = [end.rpartition(" ") for end in ends]
    return "<ownedConnector>" + "".join(
        f'<end role="{role}"' + (f' partWithPort="{holder}"/>' if holder else "/>")
        for holder, _, role in halves) + "</ownedConnector>"


def add_leaf(model: Model) -> None:
    model.constraint("Margin", "y = 1.25 * x", "x y")
    model.block("Leaf", value("Leaf.dry", "4") + value("Leaf.total") + part("Leaf.margin", "Margin")
                + bind("Leaf.margin Margin.x", "Leaf.dry") + bind("Leaf.margin Margin.y", "Leaf.total"))


def roll_up(parts: int) -> Model:
    """A tree with ten parts in each, whose first leaf changes each second."""
    model = Model()
    add_leaf(model)
    model.constraint("Sum", "total = sum(each)", "total each*")
    inner, path = "Leaf", "dry"
    for level in range(len(str(parts)) - 1):
        name = f"Level{level}"
        model.block(name, value(f"{name}.total") + part(f"{name}.first", inner) + part(f"{name}.rest", inner, 9)
                    + part(f"{name}.sum", "Sum") + bind(f"{name}.sum Sum.total", f"{name}.total")
                    + bind(f"{name}.sum Sum.each", f"{name}.first {inner}.total")
                    + bind(f"{name}.sum Sum.each", f"{name}.rest {inner}.total"))
        inner, path = name, "first." + path
    model.elements.append(
        '<packagedElement xmi:type="uml:TimeEvent" xmi:id="tick" isRelative="true"><when expr="1"/></packagedElement>')
    life = ('<ownedBehavior xmi:type="uml:StateMachine" xmi:id="life"><region>'
            '<subvertex xmi:type="uml:Pseudostate" xmi:id="start"/><subvertex xmi:id="on" name="On"/>'
            '<transition source="start" target="on"/><transition source="on" target="on"><trigger event="tick"/>'
            f'<effect><body>{path} += 0.8 kg</body></effect></transition></region></ownedBehavior>')
    model.block("Whole", f'<generalization general="{inner}"/>{life}', attributes='classifierBehavior="life"')
    return model


def in_a_row(parts: int, text: str, parameters: str, ends: str, first: str = "", last: str = "") -> Model:
    """One block that names each of its values and constraints. The i-th constraint has values from the i-th on."""
    model = Model()
    model.constraint("Step", text, parameters)
    names = [f"v{i}" for i in range(parts + len(parameters.split()) - 1)]
    names[names.index("v1") if ends == "both" else -1] = "total"
    members = [value(name, first if i == 0 else last if i == len(names) - 1 else "") for i, name in enumerate(names)]
    for i in reversed(range(parts)):
        members.append(part(f"c{i}", "Step"))
        members += [bind(f"c{i} Step.{each}", names[i + k]) for k, each in enumerate(parameters.split())]
    model.block("Whole", "".join(members))
    return model


SHAPES: dict[str, tuple[Callable[[int], Model], Callable[[int], float]]] = {
    "A roll-up, ten parts in each": (roll_up, lambda parts: 5 * parts),
    "A chain in one block": (lambda parts: in_a_row(parts, "b = a + 1 kg", "a b", "last", "0"), lambda parts: parts),
    "The same, solved backwards": (lambda parts: in_a_row(parts, "2 * a = 2 * b - 2 kg", "a b", "last", "0"),
                                   lambda parts: parts),
    "One linear loop": (lambda parts: in_a_row(parts, "b = (a + c) / 2", "a b c", "both", "0", str(parts + 1)),
                        lambda parts: 1),
}


def run(program: str, model: Path, until: int, expected: float) -> tuple[float, float]:
    """The CPU seconds and the megabytes of one run."""
    command = [program, "run", str(model), "Whole", "--until", str(until), "--watch", "total", "--max-series", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        total = json.loads(process.stdout.read().split()[2])
        usage = os.wait4(process.pid, 0)[2]
    if abs(total - expected) > 1e-5 * expected:
        sys.exit(f"the total is {total}, not {expected}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main(program: str) -> None:
    print("| System | Parts | File | Time | Memory | For each change |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "system.uml")
        for name, (make, total) in SHAPES.items():
            for parts in (10_000, 100_000):
                model.write_text(make(parts).text())
                seconds, megabytes = min(run(program, model, 0, total(parts)) for _ in range(3))
                change = ""
                if make is roll_up:
                    longer = min(run(program, model, CHANGES, total(parts) + CHANGES) for _ in range(3))[0]
                    change = f"{(longer - seconds) / CHANGES * 1e6:.0f} µs"
                size = f"{model.stat().st_size / 1e3:,.0f} kB"
                print(f"| {name} | {parts:,} | {size} | {seconds:.2f} s | {megabytes:.0f} MB | {change} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
