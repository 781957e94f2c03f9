"""Times a Python loop that steps a level and reads the positions each step, in turns with `throng run`.

python scripts/python_loop.py target/release/throng levels/speed/hall-10000.toml
"""

import statistics
import subprocess
import sys
import time

import throng

TURNS = 9


def in_python(level: str) -> None:
    simulation = throng.Simulation(level)
    while not simulation.is_over:
        simulation.step()
        _ = simulation.positions


def main() -> None:
    program, level = sys.argv[1:]
    ratios = []
    for _ in range(TURNS):
        began = time.perf_counter()
        subprocess.run([program, "run", level], capture_output=True, check=False)
        between = time.perf_counter()
        in_python(level)
        ratios.append((time.perf_counter() - between) / (between - began))
    print(f"The loop takes {statistics.median(ratios):.2f} times as long ({min(ratios):.2f} to {max(ratios):.2f})")


if __name__ == "__main__":
    main()
