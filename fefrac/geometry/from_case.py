"""The body and the crack that a case describes."""

from fefrac.case.body import BlockTable, BodyTable, PipeTable
from fefrac.case.crack import CrackTable
from fefrac.geometry.body import Body
from fefrac.geometry.crack import Crack
from fefrac.geometry.outline import Outline
from fefrac.geometry.pipe import Pipe
from fefrac.geometry.plate import Plate


def make_body(table: BodyTable) -> Body:
    if isinstance(table, PipeTable):
        return Pipe(table.inner_radius, table.outer_radius, table.full_length)
    if isinstance(table, BlockTable):
        return Plate(table.size, table.size, table.size)
    return Plate(table.width, table.wall, table.length)


def make_crack(body: Body, table: CrackTable) -> Crack:
    site = body.site(table)
    return Crack(
        site, Outline.ellipse(table.depth, table.half_length, table.centre_depth(site.wall))
    )
