"""Stands in for your simulator: reads a cantilever from a file, and reports on it."""

import sys
from pathlib import Path

# Density in kg/mm³, and Young's modulus in MPa.
MATERIALS = {"steel": (7.85e-6, 210e3), "aluminium": (2.7e-6, 69e3)}

lines = Path(sys.argv[1]).read_text().splitlines()
deck = dict(line.split() for line in lines if line and not line.startswith("#"))
density, modulus = MATERIALS[deck["MATERIAL"]]
length, width, height, load = (float(deck[key]) for key in ("LENGTH", "WIDTH", "HEIGHT", "LOAD"))

print(f"total mass = {density * length * width * height:.6e} kg")
print(f"tip deflection = {4 * load * length**3 / (modulus * width * height**3):.6e} mm")
Path("beam.out").write_text(f"PEAK STRESS {6 * load * length / (width * height**2):.6e}\n")
