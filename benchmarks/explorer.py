"""How long the kernel takes to redraw a six-bar explorer, beside the same picture through matplotlib.

python benchmarks/explorer.py [FRAMES]

A frame runs from a key event to the message for the browser, as JSON. Times are medians of process time.
The matplotlib frame solves and lays out the same scenes, then draws them on a figure that it reuses, at the
screen's 96 dots an inch, and encodes the PNG that a notebook would be sent. It leaves out the table.
"""

import io
import json
import statistics
import sys
import time
from collections.abc import Callable

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from course import Explorer
from kinematics_core.drawing import Scene
from kinematics_core.mechanisms import CATALOGUE

SIX_BARS = ("toggle", "slotted_lever", "wrapping_machine", "three_armed_six_bar")


def through_svg(explorer: Explorer) -> None:
    with explorer.changing():
        explorer.on_key("ArrowRight")
    json.dumps(explorer.canvas.frame)


def through_matplotlib(explorer: Explorer, figure: Figure) -> None:
    frame = explorer.draw()
    figure.clear()
    top = 0.0
    for row in (frame.panels, frame.below):
        scenes = [panel for panel in row.values() if isinstance(panel, Scene)]
        left = 0.0
        for scene in scenes:
            scene.place(figure, left, top)
            left += scene.size[0]
        top += max((scene.size[1] for scene in scenes), default=0.0)
    figure.savefig(io.BytesIO(), format="png")


def milliseconds(work: Callable[..., None], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return 1000 * (time.process_time() - start)


def main(frames: int) -> None:
    print(f"{'Six-bar':22}{'Panels':18}{'SVG, ms':>9}{'95%, ms':>9}{'matplotlib, ms':>16}{'Ratio':>7}")
    for name in SIX_BARS:
        for panels, height, options in (
            ("both polygons", 105, {"show": ("velocity", "acceleration")}),
            ("+ plot and table", 160, {}),
        ):
            explorer = Explorer(CATALOGUE[name], **options)
            figure = Figure(figsize=(252 / 25.4, height / 25.4), dpi=96)
            FigureCanvasAgg(figure)
            through_matplotlib(explorer, figure)
            ours = [milliseconds(through_svg, explorer) for _ in range(frames)]
            theirs = []
            for _ in range(max(3, frames // 6)):
                for _ in range(6):
                    through_svg(explorer)
                theirs.append(milliseconds(through_matplotlib, explorer, figure))
            fast, slow = statistics.median(ours), statistics.median(theirs)
            worst = statistics.quantiles(ours, n=20)[-1]
            print(f"{name:22}{panels:18}{fast:9.1f}{worst:9.1f}{slow:16.1f}{slow / fast:7.1f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 72)
