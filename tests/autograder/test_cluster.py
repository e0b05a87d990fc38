"""A real Dask scheduler and two workers, on loopback."""

import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest
from distributed import Client

from autograder.feedback import page_path

from ..helpers import (
    PATIENCE,
    exported,
    free_port,
    grade,
    on_course,
    solved,
    started,
    with_cell,
    zipped,
)


def dask(stack, folder, program, *options):
    folder.mkdir()
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", "--host", "127.0.0.1"]
    command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", *options]
    process = stack.enter_context(subprocess.Popen(command, cwd=folder))
    stack.callback(process.kill)
    return process


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_grades(copy_released, tmp_path):
    local, remote = copy_released(), copy_released()
    (tmp_path / "token").write_text("synthetic")
    curious = f"print(open({str(tmp_path / 'token')!r}).read().upper())"
    variants = [{}, {"ex7": ""}, {"cholesky": "cholesky = lambda cov: cov"}, {"ex7": curious}]
    files = {
        f"s{n}.ipynb": with_cell(solved(local, **variants[n % 4]), f"n = {n}", before="ex7")
        for n in range(10)
    }
    grade(local, files | {"s10.pdf": b"%PDF"})

    address = f"tcp://127.0.0.1:{(port := free_port())}"
    with ExitStack() as stack:
        dask(stack, tmp_path / "scheduler", "scheduler", "--port", str(port))
        workers = [
            dask(stack, tmp_path / name, "worker", address, "--nthreads", "1", "--no-nanny")
            for name in ("one", "two")
        ]
        with Client(address, timeout=PATIENCE, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=PATIENCE)
        download = local.course.folder.parent / "download.zip"
        with started(remote, "grade", download, "--scheduler", address) as run:
            next(line for line in run.stdout if "Graded 4/11" in line)
            workers[0].kill()
            printed = run.stdout.read()
            assert (run.wait(PATIENCE), "Traceback" in printed) == (0, False), printed

    assert exported(remote) == exported(local)
    for student in ("s2", "s3"):
        assert page_path(remote, student).read_bytes() == page_path(local, student).read_bytes()
    assert "PermissionError" in page_path(remote, "s3").read_text("utf-8")


@pytest.mark.slow
def test_workers_let_go_of_a_run_that_was_killed(assignment, tmp_path):
    files = {
        f"s{n}.ipynb": with_cell(solved(assignment), f"n = {n}", before="ex7") for n in range(20)
    }
    (tmp_path / "class.zip").write_bytes(zipped(files))
    address = f"tcp://127.0.0.1:{(port := free_port())}"
    with ExitStack() as stack:
        dask(stack, tmp_path / "scheduler", "scheduler", "--port", str(port))
        worker = dask(stack, tmp_path / "one", "worker", address, "--nthreads", "1", "--no-nanny")
        with Client(address, timeout=PATIENCE, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=PATIENCE)
        with started(assignment, "grade", tmp_path / "class.zip", "--scheduler", address) as run:
            next(line for line in run.stdout if "Graded 2/20" in line)
            children = psutil.Process(worker.pid).children()
            (fork_server,) = (each for each in children if "fork_server" in str(each.cmdline()))
        assert psutil.wait_procs([fork_server], PATIENCE)[1] == []


def test_a_bad_address_gets_one_line(assignment):
    assignment.folder("submitted", "s1").mkdir(parents=True)
    result = on_course(assignment, "grade", "--scheduler", "nonsense://127.0.0.1")
    assert (result.status, len(result.err.splitlines())) == (1, 1)
    assert "No Dask scheduler" in result.err
