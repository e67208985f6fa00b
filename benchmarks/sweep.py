"""Times sweeps of position, velocity and acceleration beside pylinkage's numba solver, then their growth."""

import subprocess
import sys
import time
import tracemalloc
from functools import partial

import numpy as np
import pylinkage

from kinematics_core import from_table

SPEED = 10.0


def ours(six_bar):
    links = {
        "ground": {"A": [0, 0], "D": [4, 0]},
        "crank": {"AB": 1},
        "coupler": {"BC": 4},
        "rocker": {"DC": 3},
    }
    near = {"C": [4, 3]}
    if six_bar:
        links |= {"ground": links["ground"] | {"F": [8, 1]}, "rod": {"CE": 4}, "lever": {"FE": 3}}
        near |= {"E": [8, 4]}
    drivers = [{"link": "crank", "angle": 0, "speed": f"{SPEED} rad/s ccw"}]
    return from_table({"length_unit": "m", "links": links, "drivers": drivers, "near": near})


def theirs(six_bar, count):
    a, d = pylinkage.Ground(0, 0), pylinkage.Ground(4, 0)
    crank = pylinkage.Crank(a, 1, 2 * np.pi / count)
    parts = [a, d, crank, pylinkage.RRRDyad(crank.output, d, 4, 3, 4, 3)]
    if six_bar:
        f = pylinkage.Ground(8, 1)
        parts += [f, pylinkage.RRRDyad(parts[-1], f, 4, 3, 8, 4)]
    linkage = pylinkage.Linkage(parts)
    linkage.set_input_velocity(crank, SPEED)
    return partial(linkage.step_fast_with_kinematics, count)


def sweep(mechanism, angles):
    motion = mechanism.sweep(angles)
    moving = [point for point in mechanism.points if point not in mechanism.links["ground"]]
    return [(motion.position(point), motion.velocity(point), motion.acceleration(point)) for point in moving]


def best(*runs, repeats=300):
    """Each run's best time in microseconds. They take turns, so that a busy moment slows them alike."""
    times = np.empty((repeats, len(runs)))
    for row in times:
        for index, run in enumerate(runs):
            start = time.perf_counter()
            run()
            row[index] = time.perf_counter() - start
    return times.min(axis=0) * 1e6


def main():
    print("| Mechanism | Positions | Ours, µs | pylinkage, µs | Times faster |\n|---|---|---|---|---|")
    for name, six_bar in (("Four-bar", False), ("Six-bar", True)):
        for count in (360, 3600):
            mine = partial(sweep, ours(six_bar), np.arange(1, count + 1) * 2 * np.pi / count)
            other = theirs(six_bar, count)
            # The first calls warm both up, and show that they solve the same problem.
            np.testing.assert_allclose(mine()[-1], np.array(other())[:, :, -1], atol=1e-6)
            own, rival = best(mine, other)
            print(f"| {name} | {count:,} | {own:.0f} | {rival:.0f} | {rival / own:.1f} |")

    print("\n| Six-bar positions | ms | ns a position | Peak bytes a position |\n|---|---|---|---|")
    for count in (1_000, 10_000, 100_000):
        run = partial(sweep, ours(True), np.linspace(0, 2 * np.pi, count))
        (took,) = best(run, repeats=20)
        tracemalloc.start()
        run()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"| {count:,} | {took / 1e3:.2f} | {took * 1e3 / count:.0f} | {peak / count:.0f} |")

    probe = "import sys, kinematics_core; print('matplotlib' in sys.modules)"
    print(
        "\nImporting the core loads matplotlib:",
        subprocess.check_output([sys.executable, "-c", probe], text=True),
    )


if __name__ == "__main__":
    main()
