#!/usr/bin/env python3
"""Time whole bfasp processes beside gringo, and against themselves at ten times the size.

Commands that are compared run in turn, so that drift favours neither. Prints Markdown.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
SHAPES = Path(__file__).resolve().parent / "shapes"
LARGEST_ROWS = {
    "roadcon": "nodes=1400 sccs=45",
    "utilpol": "citizens=300 policies=400 relevant_citizens=125 relevant_policies=150",
    "companycon": "companies=5000 relevant=80",
}

Command = Sequence[str | Path]


@dataclass
class Figures:
    """The medians of one command, and the statistics that it printed last."""

    seconds: float
    peak_bytes: float
    stats: dict[str, float]

    @property
    def rules(self) -> int:
        return int(self.stats["rules"])


class Bench:
    def __init__(self, binary: Path, folder: Path, repeats: int) -> None:
        self.binary, self.folder, self.repeats = binary, folder, repeats

    def run(self, command: Command) -> tuple[float, int]:
        """Seconds and peak bytes. GNU time reports the peak, as a child of Python would inherit Python's."""
        peak = self.folder / "peak"
        with (self.folder / "out").open("wb") as out:
            start = time.perf_counter()
            subprocess.run(["time", "-f", "%M", "-o", peak, *command], stdout=out, check=True)
            return time.perf_counter() - start, 1024 * int(peak.read_text())

    def measure(self, *commands: Command) -> list[Figures]:
        runs: list[list[tuple[float, int]]] = [[] for _ in commands]
        stats: list[dict[str, float]] = [{} for _ in commands]
        for _ in range(self.repeats):
            for number, command in enumerate(commands):
                runs[number].append(self.run(command))
                if "--json" in command:
                    stats[number] = json.loads((self.folder / "out").read_text())["stats"]
        return [Figures(*map(statistics.median, zip(*each)), last) for each, last in zip(runs, stats)]

    def instance(self, family: str, row: str, form: str = "dzn") -> Path:
        path = self.folder / f"{family}-{row.replace(' ', '-')}.{'lp' if form == 'asp' else form}"
        if not path.exists():
            subprocess.run([self.binary, "generate", family, *row.split(), "--format", form, "--output", path], check=True)
        return path

    def ground(self, strategy: str, *arguments: str | Path) -> Command:
        return [self.binary, "ground", *arguments, "--strategy", strategy, "--json"]

    def family(self, strategy: str, family: str, row: str, *arguments: str | Path) -> Command:
        return self.ground(strategy, ROOT / f"generators/models/{family}.mzn", self.instance(family, row), *arguments)

    def shape(self, strategy: str, name: str, size: int) -> Command:
        return self.ground(strategy, SHAPES / f"{name}.mzn", "-D", f"n={size}")


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print("| " + " | ".join(header) + " |\n|" + " --- |" * len(header))
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)
    print()


def megabytes(figures: Figures) -> str:
    return f"{figures.peak_bytes / 1e6:.0f} MB"


def gringo(bench: Bench) -> None:
    def row(size: str) -> list[str]:
        peer: Command = ["gringo", ROOT / "configs/peers/roadcon-grounding.lp", bench.instance("roadcon", size, "asp")]
        ours = bench.family("bottom-up", "roadcon", size)
        one, both, text, theirs = bench.measure(
            [*ours, "--threads", "1"], ours, [*ours, "--output", bench.folder / "ground.mzn"], peer
        )
        ratios = [f"{each.seconds:.3f} s ({theirs.seconds / each.seconds:.1f}x)" for each in (one, both, text)]
        memory = f"{megabytes(both)}, {both.peak_bytes / both.rules:.0f} B a rule"
        return [f"`{size}`", f"{both.rules:,}", f"{theirs.seconds:.2f} s, {megabytes(theirs)}", *ratios, memory]

    threads = f"{os.cpu_count()} threads"
    header = ["roadcon", "rules", "gringo", "bottom-up, 1 thread", threads, f"{threads}, writing text", "our peak memory"]
    table(header, map(row, ["nodes=1400 sccs=45", "nodes=5000 sccs=100"]))


def threads(bench: Bench) -> None:
    command = bench.family("exhaustive", "roadcon", LARGEST_ROWS["roadcon"])
    one, two = bench.measure(*([*command, "--threads", count] for count in "12"))
    texts = [bench.folder / f"{count}.mzn" for count in "12"]
    for count, text in zip("12", texts):
        bench.run([*command, "--threads", count, "--output", text])
    same = subprocess.run(["cmp", "--quiet", *texts], check=False).returncode == 0
    for text in texts:
        text.unlink()
    row = [f"{one.rules:,}", f"{one.seconds:.3f} s", f"{two.seconds:.3f} s", f"{one.seconds / two.seconds:.2f}x"]
    table(["exhaustive, rules", "1 thread", "2 threads", "speed-up", "same bytes"], [[*row, "yes" if same else "NO"]])
    if not same:
        sys.exit("the ground program depends on the thread count")


def reading(bench: Bench) -> None:
    """Reads and checks the data alone: each model is cut off before its first variable."""

    def row(family: str, size: str) -> list[str]:
        text = (ROOT / f"generators/models/{family}.mzn").read_text()
        model, data = bench.folder / "parameters.mzn", bench.instance(family, size)
        model.write_text(text[: text.index(" of var ")].rpartition("\n")[0] + "\nsolve satisfy;\n")
        [figures] = bench.measure(bench.ground("magic", model, data))
        megabytes_read = data.stat().st_size / 1e6
        return [f"{family} `{size}`", f"{megabytes_read:.0f} MB", f"{megabytes_read / figures.seconds:.0f} MB/s"]

    sizes = {
        "roadcon": "nodes=1000000 sccs=200000",
        "utilpol": "citizens=3000 policies=4000 relevant_citizens=10 relevant_policies=30",
        "companycon": "companies=1000000 relevant=80",
    }
    table(["instance", ".dzn", "speed"], (row(family, size) for family, size in sizes.items()))


def magic(bench: Bench) -> None:
    strategies = ["magic", "magic-unstratified", "magic-bounds"]

    def row(family: str) -> list[str]:
        all_figures = bench.measure(*(bench.family(strategy, family, LARGEST_ROWS[family]) for strategy in strategies))
        return [family, *(f"{1000 * each.seconds:.0f} ms, {each.rules:,} rules" for each in all_figures)]

    table(["largest row", *strategies], map(row, LARGEST_ROWS))


def scaling(bench: Bench) -> None:
    def row(name: str, commands: Iterable[Command]) -> list[str]:
        small, large = bench.measure(*commands)
        growth = [f"{large.seconds / small.seconds:.1f}x", f"{large.peak_bytes / small.peak_bytes:.1f}x"]
        return [name, f"{large.rules:,}", f"{large.seconds:.3f} s", megabytes(large), *growth]

    def rows() -> Iterable[list[str]]:
        sizes = (100_000, 1_000_000)
        for name in ("chain", "hub", "triangle", "product", "long-rule", "grid"):
            yield row(name, (bench.shape("bottom-up", name, size) for size in sizes))
        for strategy in ("bottom-up", "magic", "magic-bounds"):
            roads = (bench.family(strategy, "roadcon", f"nodes={size} sccs={size // 5}") for size in sizes)
            yield row(f"a million road nodes, {strategy}", roads)
        companies = (bench.family("magic", "companycon", f"companies={size} relevant=80") for size in sizes)
        yield row("a million irrelevant companies, magic", companies)

    table(["shape", "rules", "time", "memory", "time against a tenth", "memory against a tenth"], rows())


def demand(bench: Bench) -> None:
    def row(name: str) -> list[str]:
        base, *others = bench.measure(*(bench.shape(each, name, 1_000_000) for each in ("bottom-up", "magic", "magic-bounds")))
        return [name, f"{base.seconds:.3f} s", *(f"{each.seconds / base.seconds:.2f}x" for each in others)]

    table(["a query that demands everything", "bottom-up", "magic", "magic-bounds"], map(row, ["chain", "hub", "grid"]))


def main() -> None:
    parts = {part.__name__: part for part in (gringo, threads, reading, magic, scaling, demand)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)} (default: all)")
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/bfasp")
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    chosen = arguments.parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if missing := [tool for tool in ["time", *{"gringo"}.intersection(chosen)] if not shutil.which(tool)]:
        sys.exit(f"not installed: {', '.join(missing)} (Debian packages of the same names)")
    with tempfile.TemporaryDirectory() as folder:
        for name in chosen:
            parts[name](Bench(arguments.binary, Path(folder), arguments.repeats))


if __name__ == "__main__":
    main()
