"""Speed and memory, measured apart from the tests: `python -m benchmarks.sizes`."""
