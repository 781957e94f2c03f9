"""Times throng beside JuPedSim and RVO2 on an open hall, in simulated person-seconds a second.

    pip install jupedsim pyrvo numpy shapely
    python scripts/peers.py target/release/throng 10000 100000

throng is timed as a whole process, loading included. The peers are timed only while they step, at 0.05 s, which is
five times JuPedSim's default. Both use one thread. RVO2 only avoids: it has no walls and no routes.
"""

import argparse
import json
import math
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import jupedsim
import numpy as np
import pyrvo
import shapely

DENSITY = 1.5
"""People a square metre at the start."""
WALK = 60.0
"""Metres from the front of the crowd to the far wall."""
PEER_STEP = 0.05
PEER_SECONDS = 5.0
"""How long each peer is left to run, on the wall clock."""


def side_of(people: int) -> float:
    return math.sqrt(people / DENSITY)


def walkers(people: int) -> list[tuple[tuple[float, float], float]]:
    """A place in a square, on a shaken grid, and a free speed for each."""
    random = np.random.default_rng(1)
    across = math.ceil(math.sqrt(people))
    cells = np.stack(np.divmod(np.arange(people), across), axis=1)
    places = (cells + 0.5 + random.uniform(-0.15, 0.15, cells.shape)) * side_of(people) / across
    speeds = random.normal(1.34, 0.26, people).clip(0.5, 2.2)
    return [((x, y), speed) for (x, y), speed in zip(places.tolist(), speeds.tolist(), strict=True)]


def rate_of(step: Callable[[], object], people: int) -> float:
    steps, began = 0, time.perf_counter()
    while time.perf_counter() - began < PEER_SECONDS:
        step()
        steps += 1
    return people * steps * PEER_STEP / (time.perf_counter() - began)


def time_jupedsim(people: int) -> float:
    side = side_of(people)
    hall = shapely.box(0, 0, side + WALK, side)
    simulation = jupedsim.Simulation(model=jupedsim.CollisionFreeSpeedModel(), geometry=hall, dt=PEER_STEP)
    stage = simulation.add_exit_stage(shapely.box(side + WALK - 1, 0, side + WALK, side))
    journey = simulation.add_journey(jupedsim.JourneyDescription([stage]))
    for place, speed in walkers(people):
        simulation.add_agent(
            jupedsim.CollisionFreeSpeedModelAgentParameters(
                position=place, desired_speed=speed, radius=0.13, journey_id=journey, stage_id=stage
            )
        )
    return rate_of(simulation.iterate, people)


def time_rvo2(people: int) -> float:
    simulator = pyrvo.RVOSimulator()
    simulator.set_time_step(PEER_STEP)
    reach, most_neighbours, horizon, radius, top_speed = 2.0, 10, 2.0, 0.2, 2.0
    simulator.set_agent_defaults(reach, most_neighbours, horizon, horizon, radius, top_speed)
    for index, (place, speed) in enumerate(walkers(people)):
        simulator.add_agent(place)
        simulator.set_agent_pref_velocity(index, (speed, 0.0))
    return rate_of(simulator.do_step, people)


def time_throng(program: str, people: int, seconds: float, flags: list[str]) -> float:
    side = side_of(people)
    level = f"""simulation = {{ time_limit = {seconds} }}
floor = [{{ walkable = {{ rect = [0, 0, {side + WALK}, {side}] }} }}]
exit = [{{ shape = {{ rect = [{side + WALK - 1}, 0, {side + WALK}, {side}] }} }}]
crowd = [{{ shape = {{ rect = [0, 0, {side}, {side}] }}, count = {people} }}]"""
    with tempfile.TemporaryDirectory() as folder:
        path, summary = Path(folder, "hall.toml"), Path(folder, "summary.json")
        path.write_text(level)
        began = time.perf_counter()
        with summary.open("w") as output:
            done = subprocess.run(
                [program, "run", str(path), "--json", *flags], stdout=output, stderr=subprocess.PIPE, check=False
            )
        elapsed = time.perf_counter() - began
        # Status 3 is the time limit, which is meant to end the run.
        if done.returncode not in (0, 3):
            raise SystemExit(done.stderr.decode(errors="replace"))
        return float(json.loads(summary.read_text())["person_seconds"]) / elapsed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", help="the throng binary")
    parser.add_argument("people", type=int, nargs="+", help="the size of each crowd")
    parser.add_argument("--seconds", type=float, default=30, help="how long throng simulates")
    parser.add_argument("--skip-jupedsim", action="store_true", help="it is slow to set up a large crowd")
    options, flags = parser.parse_known_args()
    print("| People | throng | JuPedSim | Ratio | RVO2 | Ratio |\n|--:|--:|--:|--:|--:|--:|")
    for people in options.people:
        ours = time_throng(options.program, people, options.seconds, flags)
        peers = [None if options.skip_jupedsim else time_jupedsim(people), time_rvo2(people)]
        cells = "".join(" | |" if peer is None else f" {round(peer, -2):,.0f} | {ours / peer:.0f} |" for peer in peers)
        print(f"| {people:,} | {round(ours, -3):,.0f} |{cells}", flush=True)


if __name__ == "__main__":
    main()
