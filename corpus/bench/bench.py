#!/usr/bin/env python3
"""Measure polyscript beside Lua. docs/performance.md says what each part measures."""
import argparse
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable

sys.dont_write_bytecode = True
import scaling
from measure import best_of, run

HERE = Path(__file__).resolve().parent
LUA = ["lua5.4"]
LUAJIT = ["luajit", "-joff"]


def write(folder: Path, name: str, text: str) -> str:
    (folder / name).write_text(text)
    return str(folder / name)


def workloads(options: argparse.Namespace, _: Path) -> None:
    print("| workload | seconds | of Lua 5.4 | of LuaJIT -joff | MiB | Lua's MiB |")
    ratios: list[tuple[float, float]] = []
    for twin in sorted(HERE.glob("*/*.lua")):
        programs = [p for p in sorted(twin.parent.iterdir()) if p != twin and options.filter in p.name]
        if not programs:
            continue
        commands = [[options.binary, str(program)] for program in programs]
        lua, luajit, *ours = best_of(options.runs, [LUA + [str(twin)], LUAJIT + [str(twin)], *commands])
        for program, own in zip(programs, ours):
            if not own.output_digest == lua.output_digest == luajit.output_digest:
                raise SystemExit(f"{program.name} and its Lua twin print different things")
            ratios.append((own.seconds / lua.seconds, own.seconds / luajit.seconds))
            print(f"| {program.name} | {own.seconds:.3f} | {ratios[-1][0]:.2f} | {ratios[-1][1]:.2f} "
                  f"| {own.peak_mib:.0f} | {lua.peak_mib:.0f} |")
    means = [statistics.geometric_mean(column) for column in zip(*ratios)]
    print(f"| geometric mean | | {means[0]:.2f} | {means[1]:.2f} | | |")


def start_up(options: argparse.Namespace, scratch: Path) -> None:
    commands = {"lua5.4": LUA + [write(scratch, "one.lua", "print(1 + 2)\n")]}
    for dialect, text in scaling.ONE_LINERS.items():
        commands[dialect] = [options.binary, write(scratch, f"one.{dialect}", text)]
    rounds = [[run(command).seconds for command in commands.values()] for _ in range(200)]
    medians = [statistics.median(times) for times in zip(*rounds)]
    print("| one line of | milliseconds | of Lua 5.4 |")
    for name, median in zip(commands, medians):
        print(f"| {name} | {median * 1000:.2f} | {median / medians[0]:.2f} |")


def large_source(dialect: str, size: int) -> str:
    head, piece = scaling.LARGE_SOURCES[dialect]
    pieces = [head]
    while size > 0:
        pieces.append(piece.replace("#", str(len(pieces))))
        size -= len(pieces[-1])
    return "".join(pieces)


def front_ends(options: argparse.Namespace, scratch: Path) -> None:
    print("| dialect | MB/s at 2 MB | MiB at 2 MB | MB/s at 8 MB |")
    for dialect in scaling.LARGE_SOURCES:
        files = [write(scratch, f"{mb}.{dialect}", large_source(dialect, mb * 10**6)) for mb in (2, 8)]
        small, large = best_of(min(options.runs, 3), [[options.binary, file] for file in files])
        print(f"| {dialect} | {2 / small.seconds:.1f} | {small.peak_mib:.0f} | {8 / large.seconds:.1f} |")


def growth(options: argparse.Namespace, scratch: Path) -> None:
    print("| work | dialect | time for ten times as much |")
    for name, dialect, size, text in scaling.GROWTH:
        files = [write(scratch, f"{n}.{dialect}", text.replace("N", str(n)) + "\n") for n in (size, 10 * size)]
        small, large = best_of(options.runs, [[options.binary, file] for file in files])
        print(f"| {name} | {dialect} | {large.seconds / small.seconds:.1f} |")


def script(name: str) -> Callable[[argparse.Namespace, Path], None]:
    def run_script(options: argparse.Namespace, _: Path) -> None:
        subprocess.run([sys.executable, "-B", str(HERE / name), options.binary], check=True)

    return run_script


PARTS = {
    "workloads": workloads,
    "start-up": start_up,
    "front-ends": front_ends,
    "growth": growth,
    "template": script("large_template.py"),
    "image": script("system_image.py"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all but the last")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--filter", default="", help="only workloads with this in their name")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part named {unknown.pop()}")
    sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory() as scratch:
        for part in options.parts or list(PARTS)[:-1]:
            PARTS[part](options, Path(scratch))
            print()


if __name__ == "__main__":
    main()
