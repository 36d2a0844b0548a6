"""A script that kills a worker and its children once its own standard input closes.

That happens however rrpkit ends. A thread in the worker could not do this job, because a solver
that hangs may hold the interpreter's lock.
"""

import os
import sys

if __name__ == "__main__":
    worker = int(sys.argv[1])
    sys.stdin.buffer.read()
    if sys.platform == "win32":
        os.system(f"taskkill /F /T /PID {worker}")
    else:
        os.killpg(worker, 9)  # SIGKILL, without the time it takes to import its name.
