#!/usr/bin/env python3
"""Time bfasp and clasp on the same aspif files, one thread each, and print a Markdown table."""

import argparse
import json
import random
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

ENCODINGS = Path(__file__).resolve().parents[3] / "configs" / "peers"
CORE_GUIDED = ["--opt-strategy=usc,oll,stratify", "--opt-usc-shrink=min"]

HAMILTONIAN = """
1 { next(X,Y) : arc(X,Y) } 1 :- node(X).
1 { next(X,Y) : arc(X,Y) } 1 :- node(Y).
reached(Y) :- next(1,Y).
reached(Y) :- reached(X), next(X,Y).
:- node(Y), not reached(Y).
#show next/2.
"""
COLOURING = """
1 { colour(X,1..4) } 1 :- node(X).
:- arc(X,Y), colour(X,C), colour(Y,C).
#show colour/2.
"""
QUEENS = """
1 { queen(X,1..n) } 1 :- X = 1..n.
1 { queen(1..n,Y) } 1 :- Y = 1..n.
:- 2 { queen(X,D-X) }, D = 2..2*n.
:- 2 { queen(X,X-D) }, D = -n..n.
"""


class Run(NamedTuple):
    seconds: float
    answer: str | None  # None if the time ran out.


def graph(nodes: int, arcs: int, seed: int, *, with_tour: bool) -> str:
    draw = random.Random(seed)
    order = draw.sample(range(1, nodes + 1), nodes)
    pairs = set(zip(order, order[1:] + order[:1])) if with_tour else set()
    while len(pairs) < arcs:
        pairs.add(tuple(draw.sample(order, 2)))
    return f"node(1..{nodes})." + "".join(f"arc({a},{b})." for a, b in sorted(pairs))


def problems(bfasp: str) -> dict[str, Callable[[int], str]]:
    def family(name: str, *settings: str) -> Callable[[int], str]:
        command = [bfasp, "generate", name, *settings, "--format", "asp", "--seed"]
        encoding = (ENCODINGS / f"{name}.lp").read_text()
        return lambda seed: encoding + subprocess.check_output([*command, str(seed)], text=True)

    return {
        "Hamiltonian cycle, 200 nodes": lambda seed: HAMILTONIAN + graph(200, 1000, seed, with_tour=True),
        "Hamiltonian cycle, 1000 nodes": lambda seed: HAMILTONIAN + graph(1000, 4000, seed, with_tour=True),
        "4-colouring, 120 nodes": lambda seed: COLOURING + graph(120, 540, seed, with_tour=False),
        "queens, 51 and up": lambda seed: f"#const n = {50 + seed}." + QUEENS,
        "roadcon 100-5": family("roadcon", "nodes=100", "sccs=5"),
        "companycon 3000-50": family("companycon", "companies=3000", "relevant=50"),
    }


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(command: list[str], answer: Callable[[dict], str | None]) -> Run:
    start = cpu_seconds()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = cpu_seconds() - start
    if not done.stdout:
        sys.exit(f"{command[0]} failed: {done.stderr}")
    return Run(seconds, answer(json.loads(done.stdout)))


def our_answer(report: dict) -> str | None:
    return None if "stopped" in report else f"{report['status']} {report.get('objective')}"


def clasp_answer(report: dict) -> str | None:
    costs = report["Models"].get("Costs")
    if report["Result"] == "OPTIMUM FOUND":
        return f"optimal {costs[0]}"
    return None if costs or report["Result"] == "UNKNOWN" else f"{report['Result'].lower()} None"


def median(runs: list[Run]) -> float:
    return statistics.median(run.seconds if run.answer else float("inf") for run in runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bfasp")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=int, default=10)
    parser.add_argument("--only", default="", help="keep the problems whose name has this text")
    args = parser.parse_args()

    print("| problem | bfasp | clasp | clasp, core-guided | bfasp / best clasp |\n| --- | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "program.aspif"
        common = [str(file), f"--time-limit={args.seconds}"]
        clasp = ["clasp", *common, "--outf=2", "--quiet=1"]
        solvers = [
            ([args.bfasp, "solve", *common, "--threads=1", "--json"], our_answer),
            (clasp, clasp_answer),
            (clasp + CORE_GUIDED, clasp_answer),
        ]
        for name, source in problems(args.bfasp).items():
            if args.only not in name:
                continue
            rounds = []
            for seed in range(1, args.seeds + 1):
                file.write_bytes(subprocess.check_output(["gringo", "--warn=none"], input=source(seed).encode()))
                rounds.append([timed(*solver) for solver in solvers])
                if len({run.answer for run in rounds[-1]} - {None}) > 1:
                    sys.exit(f"the answers differ on {name}, seed {seed}: {rounds[-1]}")
            ours, *theirs = (median(list(runs)) for runs in zip(*rounds))
            cells = [f"{seconds:.3f}" if seconds < float("inf") else "-" for seconds in (ours, *theirs)]
            ratio = f"{ours / min(theirs):.2f}" if max(ours, min(theirs)) < float("inf") else "-"
            print(f"| {name} | {' | '.join(cells)} | {ratio} |", flush=True)


if __name__ == "__main__":
    main()
