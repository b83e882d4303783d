#!/usr/bin/env python3
"""Time the installation of a Brotli system image from a zip against `brotli -d` to a file.

Needs the programs brotli and zip, and about twice the image's size in TMPDIR.
"""
import argparse
import hashlib
import multiprocessing
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

BLOCK = 4096
MIB = 1 << 20
POOL_BYTES = 32 * MIB  # Far more than Brotli's window, so that reusing the pool gains it nothing.
BLOCKS_PER_COMMAND = 1024
MAX_TIME_RATIO = 1.5
MAX_MEMORY_MB = 200
SCRIPT = """\
block_image_update("/dev/block/by-name/system", package_extract_file("system.transfer.list"),
                   "system.new.dat.br", "system.patch.dat") || abort("not installed");
"""


@dataclass
class Cost:
    wall_s: float
    cpu_s: float
    memory_mb: float


def image_pieces(size: int) -> Iterator[bytes]:
    """Files of up to 1 MiB: 45% like code, 25% already compressed, and 30% free space."""
    dice = random.Random(1)
    words = [dice.randbytes(dice.randint(2, 14)) for _ in range(4096)]
    code = b"".join(dice.choices(words, k=POOL_BYTES // 7))
    pools = [code, dice.randbytes(POOL_BYTES), bytes(POOL_BYTES)]
    offset = 0
    while offset < size:
        length = min(dice.randint(1, MIB // BLOCK) * BLOCK, size - offset)
        start = offset % (POOL_BYTES - MIB)
        yield dice.choices(pools, weights=[45, 25, 30])[0][start : start + length]
        offset += length


def make_package(folder: Path, size: int) -> None:
    digest = hashlib.sha1()
    command = ["brotli", "-q", "1", "-w", "22", "-o", "system.new.dat.br"]
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE) as brotli:
        assert brotli.stdin is not None
        for piece in image_pieces(size):
            digest.update(piece)
            brotli.stdin.write(piece)
    (folder / "sha1").write_text(digest.hexdigest())

    blocks = size // BLOCK
    lines = ["4", str(blocks), "0", "0", f"erase 2,0,{blocks}"]
    for start in range(0, blocks, BLOCKS_PER_COMMAND):
        lines.append(f"new 2,{start},{min(start + BLOCKS_PER_COMMAND, blocks)}")
    (folder / "system.transfer.list").write_text("\n".join(lines) + "\n")
    (folder / "system.patch.dat").touch()
    script = folder / "META-INF/com/google/android/updater-script"
    script.parent.mkdir(parents=True)
    script.write_text(SCRIPT)
    entries = ["META-INF", "system.transfer.list", "system.new.dat.br", "system.patch.dat"]
    subprocess.run(["zip", "-qr", "-n", ".br:.dat", "rom.zip", *entries], cwd=folder, check=True)


def measure(command: list[str], folder: Path) -> Cost:
    started = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE) as process:
        assert process.stderr is not None
        errors = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed: {errors.decode(errors='replace')}")
    wall_s = time.perf_counter() - started
    return Cost(wall_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def unpack_with_brotli(folder: Path) -> Cost:
    cost = measure(["brotli", "-d", "-o", "system.img", "system.new.dat.br"], folder)
    (folder / "system.img").unlink()
    return cost


def install(binary: Path, folder: Path) -> Cost:
    device = folder / "phone/dev/block/by-name/system"
    device.parent.mkdir(parents=True, exist_ok=True)
    device.touch()
    cost = measure([str(binary), "--device", "phone", "rom.zip"], folder)
    with device.open("rb") as image:
        if hashlib.file_digest(image, "sha1").hexdigest() != (folder / "sha1").read_text():
            sys.exit("the installed image is wrong")
    print(f"installed image is right and takes {device.stat().st_blocks * 512 // MIB} MiB of disk")
    device.unlink()
    return cost


def best_of(name: str, costs: list[Cost]) -> Cost:
    best = Cost(
        min(cost.wall_s for cost in costs),
        min(cost.cpu_s for cost in costs),
        max(cost.memory_mb for cost in costs),
    )
    print(f"{name:<11}{best.wall_s:6.1f} s wall {best.cpu_s:6.1f} s CPU {best.memory_mb:5.0f} MB")
    return best


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--mib", type=int, default=2048, help="size of the image")
    parser.add_argument("--runs", type=int, default=2, help="the fastest run counts")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # A child's peak memory starts from its parent's, so the pools live in another process.
        with multiprocessing.Pool(1) as pool:
            pool.apply(make_package, (folder, options.mib * MIB))
        print(f"{options.mib} MiB image in a zip of {(folder / 'rom.zip').stat().st_size // MIB} MiB")
        runs = [
            (unpack_with_brotli(folder), install(options.binary.resolve(), folder))
            for _ in range(options.runs)
        ]
    theirs = best_of("brotli -d", [run[0] for run in runs])
    ours = best_of("polyscript", [run[1] for run in runs])
    ratio = ours.wall_s / theirs.wall_s
    print(f"{'ratio':<11}{ratio:6.2f}   wall {ours.cpu_s / theirs.cpu_s:6.2f}   CPU")
    return 0 if ratio <= MAX_TIME_RATIO and ours.memory_mb < MAX_MEMORY_MB else 1


if __name__ == "__main__":
    sys.exit(main())
