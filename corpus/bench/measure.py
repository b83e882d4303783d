"""Running a command and reading what it cost."""
import hashlib
import os
import subprocess
import tempfile
from dataclasses import dataclass


@dataclass(frozen=True)
class Run:
    """CPU seconds, user and system. Peak memory never reads below this script's own."""

    seconds: float
    peak_mib: float
    output_digest: str


def run(command: list[str]) -> Run:
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            raise SystemExit(f"{' '.join(command)} failed")
        output.seek(0)
        digest = hashlib.file_digest(output, "sha1").hexdigest()
        return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, digest)


def best_of(count: int, commands: list[list[str]]) -> list[Run]:
    """The fastest run of each command. They take turns, so that noise falls on all alike."""
    rounds = [[run(command) for command in commands] for _ in range(count)]
    return [min(runs, key=lambda one: one.seconds) for runs in zip(*rounds)]
