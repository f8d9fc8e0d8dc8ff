"""A slow simulation, for the `lines` protocol: one evaluation in ten takes ten times as long.

It replies with two objectives, and then the seconds that it slept.
"""

import os
import random
import sys
import time

USUAL_SECONDS = 0.02

chance = random.Random(os.environ["NDLU_WORKER"])
for request in sys.stdin:
    first, *others = map(float, request.split())
    start = time.perf_counter()
    time.sleep(USUAL_SECONDS * (10 if chance.random() < 0.1 else 1))
    print(first, first - sum(others), time.perf_counter() - start, flush=True)
