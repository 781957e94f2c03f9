"""A fast crowd and evacuation simulator.

>>> import throng
>>> level = throng.Level.load("school").set("door.main-door.width", 1.2)
>>> simulation = throng.Simulation(level, seed=1)
>>> simulation.step(10)
>>> simulation.positions.shape
(560, 3)
>>> simulation.run()["evacuated"]
560

Units are metres, seconds and degrees. x runs east, y north and z up.
"""

from . import _native
from .crowd import Crowd, Model
from .errors import FileError, LevelError, LevelWarning, Problem, ThrongError
from .level import Level, built_in_levels
from .progress import Progress
from .simulation import Simulation
from .studies import Answer, Study, compare, optimise, study

__version__: str = _native.VERSION
__all__ = [
    "Answer",
    "Crowd",
    "FileError",
    "Level",
    "LevelError",
    "LevelWarning",
    "Model",
    "Problem",
    "Progress",
    "Simulation",
    "Study",
    "ThrongError",
    "built_in_levels",
    "compare",
    "optimise",
    "study",
]
