"""Training, benchmarks and drills. Run each as `python -m tools.NAME`."""
