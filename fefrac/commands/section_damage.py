"""A year's damage round a pipe's section."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.case.body import PipeTable
from fefrac.case.case import Case, case_error, case_folder, need
from fefrac.case.load import Load
from fefrac.case.spectrum import YEAR
from fefrac.commands.case_spectrum import naming
from fefrac.fatigue.miner import Detail
from fefrac.geometry.pipe import Pipe
from fefrac.loading.blocks import counted
from fefrac.loading.history import History
from fefrac.loading.section import Forces, load_cases, stress_weights
from fefrac.results.damage import SectionResult, Tally

WALLS = ("outer", "inner")


@dataclass(frozen=True)
class Point:
    """`weights` give its stress from N, Mx and My; `steady` is that of `[steady_load]`."""

    wall: str
    angle: float
    weights: FloatArray
    steady: float
    detail: Detail

    def blocks(self, forces: Forces) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Ranges, means and cycles a year. A load case repeats, so all its cycles close."""
        blocks = counted(History.of(forces.history(self.weights) @ self.weights), repeating=True)
        assert blocks.mean is not None
        return blocks.range, blocks.mean + self.steady, blocks.cycles * forces.repeats


def section_pipe(case: Case) -> Pipe:
    body = need(case, case.body, "[body]")
    if not isinstance(body, PipeTable):
        raise case_error(
            case, f'[section] is for a pipe, not body.kind = "{body.kind}". Change it.'
        )
    return Pipe(body.inner_radius, body.outer_radius, body.full_length)


def section_forces(case: Case) -> Iterator[Forces]:
    return load_cases(need(case, case.section, "[section]"), case_folder(case))


def section_damage(case: Case, walls: tuple[str, ...] = WALLS) -> tuple[SectionResult, list[str]]:
    """With notes on the files. The critical point is that of `walls` with the least design life."""
    points = [point for wall in walls for point in _points(case, wall)]
    names, rows = [], []
    notes: list[str] = []
    with naming(case):
        for forces in section_forces(case):
            names.append(forces.name)
            rows.append([point.detail.damage(*point.blocks(forces)) for point in points])
            notes += forces.notes
        damages = np.array(rows)
        factored = damages.sum(axis=0) * [point.detail.table.design_factor for point in points]
        # Opposite points often tie. Rounding must not choose between them.
        critical = int(np.argmax(factored >= factored.max() * (1 - 1e-9)))
        point = points[critical]
        blocks = [point.blocks(forces) for forces in section_forces(case)]
    ranges, means, cycles = map(np.concatenate, zip(*blocks, strict=True))
    detail = point.detail
    result = SectionResult(
        case=case,
        tally=Tally(
            ranges,
            means,
            cycles,
            detail.effective_range(ranges, means),
            detail.endurance(ranges, means),
        ),
        duration=YEAR,
        thickness_factor=detail.thickness_factor,
        design_factor=detail.table.design_factor,
        residue="closed",
        points=tuple((point.wall, point.angle) for point in points),
        load_cases=tuple(names),
        damages=damages,
        critical=critical,
    )
    return result, notes


def _points(case: Case, wall: str) -> Iterator[Point]:
    pipe, section = section_pipe(case), need(case, case.section, "[section]")
    table = need(case, getattr(section, wall) or case.fatigue, f"[section.{wall}], or [fatigue],")
    with naming(case):
        detail = Detail.of(table, pipe.wall, case.material.tensile_strength)
    radius = getattr(pipe, f"{wall}_radius")
    membrane, bending = pipe.membrane_and_bending(case.steady_load or Load())
    if bending or (case.steady_load and case.steady_load.cross_bending):
        raise case_error(
            case,
            "[steady_load] has bending, whose side [section] cannot know. Move it to a load case.",
        )
    for index in range(section.points):
        angle = 360 * index / section.points
        yield Point(wall, angle, stress_weights(pipe, radius, angle), membrane, detail)
