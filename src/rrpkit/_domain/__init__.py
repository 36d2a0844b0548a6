"""The problem itself: projects, time, hire and results. It has no I/O and knows no plugin."""
