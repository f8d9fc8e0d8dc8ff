"""Multi-objective optimization by steady-state NSGA-II, on one core or a cluster.

>>> import ndlu
>>> result = ndlu.minimize(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), [(-10, 10)], evaluations=2000)
>>> result.x.shape, result.f.shape
((100, 1), (100, 2))

`minimize` optimizes a function, and `Optimizer` is the same search by ask and tell. `run`, `resume`
and `sweep` work on TOML configs and their folders. `rank`, `crowding`, `hypervolume` and `Fronts`
work on objective vectors from anywhere.
"""

from ndlu import _native
from ndlu._minimize import minimize
from ndlu._native import Fronts, RunError
from ndlu._optimizer import Job, Optimizer
from ndlu._result import Archive, Members, Result
from ndlu._runs import resume, run
from ndlu._sets import crowding, hypervolume, rank
from ndlu._sweep import sweep

__version__: str = _native.VERSION
__all__ = [
    "Archive",
    "Fronts",
    "Job",
    "Members",
    "Optimizer",
    "Result",
    "RunError",
    "crowding",
    "hypervolume",
    "minimize",
    "rank",
    "resume",
    "run",
    "sweep",
]

# Pickles store these paths, and have to outlast the private modules.
for _class in (Archive, Job, Members, Optimizer, Result):
    _class.__module__ = __name__
