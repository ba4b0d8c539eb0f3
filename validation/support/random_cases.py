"""Seeded random cases over all bodies and welds, as tasks for worker processes."""

import logging
import time
from dataclasses import dataclass

import numpy as np

import fefrac
from fefrac.importing.bodies import body_of, crack_of
from validation.support.files import MESHES

KINDS = ("pipe", "axial", "plate", "embedded", "girth weld", "T-butt", "joint", "file")


def draw(kind, seed, deepest=0.95):
    """The tables of a case. One whose crack or weld does not fit its body is drawn again."""
    random = np.random.default_rng([KINDS.index(kind), seed])
    while True:
        tables = _tables(kind, random, deepest)
        try:
            case = fefrac.load_case(tables)
            crack_of(case, body_of(case), case.crack)
        except fefrac.InputError:
            continue
        return tables


def _tables(kind, random, deepest):
    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    wall, slenderness, aspect = between(2, 200), between(2, 50), between(0.05, 2)
    share = between(0.02, deepest) if random.random() < 0.5 else random.uniform(0.02, deepest)
    crack = {"depth": share * wall, "half_length": share * wall / aspect}
    load = {"tension": 100, "bending": random.uniform(0, 100)}
    pipe = {"kind": "pipe", "inner_diameter": 2 * slenderness * wall, "wall": wall}
    width = max(between(2.5, 10) * crack["half_length"], 4 * wall)
    plate = {"kind": "plate", "wall": wall, "width": width, "length": max(2 * width, 12 * wall)}
    radius = 0 if random.random() < 0.3 else between(0.02, 0.15) * wall
    if kind in ("pipe", "axial"):
        body, crack["side"] = pipe, str(random.choice(["inner", "outer"]))
        if kind == "axial":
            crack["orientation"], load = "axial", {"pressure": 100 / slenderness}
        elif random.random() < 0.25:
            load["torsion"] = random.uniform(10, 60)
    elif kind == "plate":
        body = plate
    elif kind == "embedded":
        body, crack = plate, {key: size / 2 for key, size in crack.items()} | {"kind": "embedded"}
        crack["ligament"] = random.uniform(0.25, 0.75) * (1 - share) * wall
    elif kind == "girth weld":
        cap, root = random.uniform(0.8, 1.5) * wall, random.uniform(0.2, 0.4) * wall
        weld = {"cap_width": cap, "cap_height": cap / between(6, 15), "root_width": root}
        weld |= {"root_height": root / between(4, 8), "toe_radius": radius}
        body = pipe | {"weld": weld | {"hi_lo": 0 if random.random() < 0.7 else 0.03 * wall}}
        crack["at"] = str(random.choice(["toe", "root"]))
    elif kind == "T-butt":
        weld = {"footprint": random.uniform(0.8, 2.5) * wall, "angle": random.uniform(30, 60)}
        body = plate | {"weld": weld | {"toe_radius": radius}}
    elif kind == "joint":
        diameter, brace_wall = 2 * between(6, 25) * wall, random.uniform(0.4, 1) * wall
        body = {"kind": "tubular_joint", "chord_diameter": diameter, "chord_wall": wall}
        body |= {"chord_length": 5 * diameter, "brace_length": 1.5 * diameter}
        body |= {"brace_diameter": random.uniform(0.3, 0.8) * diameter, "brace_wall": brace_wall}
        body |= {
            "angle": random.uniform(45, 90),
            "weld": {"leg": brace_wall / 2, "toe_radius": radius},
        }
        crack["at"] = [0.0, 90.0, random.uniform(0, 360)][random.integers(3)]
        load = {"tension": 30}
    else:
        return _in_file(random, share, aspect)
    return {"body": body, "crack": crack, "load": load}


def _in_file(random, share, aspect):
    name = str(
        random.choice(["pipe.step", "pipe.inp", "faceted-pipe.inp", "plate.step", "plate.inp"])
    )
    turn, z = random.uniform(0, 2 * np.pi), random.uniform(-50, 50)
    wall, end, centre, inward = 20, 200, [random.uniform(-40, 40), -10, z], [0, 1, 0]
    if "pipe" in name:
        wall, end, outward = 22, 300, np.array([np.cos(turn), np.sin(turn), 0])
        centre, inward = (127.3 * outward + [0, 0, z]).tolist(), (-outward).tolist()
    crack = {"depth": share * wall, "half_length": share * wall / aspect}
    return {
        "body": {"kind": "file", "path": str(MESHES / name)},
        "support": [{"face": f"z={-end}"}],
        "crack": crack | {"centre": centre, "normal": [0, 0, 1], "inward": inward},
        "load": {"traction": [{"face": f"z={end}", "vector": [0, 0, 100]}]},
    }


@dataclass(frozen=True)
class Trial:
    """A single crack, or one that `grows` from under 0.4 of the wall to 0.8 of it."""

    kind: str
    seed: int
    grows: bool

    def tables(self):
        if not self.grows:
            return draw(self.kind, self.seed)
        growth = {"law": {"kind": "paris", "c": 1e-12, "m": 3}}
        return draw(self.kind, 1000 + self.seed, deepest=0.4) | {"growth": growth}

    def run(self):
        logging.getLogger("fefrac").disabled = True
        case, start = fefrac.load_case(self.tables()), time.perf_counter()
        if self.grows:
            result = fefrac.grow(case)
            found = {"reason": result.stop_reason, "solves": result.solves}
            checks = max((step.checks for step in result.steps), key=lambda each: each["spread"])
        else:
            from fefrac.commands.cracked_case import prepare  # `sif` would solve for Mk too.

            cracked = prepare(case, "fe", "standard")
            found, checks = {}, cracked.source.solve(cracked.crack, cracked.loads).model.checks
        return checks | found | {"seconds": time.perf_counter() - start}
