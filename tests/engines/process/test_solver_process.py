"""The process that the paper's solvers run in."""

import os
import pickle
import select
import signal
import subprocess
import sys

import networkx as nx
import oracle
import pytest
from programs import run_python, start_python
from systems import paper_example

import nx_interdep as nxi
from nx_interdep._core.common.run import Run
from nx_interdep._engines.process import child

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")


def hard_pair():
    return [nx.gnm_random_graph(45, 130, seed=i) for i in range(2)]


@pytest.fixture
def solver():
    """The process that will take the next job."""
    nxi.max_cascade_stages(*paper_example(), 1)
    (idle,) = child._idle.values()
    return idle.process


@pytest.fixture
def job(tmp_path, monkeypatch):
    """Run code in a new solver's process, in place of the SAT solver's job."""

    def job(body):
        (tmp_path / "sitecustomize.py").write_text(
            "from nx_interdep._engines.mutual.paper import sat\n"
            f"def replacement(report, *args):\n    {body}\n"
            "sat.longest_cascade = replacement\n"
        )
        child._stop_idle()
        monkeypatch.syspath_prepend(tmp_path)

    yield job
    child._stop_idle()


def test_ctrl_c_ends_the_solver(solver, monkeypatch):
    def interrupt(self, status):
        raise KeyboardInterrupt

    monkeypatch.setattr(Run, "report", interrupt)
    with pytest.raises(nxi.SearchInterrupted) as caught:
        nxi.max_cascade_stages(*hard_pair(), 9, return_attack=True)
    stages, attack = caught.value.best
    assert nxi.cascade(*hard_pair(), attack).stages == stages
    assert solver.poll() is not None


def test_a_solver_that_dies_is_an_error_that_holds_the_longest_cascade(solver, monkeypatch):
    monkeypatch.setattr(Run, "report", lambda self, status: solver.kill())
    with pytest.raises(RuntimeError, match="process ended") as caught:
        nxi.max_cascade_stages(*hard_pair(), 9, return_attack=True)
    stages, attack = pickle.loads(pickle.dumps(caught.value)).best
    assert (len(attack), nxi.cascade(*hard_pair(), attack).stages) == (9, stages)


@pytest.mark.parametrize(
    ("body", "error", "message"),
    [
        ("import os; os._exit(3)", RuntimeError, r"ended with status 3\. Try"),
        ("raise MemoryError('no room')", MemoryError, "no room"),
        ("raise ValueError(lambda: 0)", RuntimeError, "failed with ValueError"),
        ("import tabnanny; raise tabnanny.NannyNag(1, 2, 3)", RuntimeError, "failed with NannyNag"),
    ],
)
def test_a_failure_keeps_the_attack_found_before(job, body, error, message):
    graphs = nxi.scale_free_pair(20, seed=0)
    job(body)
    with pytest.raises(error, match=message) as caught:
        nxi.critical_nodes(*graphs, 2, method="sat-ilp")
    best = caught.value.best
    assert (len(best.nodes), best.optimal) == (2, False)
    assert oracle.size(graphs, best.nodes) == best.size < 20
    assert "tabnanny" not in sys.modules


def test_the_command_shows_the_attack_before_the_failure(job, run):
    job("import os; os._exit(3)")
    status, out, err = run("critical", "-k", 1, "--method", "sat-ilp", "--json", "--seed", 0)
    assert status == 1
    assert '"optimal": false' in out
    assert "status 3" in err


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_printing_while_python_starts(tmp_path, unbuffered):
    (tmp_path / "sitecustomize.py").write_text("print('welcome\\n' * 20000, end='no line end')")
    code = """
import nx_interdep as nxi, systems
print(nxi.max_cascade_stages(*systems.paper_example(), 1))
"""
    assert run_python(code, path=[tmp_path], PYTHONUNBUFFERED=unbuffered).endswith("end2\n")


def test_nothing_waits_on_standard_input_while_solvers_load(job):
    job(
        "import os, threading; "
        "assert threading.active_count() == 1 and os.read(0, 1) == b''; report((7, args[1]))"
    )
    assert nxi.max_cascade_stages(*paper_example(), 1) == 7


def test_windows_gets_a_process_group(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    assert child._out_of_reach_of_ctrl_c() == {"creationflags": 512}


@posix_only
@pytest.mark.parametrize(
    ("name", "forks"),
    [("SIGKILL", False), ("SIGTERM", False), ("SIGHUP", False), ("SIGKILL", True)],
)
def test_a_solver_that_holds_the_gil_ends_with_its_parent(tmp_path, name, forks):
    # The solver alone writes to this pipe, which therefore ends when the solver does.
    os.mkfifo(pipe := tmp_path / "pipe")
    (tmp_path / "sitecustomize.py").write_text(f"""
import os, re
from nx_interdep._engines.mutual.paper import sat
def endless(report, layers, allowed, *_):
    report((9, allowed))
    os.write(os.open({str(pipe)!r}, os.O_WRONLY), str(os.getpid()).encode())
    re.fullmatch("(a*)*b", "a" * 99)
sat.longest_cascade = endless
""")
    code = f"""
import os, time, nx_interdep as nxi, systems
from nx_interdep._core.common.run import Run
def report(self, status):
    fork = os.fork() if {forks} else -1
    if fork:
        print(fork, flush=True)
    time.sleep(600)
Run.report = report
nxi.max_cascade_stages(*systems.paper_example(), 1)
"""
    with start_python(code, path=[tmp_path]) as parent, open(pipe, "rb", buffering=0) as sign:
        solver, fork = int(sign.read(20)), int(parent.stdout.readline())
        parent.send_signal(getattr(signal, name))
        ended, _, _ = select.select([sign], [], [], 60)
        for survivor in [fork] * forks + [solver] * (not ended):
            os.kill(survivor, signal.SIGKILL)
    assert ended


def test_one_solver_leaves_no_options_behind_for_the_next():
    graphs = nxi.scale_free_pair(9, seed=0)
    sizes = {
        nxi.critical_nodes(*graphs, 1, method="sat-ilp", solver=name).size
        for name in ("SCIPY", "HIGHS", "scipy")
    }
    assert sizes == {oracle.least_size(graphs, 1)} != {1}
