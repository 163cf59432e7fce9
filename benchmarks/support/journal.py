"""Run long jobs through joblib, appending each result as it finishes so that a run can resume."""

import json

import joblib
from harness import RESULTS


def run_all(name, function, tasks):
    """Return ``{task: function(*task)}``. Delete ``results/NAME.jsonl`` to start again."""
    RESULTS.mkdir(exist_ok=True)
    path = RESULTS / f"{name}.jsonl"
    results = _read(path)
    jobs = [joblib.delayed(_keyed)(function, task) for task in tasks if task not in results]
    print(f"{len(tasks) - len(jobs)} of {len(tasks)} results are already in {path.name}")
    with open(path, "a", newline="\n") as file:
        for line in joblib.Parallel(-1, batch_size=1, return_as="generator_unordered")(jobs):
            print(json.dumps(line), file=file, flush=True)
    return _read(path)


def _keyed(function, task):
    return [*task, function(*task)]


def _read(path):
    """Return the finished results, and drop a last line that a stop left incomplete."""
    text = path.read_text() if path.exists() else ""
    text = text[: text.rfind("\n") + 1]
    with open(path, "a") as file:
        file.truncate(len(text))
    return {tuple(task): result for *task, result in map(json.loads, text.splitlines())}
