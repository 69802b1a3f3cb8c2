"""Runs a command within limits, and measures what it costs."""
import os
import resource
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

Command = list[str | Path]

# A short command is repeated until this much CPU time is spent, because one run of it is mostly noise.
STEADY_SECONDS = 2.0
MOST_REPEATS = 7

# Stops a runaway before it takes the machine with it. This counts heap, not address space that is only reserved.
MEMORY_CAP_BYTES = 12 << 30


class Failed(Exception):
    """The message is short enough for a table's cell."""


@dataclass(frozen=True)
class Cost:
    cpu: float  # user and system seconds
    wall: float
    megabytes: float  # peak resident

    def then(self, other: "Cost") -> "Cost":
        return Cost(self.cpu + other.cpu, self.wall + other.wall, max(self.megabytes, other.megabytes))


def measure(command: Command, folder: Path, limit: int) -> Cost:
    """The median cost of the command, run in a folder. What it prints goes to the file `log` there."""
    costs = [run_once(command, folder, limit)]
    while len(costs) < MOST_REPEATS and sum(cost.cpu for cost in costs) < STEADY_SECONDS:
        costs.append(run_once(command, folder, limit))
    return Cost(median(c.cpu for c in costs), median(c.wall for c in costs), median(c.megabytes for c in costs))


def cap_memory() -> None:
    if resource.getrlimit(resource.RLIMIT_DATA)[1] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP_BYTES, MEMORY_CAP_BYTES))


def run_once(command: Command, folder: Path, limit: int) -> Cost:
    # A child's peak memory starts at its parent's, so GNU time, which is small, stands between.
    # CPU time comes from the kernel, since GNU time rounds it to 10 ms.
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    with open(folder / "log", "a") as log:
        process = subprocess.Popen(
            ["time", "--format=%M", "--output=peak", *command],
            cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True,
        )
    signal.signal(signal.SIGALRM, lambda *_: os.killpg(process.pid, signal.SIGKILL))
    signal.alarm(limit)
    try:
        process.wait()
    finally:
        signal.alarm(0)
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
    wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    if process.returncode:
        raise Failed(f"stopped after {limit} s" if wall >= limit else f"failed (exit code {process.returncode})")
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Cost(cpu, wall, int((folder / "peak").read_text()) / 1024)
