"""Runs each solver on one instance, on one thread.

Our time is the whole process's. A peer's leaves out starting Python, and CP-SAT's also reading the
data and building the model. A peer runs in each of its modes, and its best run counts.
"""

import json
import multiprocessing
import subprocess
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import clingo
import cpsat_models
import dzn
from ortools.sat.python import cp_model


class Instance(NamedTuple):
    family: str
    row: str
    model: Path
    data: Path
    # The ASP encoding and facts, if there is an encoding.
    asp: tuple[Path, Path] | None


class Run(NamedTuple):
    """`seconds` is None unless the objective was proved optimal within the limit."""

    seconds: float | None
    objective: int | None


Mode = Callable[[float], Run]

CLINGO_MODES = (["--opt-strategy=usc,oll,stratify", "--opt-usc-shrink=min"], ["--opt-strategy=bb"])
CPSAT_MODELS = {
    "roadcon": cpsat_models.roadcon,
    "utilpol": cpsat_models.utilpol,
    "companycon": cpsat_models.companycon,
    "steiner": cpsat_models.steiner,
    "roadcon-budget": cpsat_models.roadcon_budget,
}


def run_bfasp(binary: Path, instance: Instance, limit: float) -> Run:
    options = ["--json", "--threads", "1", "--time-limit", str(limit)]
    start = time.perf_counter()
    done = subprocess.run([binary, "solve", instance.model, instance.data, *options], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        raise RuntimeError(f"bfasp fails on {instance.data}: {done.stderr}")
    answer = json.loads(done.stdout)
    if answer["status"] not in ("optimal", "satisfiable", "unknown"):
        raise RuntimeError(f"bfasp calls {instance.data} {answer['status']}")
    return Run(seconds if answer["status"] == "optimal" else None, answer.get("objective"))


def run_clingo(instance: Instance, limit: float) -> Run:
    assert instance.asp, "there is no encoding"
    return _best([partial(_in_child, partial(_clingo, instance.asp, mode)) for mode in CLINGO_MODES], limit)


def run_cpsat(instance: Instance, limit: float) -> Run:
    data = dzn.read(instance.data)
    whole = CPSAT_MODELS[instance.family](data)
    # Flows need the full relaxation. Ranks sometimes do better with the default one.
    modes = [partial(_cpsat, whole, 2)]
    if instance.family == "roadcon":
        modes.insert(0, partial(_cpsat, cpsat_models.roadcon(data, apart=True), 2))
    elif instance.family in ("utilpol", "companycon"):
        modes.append(partial(_cpsat, whole, 1))
    return _best(modes, limit)


def _best(modes: Iterable[Mode], limit: float) -> Run:
    """A later mode is stopped once it can no longer be the quickest."""
    runs = []
    for mode in modes:
        runs.append(mode(limit))
        limit = min(limit, runs[-1].seconds or limit)
    if len({run.objective for run in runs if run.seconds}) > 1:
        raise RuntimeError(f"a peer's modes disagree: {runs}")
    proved = [run for run in runs if run.seconds]
    objectives = [run.objective for run in runs if run.objective is not None]
    return min(proved, default=Run(None, min(objectives, default=None)))


def _clingo(files: tuple[Path, Path], options: list[str], limit: float) -> Run:
    start = time.perf_counter()
    control = clingo.Control([*options, "--warn=none"])
    for file in files:
        control.load(str(file))
    control.ground([("base", [])])
    costs: list[int] = []
    with control.solve(on_model=lambda model: costs.append(sum(model.cost)), async_=True) as search:
        finished = search.wait(max(0.0, limit - (time.perf_counter() - start)))
        seconds = time.perf_counter() - start
        search.cancel()
    return Run(seconds if finished and seconds <= limit else None, min(costs, default=None))


def _in_child(mode: Mode, limit: float) -> Run:
    """Runs in a process that can be killed, since clingo's grounder cannot be interrupted."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(mode(limit)))
    child.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit + 0.5) else Run(None, None)
    finally:
        child.kill()
        child.join()


def _cpsat(models: list[cp_model.CpModel], linearization: int, limit: float) -> Run:
    seconds, objective = 0.0, 0
    for model in models:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = linearization
        solver.parameters.max_time_in_seconds = max(0.0, limit - seconds)
        status = solver.solve(model)
        if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
            raise RuntimeError(f"CP-SAT answers {solver.status_name(status)}")
        seconds += solver.wall_time
        objective += round(solver.objective_value)
        if status != cp_model.OPTIMAL:
            return Run(None, objective if status == cp_model.FEASIBLE and model is models[-1] else None)
    return Run(seconds, objective)
