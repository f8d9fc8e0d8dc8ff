"""The benchmark harness. Start it with benchmarks/run.py."""
