"""The drawing process. It takes a pickled job on stdin, and says on stdout why it failed."""

import pickle
import sys
from collections.abc import Sequence
from pathlib import Path

from fefrac.views.scene.fronts import ShownFront
from fefrac.views.units import Units


def probe() -> None:
    import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (it registers the windows)
    from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow

    window = vtkRenderWindow()
    window.SetOffScreenRendering(True)
    window.AddRenderer(vtkRenderer())
    window.Render()
    if not window.SupportsOpenGL():
        sys.exit(1)


def crack(fronts: Sequence[ShownFront], solid: Path, picture: Path, units: Units) -> None:
    import pyvista as pv

    from fefrac.views.scene.crack import CrackScene
    from fefrac.views.scene.showing import save_picture

    scene = CrackScene(fronts, lambda _: pv.read(solid), len(fronts) - 1, by_cycles=len(fronts) > 1)
    save_picture(scene, units, picture)


def weld(solid: Path, toes: Path, picture: Path, units: Units) -> None:
    import pyvista as pv

    from fefrac.views.scene.showing import save_picture
    from fefrac.views.scene.weld import WeldScene

    save_picture(WeldScene(pv.read(solid), pv.read(toes)), units, picture)


def main() -> None:
    name, *arguments = pickle.load(sys.stdin.buffer)
    try:
        {"probe": probe, "crack": crack, "weld": weld}[name](*arguments)  # type: ignore[operator]
    except ImportError as error:
        sys.stdout.write(
            f"VTK cannot start: {error}. On Debian or Ubuntu, install what it needs with: "
            "sudo apt-get install libgl1 libxrender1 libosmesa6"
        )
        sys.exit(1)
    except Exception as error:
        sys.stdout.write(f"Drawing failed: {type(error).__name__}: {error}")
        sys.exit(1)


if __name__ == "__main__":
    main()
