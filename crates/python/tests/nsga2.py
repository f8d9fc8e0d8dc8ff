"""The entry points with `search="nsga2"`, for tests that are about something else than the search.

It is quick, and its points stay the same in every release.
"""

from functools import partial

import ndlu

minimize = partial(ndlu.minimize, search="nsga2")
Optimizer = partial(ndlu.Optimizer, search="nsga2")
