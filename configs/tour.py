"""The length and the climb of a round trip, for tour.toml. It speaks the lines protocol."""

import json
import math
import sys

# East and north in km, and altitude in m.
TOWNS = [
    (30, 38, 130),
    (92, 50, 610),
    (19, 11, 80),
    (2, 51, 700),
    (37, 97, 70),
    (28, 66, 680),
    (46, 35, 990),
    (22, 13, 330),
    (27, 3, 820),
    (33, 34, 240),
    (21, 39, 370),
    (80, 93, 470),
    (11, 77, 430),
    (85, 49, 640),
    (31, 22, 310),
    (60, 35, 110),
    (70, 38, 0),
    (37, 73, 900),
    (39, 97, 650),
    (24, 52, 540),
]


def evaluate(order: list[int]) -> tuple[float, float]:
    stops = [TOWNS[town] for town in order]
    legs = list(zip(stops, stops[1:] + stops[:1], strict=True))
    distance = math.fsum(math.dist(start[:2], end[:2]) for start, end in legs)
    climb = sum(max(0, end[2] - start[2]) for start, end in legs)
    return distance, climb


if __name__ == "__main__":
    for line in sys.stdin:  # such as [2,0,1]
        print(*evaluate(json.loads(line)), flush=True)
