"""List the benchmarks, or run one by name. Further arguments go to that benchmark."""

import argparse
import ast
import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
SCRIPTS = {
    f"{folder}/{path.stem}": path
    for folder in ("mutual", "supply", "common")
    for path in sorted((HERE / folder).glob("*.py"))
}


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("name", nargs="?", choices=SCRIPTS, metavar="NAME")
    parser.add_argument("arguments", nargs=argparse.REMAINDER, metavar="...")
    options = parser.parse_args()
    if options.name is None:
        for name, path in SCRIPTS.items():
            summary = ast.get_docstring(ast.parse(path.read_text(encoding="utf-8")))
            print(f"{name:<24} {summary.splitlines()[0]}")
        return 0
    # Through the environment, so that a benchmark's own processes find the helpers too.
    folders = [HERE / "support", HERE.parent / "tests" / "support", os.environ.get("PYTHONPATH")]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, filter(None, folders)))}
    return subprocess.call([sys.executable, SCRIPTS[options.name], *options.arguments], env=env)


if __name__ == "__main__":
    sys.exit(main())
