"""Fails if a program written against a released commit's crates could stop compiling."""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from surface import Workspace

WORK = Path("target/api").resolve()
# These lints cannot follow an item into another crate, and the comparison of surfaces covers them.
COVERED = {
    "enum_missing",
    "function_missing",
    "module_missing",
    "pub_module_level_const_missing",
    "struct_missing",
    "trait_missing",
}


def document(checkout: Path, into: Path) -> None:
    """Writes rustdoc's JSON for each library of a checkout, without and with its private items."""
    shutil.rmtree(into, ignore_errors=True)
    into.mkdir(parents=True)
    rustdoc(checkout, "").rename(into / "public")
    # The lints must see private fields, to know which structs a user can build.
    rustdoc(checkout, "--document-private-items --document-hidden-items").rename(into / "whole")


def rustdoc(checkout: Path, flags: str) -> Path:
    # Two checkouts cannot share a folder of builds, as cargo would take one's crates for the other's.
    written = checkout / "target/api/build/doc"
    shutil.rmtree(written, ignore_errors=True)
    # The JSON output is not yet a stable feature of rustdoc.
    unstable = {
        "RUSTC_BOOTSTRAP": "1",
        "RUSTDOCFLAGS": f"-Zunstable-options --output-format=json --cap-lints=allow {flags}",
    }
    command = [
        "cargo",
        "doc",
        "--quiet",
        "--workspace",
        "--lib",
        "--no-deps",
        "--target-dir",
        str(written.parent),
    ]
    subprocess.run(command, cwd=checkout, env=os.environ | unstable, check=True)
    return written


def released(commit: str) -> Path:
    documents = WORK / commit
    if not (documents / "whole").is_dir():
        checkout = WORK / "checkout"
        shutil.rmtree(checkout, ignore_errors=True)
        checkout.mkdir(parents=True)
        archive = subprocess.run(["git", "archive", commit], check=True, stdout=subprocess.PIPE)
        subprocess.run(["tar", "-xm", "-C", checkout], input=archive.stdout, check=True)
        document(checkout, documents)
    return documents


def changed_types(old: Path, new: Path) -> list[str]:
    before, after = Workspace(old).surface(), Workspace(new).surface()
    print(f"{len(before)} released paths and implementations, {len(after)} now", flush=True)
    # A type that has a new name, with an alias in its old place, is the same type.
    pairs = ((type.split(), after.get(path, "").split()) for path, type in before.items())
    names = {a[1]: b[1] for a, b in pairs if a[:1] in (["struct"], ["enum"]) and a[:1] == b[:1] and a != b}
    return [
        f"{path} was {type}, and is {after.get(path, 'gone')}"
        for path, type in sorted(before.items())
        if after.get(path) not in (type, re.sub(r"\w+", lambda word: names.get(word[0], word[0]), type))
    ]


def failed_lints(old: Path, new: Path) -> list[str]:
    command = ["cargo", "semver-checks", "--release-type", "minor", "--color", "never"]
    command += ["--baseline-rustdoc", str(old), "--current-rustdoc", str(new)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    failures = re.findall(r"--- failure (\w+):.*?Failed in:\n(.*?)(?:\n\n|\Z)", done.stdout, re.DOTALL)
    if done.returncode != 0 and not failures:
        sys.exit(f"{done.stderr}`cargo install cargo-semver-checks --locked` installs the tool")
    return [f"{old.stem}, {lint}:\n{items}" for lint, items in failures if lint not in COVERED]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", help="the released commit")
    old, new = released(parser.parse_args().commit), WORK / "current"
    document(Path.cwd(), new)
    breaks = changed_types(old / "public", new / "public")
    print(*breaks, sep="\n", flush=True)
    crates = sorted(old.glob("whole/*.json"))
    lints = [line for file in crates for line in failed_lints(file, new / "whole" / file.name)]
    print(*lints, f"{len(breaks) + len(lints)} breaks", sep="\n")
    return 1 if breaks or lints else 0


if __name__ == "__main__":
    sys.exit(main())
