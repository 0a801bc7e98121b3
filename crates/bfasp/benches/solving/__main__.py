"""Times bfasp beside clingo and CP-SAT, checks that their optima agree, and prints Markdown tables.

A suite is the name of a sweep config in configs/, whose rows are generated, or MODEL=FOLDER for the
.dzn files of `steiner` or `roadcon-budget`. Needs the Python packages `clingo` and `ortools`.
"""

import argparse
import itertools
import math
import statistics
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import dzn
from solvers import Instance, Run, run_bfasp, run_clingo, run_cpsat

ROOT = Path(__file__).resolve().parents[4]
PEERS = {"clingo": run_clingo, "CP-SAT": run_cpsat}
Runs = dict[str, Run]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="just bench-solving", description=__doc__)
    parser.add_argument("suites", nargs="*", default=["roadcon", "utilpol", "companycon"], metavar="SUITE")
    parser.add_argument("--seeds", type=int, default=3, help="instances for each row (default 3)")
    parser.add_argument("--first-seed", type=int, default=101, help="the default, 101, is past the sweeps' seeds")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run (default 10)")
    parser.add_argument("--jobs", type=int, default=1, help="instances at a time (default 1)")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/bfasp")
    return parser.parse_args()


def generated(suite: str, arguments: argparse.Namespace, folder: Path) -> Iterator[Instance]:
    generator = tomllib.loads((ROOT / f"configs/{suite}.toml").read_text())["generator"]
    family = generator["family"]
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    for number, (row, seed) in enumerate(itertools.product(generator["rows"], seeds)):
        settings = [f"{key}={value}" for key, value in row.items()]
        data, facts = folder / f"{number}.dzn", folder / f"{number}.lp"
        for path, form in ((data, "dzn"), (facts, "asp")):
            options = ["--seed", str(seed), "--format", form, "--output", str(path)]
            subprocess.run([arguments.binary, "generate", family, *settings, *options], check=True)
        model, encoding = ROOT / f"generators/models/{family}.mzn", ROOT / f"configs/peers/{family}.lp"
        yield Instance(family, " ".join(settings), model, data, (encoding, facts))


def stored(suite: str, folder: Path) -> Iterator[Instance]:
    family, source = suite.split("=", 1)
    for data in sorted(Path(source).glob("*.dzn"), key=lambda path: (len(path.name), path.name)):
        asp = None
        if family == "steiner":
            asp = (ROOT / "configs/peers/steiner.lp", folder / f"{data.stem}.lp")
            asp[1].write_text(steiner_facts(dzn.read(data)))
        yield Instance(family, data.stem, ROOT / f"crates/bfasp/examples/models/{family}.mzn", data, asp)


def steiner_facts(data: dzn.Data) -> str:
    edges = [f"edge{edge}." for edge in zip(itertools.count(1), data["from"], data["to"], data["cost"])]
    return "\n".join(edges + [f"terminal({node})." for node in data["terminals"]])


def measure(arguments: argparse.Namespace, instance: Instance) -> Runs:
    runs = {"bfasp": run_bfasp(arguments.binary, instance, arguments.limit)}
    peers = [peer for peer in arguments.peers if peer != "clingo" or instance.asp]
    runs |= {peer: PEERS[peer](instance, arguments.limit) for peer in peers}
    print(instance.row, runs, file=sys.stderr, flush=True)
    least = min((run.objective for run in runs.values() if run.objective is not None), default=None)
    if any(run.seconds and run.objective != least for run in runs.values()):
        raise RuntimeError(f"the solvers disagree on {instance.family} {instance.row}: {runs}")
    return runs


def speed_up(results: list[Runs], limit: float) -> str:
    """The quickest peer's time over ours, by geometric mean, with a limit hit counted as the limit."""
    ratios, ours_hit, theirs_hit = [], False, False
    for runs in results:
        ours = runs["bfasp"].seconds
        theirs = min((run.seconds for name, run in runs.items() if name != "bfasp" and run.seconds), default=None)
        if len(runs) > 1 and (ours or theirs):
            ratios.append((theirs or limit) / (ours or limit))
            ours_hit, theirs_hit = ours_hit or not ours, theirs_hit or not theirs
    mark = {(False, False): "", (False, True): "> ", (True, False): "< ", (True, True): "~ "}[ours_hit, theirs_hit]
    return f"{mark}{statistics.geometric_mean(ratios):.1f}" if ratios else "-"


def cell(runs: list[Run]) -> str:
    median = statistics.median(run.seconds or math.inf for run in runs)
    proved = sum(run.seconds is not None for run in runs)
    return ("-" if median == math.inf else f"{median:.3f}") + (f" ({proved}/{len(runs)})" if 0 < proved < len(runs) else "")


def table(suite: str, instances: list[Instance], results: list[Runs], limit: float) -> str:
    names = list(results[0])
    rows: dict[str, list[Runs]] = {}
    for instance, runs in zip(instances, results):
        rows.setdefault(instance.row, []).append(runs)
    lines = [[suite.split("=")[0], *names, "speed-up"], ["---"] + ["---:"] * (len(names) + 1)]
    for row, group in rows.items():
        lines.append([row, *(cell([runs[name] for runs in group]) for name in names), speed_up(group, limit)])
    proved = [str(sum(runs[name].seconds is not None for runs in results)) for name in names]
    lines.append([f"**proved in {limit:g} s, of {len(results)}**", *proved, f"**{speed_up(results, limit)}**"])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def main() -> None:
    arguments = parse_arguments()
    for suite in arguments.suites:
        with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(arguments.jobs) as pool:
            instances = list(stored(suite, Path(name)) if "=" in suite else generated(suite, arguments, Path(name)))
            if not instances:
                sys.exit(f"{suite} has no instances")
            results = list(pool.map(partial(measure, arguments), instances))
        print(table(suite, instances, results, arguments.limit), flush=True)


if __name__ == "__main__":
    main()
