#!/usr/bin/env python3
"""Renders a 50 MB Emu template with a few script blocks, and reports time and peak memory.

usage: large_template.py PATH-TO-POLYSCRIPT

It fails if the output is wrong, the best of five runs takes a second or more, or the peak memory
reaches four times the template's size.
"""

import filecmp
import os
import sys
import tempfile
import time
from pathlib import Path

MEGABYTE = 1_000_000
SECTIONS = 5
MEGABYTES_PER_SECTION = 10
RUNS = 5
LINE = b"<p>Plain text: $5 & up, <b>tags</b>, #hashes and \\backslashes.</p>\n"


def write_files(template: Path, expected: Path) -> None:
    """Works a megabyte at a time, since a child's peak memory starts from its parent's."""
    text = LINE * (MEGABYTE // len(LINE))
    with template.open("wb") as source, expected.open("wb") as output:
        source.write(b"<$ int section $>\n")
        for section in range(1, SECTIONS + 1):
            source.write(b'<$ section += 1; print "<h1>&section</h1>\\n" $>\n')
            output.write(b"<h1>%d</h1>\n" % section)
            for _ in range(MEGABYTES_PER_SECTION):
                source.write(text)
                output.write(text)


def render(program: str, template: Path, output: Path) -> tuple[float, int]:
    """Gives the seconds taken and the peak memory in bytes."""
    output.unlink(missing_ok=True)
    start = time.perf_counter()
    child = os.posix_spawn(program, [program, "-o", str(output), str(template)], os.environ)
    _, status, usage = os.wait4(child, 0)
    if status != 0:
        sys.exit("polyscript failed")
    return time.perf_counter() - start, usage.ru_maxrss * 1024


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        template, expected, output = (Path(folder, n) for n in ("big.emu", "expected", "output"))
        write_files(template, expected)
        runs = [render(sys.argv[1], template, output) for _ in range(RUNS)]
        if not filecmp.cmp(expected, output, shallow=False):
            sys.exit("the output is wrong")
        size = template.stat().st_size
    seconds = min(taken for taken, _ in runs)
    peak = max(memory for _, memory in runs)
    print(
        f"{size / MEGABYTE:.0f} MB template: {seconds:.3f} s, "
        f"peak {peak / MEGABYTE:.0f} MB ({peak / size:.2f} times its size)"
    )
    return 0 if seconds < 1 and peak < 4 * size else 1


if __name__ == "__main__":
    sys.exit(main())
