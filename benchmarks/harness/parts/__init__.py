"""One module for each benchmark, with a `measure(bench)` that writes its tables."""
