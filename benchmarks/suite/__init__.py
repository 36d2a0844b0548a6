"""The parts of benchmarks/run.py. Each runs its cases and returns Markdown."""
