"""Running a command and reading what it cost."""
import hashlib
import os
import subprocess
import tempfile
from dataclasses import dataclass
from typing import IO


@dataclass(frozen=True)
class Run:
    """The seconds are those of the CPU, user and system."""

    seconds: float
    peak_mib: float
    output_digest: str


def cpu_seconds(command: list[str], output: IO[bytes] | int = subprocess.DEVNULL) -> float:
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{' '.join(command)} failed")
    return usage.ru_utime + usage.ru_stime


def run(command: list[str]) -> Run:
    """A child's peak memory starts from its parent's, so the parent is GNU time, which is small."""
    with tempfile.TemporaryFile() as output, tempfile.NamedTemporaryFile() as kib:
        seconds = cpu_seconds(["/usr/bin/time", "-f", "%M", "-o", kib.name, *command], output)
        output.seek(0)
        return Run(seconds, int(kib.read()) / 1024, hashlib.file_digest(output, "sha1").hexdigest())


def best_of(count: int, commands: list[list[str]]) -> list[Run]:
    """The fastest run of each command. They take turns, so that noise falls on all alike."""
    rounds = [[run(command) for command in commands] for _ in range(count)]
    return [min(runs, key=lambda one: one.seconds) for runs in zip(*rounds)]
