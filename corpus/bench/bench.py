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
from measure import best_of, cpu_seconds, run

HERE = Path(__file__).resolve().parent
LUA = ["lua5.4"]
LUAJIT = ["luajit", "-joff"]


def write(folder: Path, name: str, text: str) -> str:
    (folder / name).write_text(text)
    return str(folder / name)


def workloads(options: argparse.Namespace, _: Path) -> None:
    print("| workload | seconds | of Lua 5.4 | of LuaJIT -joff | MiB | Lua's MiB |")
    of_lua: list[float] = []
    of_luajit: list[float] = []
    for twin in sorted(HERE.glob("*/*.lua")):
        programs = [p for p in sorted(twin.parent.iterdir()) if p != twin and options.filter in p.name]
        if not programs:
            continue
        rivals = [LUA] if twin.read_text().startswith("-- Lua 5.4 only") else [LUA, LUAJIT]
        commands = [[options.binary, str(p)] for p in programs] + [r + [str(twin)] for r in rivals]
        runs = best_of(options.runs, commands)
        if len({one.output_digest for one in runs}) != 1:
            raise SystemExit(f"the programs in {twin.parent} print different things")
        lua, *luajit = runs[len(programs):]
        for program, own in zip(programs, runs):
            of_lua.append(own.seconds / lua.seconds)
            of_luajit += [own.seconds / one.seconds for one in luajit]
            second = f"{of_luajit[-1]:.2f}" if luajit else ""
            print(f"| {program.name} | {own.seconds:.2f} | {of_lua[-1]:.2f} | {second} "
                  f"| {own.peak_mib:.0f} | {lua.peak_mib:.0f} |")
    means = [f"{statistics.geometric_mean(r):.2f}" if r else "" for r in (of_lua, of_luajit)]
    print(f"| geometric mean | | {means[0]} | {means[1]} | | |")


def start_up(options: argparse.Namespace, scratch: Path) -> None:
    commands = {"lua5.4": LUA + [write(scratch, "one.lua", "print(1 + 2)\n")]}
    for dialect, text in scaling.ONE_LINERS.items():
        commands[dialect] = [options.binary, write(scratch, f"one.{dialect}", text)]
    rounds = [[cpu_seconds(command) for command in commands.values()] for _ in range(200)]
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


def memory(options: argparse.Namespace, scratch: Path) -> None:
    print("| Ego program | seconds | MiB |")
    for name, text in scaling.MEMORY.items():
        cost = run([options.binary, write(scratch, "memory.ego", text)])
        print(f"| {name} | {cost.seconds:.2f} | {cost.peak_mib:.0f} |")


def script(name: str) -> Callable[[argparse.Namespace, Path], None]:
    def run_script(options: argparse.Namespace, _: Path) -> None:
        subprocess.run([sys.executable, "-B", str(HERE / name), options.binary], check=True)

    return run_script


PARTS = {
    "workloads": workloads,
    "start-up": start_up,
    "front-ends": front_ends,
    "growth": growth,
    "memory": memory,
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
