"""machine.csv: the hardware and versions that each part was last measured with."""

import datetime
import os
import platform
import re
import subprocess
from importlib.metadata import version
from pathlib import Path

from harness import tables

PEERS = ["genoxide", "pygmo", "pymoo", "moocore"]
VECTOR_FLAGS = ["avx512f", "avx2", "sse4_2", "asimd"]


def record(out: Path, part: str) -> None:
    cpuinfo = Path("/proc/cpuinfo")
    described = cpuinfo.read_text() if cpuinfo.exists() else ""
    model = re.search(r"model name\s*: (.*)", described)
    row = {
        "part": part,
        "date": datetime.date.today().isoformat(),
        "cpu": model[1] if model else platform.processor(),
        "vectors": next((flag for flag in VECTOR_FLAGS if flag in described.split()), ""),
        "cores": os.cpu_count(),
        "memory_gib": round(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
        "rust": subprocess.check_output(["rustc", "--version"], text=True).split()[1],
        "python": platform.python_version(),
    } | {peer: version(peer) for peer in PEERS}
    path = out / "machine.csv"
    earlier = tables.parse(path.read_text()) if path.exists() else []
    rows = [other for other in earlier if other["part"] != part] + [row]
    tables.write(path, sorted(rows, key=lambda row: row["part"]))
