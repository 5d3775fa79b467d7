"""The speed and memory benchmarks."""
