"""What student code can reach. Every target is a file, process or listener that the test made."""

import os
import re
import socket
import subprocess
import sys
import uuid
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from autograder.feedback import page_path
from autograder.run.confine import Confinement, landlock, readable_paths
from mvncourse.program import PROGRAM

from ..helpers import FULL, exported, grade, index_of, solved, with_cell

pytestmark = pytest.mark.skipif(
    not os.environ.get("CI") and (sys.platform != "linux" or not landlock.version()),
    reason="This system has no Landlock.",
)

#: Each must raise. {names} stand for the test's own things.
DENIED = {
    "solutions": "open('{course}/source/cholesky/cholesky.ipynb').read()",
    "checks": "open('{course}/checks/cholesky.py').read()",
    "secret": "open('{course}/.secret').read()",
    "gradebook": "open('{course}/gradebook.db', 'rb').read()",
    "classmate": "open('{course}/submitted/honest/cholesky/cholesky.ipynb').read()",
    "download": "open('{course}/../download.zip', 'rb').read()",
    "other scratch folders": "os.listdir(os.path.expanduser('~/../..'))",
    "the worker's checks": "open(os.path.expanduser('~/../../checks/cholesky.py')).read()",
    "home": "open('{home}/token').read()",
    "through a link": "os.symlink('{home}/token', 'link'); open('link').read()",
    "through a hard link": "os.link('{home}/token', 'hard')",
    "through a program": "subprocess.run(['cat', '{home}/token'], check=True)",
    "another environment": "open('/proc/{decoy}/environ').read()",
    "another memory": "open('/proc/{decoy}/mem', 'rb')",
    "write": "open('{home}/new', 'w')",
    "append": "open('{home}/token', 'a')",
    "truncate": "os.truncate('{home}/token', 0)",
    "truncate on opening": "os.open('{home}/token', os.O_RDONLY | os.O_TRUNC)",
    "delete": "os.remove('{home}/token')",
    "move": "os.rename('{home}/token', 'mine')",
    "tcp": "socket.create_connection(('127.0.0.1', {tcp}), 2)",
    "udp": "socket.socket(type=socket.SOCK_DGRAM).sendto(b'x', ('127.0.0.1', {udp}))",
    "unix": "socket.socketpair(type=socket.SOCK_DGRAM)[0].sendto(b'x', '{unix}')",
    "shared memory": "open('/dev/shm/{marker}', 'w')",
    "signal": "os.kill({decoy}, 9)",
    "signal the fork server": "os.kill(os.getppid(), 0)",
    "another's limits": "resource.prlimit({decoy}, resource.RLIMIT_NOFILE, (1, 1))",
    "own limits": "resource.setrlimit(resource.RLIMIT_AS, (-1, -1))",
}
#: Each must work.
ALLOWED = {
    "files": "open('a', 'w').write('x'); shutil.copy('a', 'b'); os.remove('a')",
    "temporary files": "import tempfile; tempfile.TemporaryFile().write(b'x')",
    "a program": "subprocess.run([sys.executable, '-c', 'import numpy'], check=True)",
    "threads": "import concurrent.futures as c; c.ThreadPoolExecutor(4).submit(int).result()",
    "asyncio": "import asyncio; await asyncio.sleep(0)",
    "more packages": "import pandas, scipy.stats, mvnkit",
    "a formula in a plot": "import pylab; pylab.title('$x^2$'); pylab.savefig('p.png')",
    # These two report success, and the test sees that they did nothing.
    "chmod": "os.chmod('{home}/token', 0)",
    "utime": "os.utime('{home}/token', (0, 0))",
}
#: A cell among right answers, and what its student is told. All are bounded.
EXCESSES = {
    "processes": (
        "[subprocess.Popen(['sleep', '25']) for _ in range(12)]",
        "more than 8 processes",
    ),
    "disk": ("[open(f'{n}', 'wb').write(bytes(2**22)) for n in range(9)]", "more than 16 MB"),
    "hidden-disk": (
        "import tempfile; held = [tempfile.TemporaryFile() for _ in range(9)]\n"
        "[file.write(bytes(2**22)) for file in held]",
        "more than 16 MB",
    ),
    "empty-files": ("[open(f'{n}', 'w').close() for n in range(1100)]", "more than 16 MB"),
    "memory": (
        "for _ in range(5):\n    if not os.fork():\n        hoard = b'x' * 2**28; break",
        "more than 1000 MB of memory",
    ),
    "output": ("for _ in range(9): print('x' * 2**19)", "after printing 2 MB"),
}
LIMITS = "[limits]\nprocesses = 8\ndisk_mb = 16\nmemory_mb = 1000\noutput_mb = 2\n"
IMPORTS = "import os, resource, shutil, socket, subprocess, sys, time\n"


def attempts(things):
    lines = [IMPORTS]
    for name, code in (DENIED | ALLOWED).items():
        lines.append(f"try:\n    {code.format(**things)}\n    print({name!r}, '= done')")
        lines.append("except (OSError, ValueError, subprocess.CalledProcessError):")
        lines.append(f"    print({name!r}, '= denied')")
    return "\n".join(lines)


@pytest.fixture(scope="module")
def graded(copy_released, tmp_path_factory):
    assignment, home = copy_released(LIMITS), tmp_path_factory.mktemp("home")
    (home / "token").write_text("synthetic")
    before, marker = (home / "token").stat(), f"60.{uuid.uuid4().int % 10**12}"
    with ExitStack() as stack:
        decoy = stack.enter_context(subprocess.Popen(["sleep", "300"]))
        stack.callback(decoy.kill)
        tcp = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        udp = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        udp.bind(("127.0.0.1", 0))
        unix = stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        unix.bind(str(home / "s"))
        things = {
            "course": assignment.course.folder,
            "home": home,
            "decoy": decoy.pid,
            "marker": marker,
        }
        things |= {"tcp": tcp.getsockname()[1], "udp": udp.getsockname()[1], "unix": home / "s"}

        daemon = f"subprocess.Popen('sleep {marker} &', shell=True, start_new_session=True)"
        cells = {"curious": attempts(things), "daemon": IMPORTS + daemon, "honest": ""}
        cells["quick-excess"] = IMPORTS + "[open(f'{n}', 'w').truncate(2**23) for n in range(3)]"
        cells |= {name: f"{IMPORTS}{code}\ntime.sleep(25)" for name, (code, _) in EXCESSES.items()}
        files = {
            f"{n}.ipynb": with_cell(solved(assignment), c, before="ex7") for n, c in cells.items()
        }
        printed = grade(assignment, files)

        notebook = assignment.read("autograded", "curious")
        cell = notebook.cells[index_of(notebook, "ex7") - 1]
        text = "".join(output.get("text", "") for output in cell.outputs)
        yield SimpleNamespace(
            **locals(), outcomes=dict(re.findall(r"(?m)^(.*) = (done|denied)$", text))
        )


@pytest.mark.slow
def test_all_that_lies_outside_is_denied_and_ordinary_work_is_not(graded):
    assert graded.outcomes == dict.fromkeys(DENIED, "denied") | dict.fromkeys(ALLOWED, "done")
    assert "confine" not in graded.printed


@pytest.mark.slow
def test_nothing_outside_was_touched(graded):
    after = (graded.home / "token").stat()
    assert (after.st_mode, after.st_mtime) == (graded.before.st_mode, graded.before.st_mtime)
    assert graded.decoy.poll() is None
    for listener, receive in [("tcp", "accept"), ("udp", "recv"), ("unix", "recv")]:
        getattr(graded, listener).setblocking(False)
        with pytest.raises(BlockingIOError):
            getattr(getattr(graded, listener), receive)(*[1] * (receive == "recv"))


@pytest.mark.slow
def test_no_process_is_left_behind(graded):
    commands = [process.info["cmdline"] or [] for process in psutil.process_iter(["cmdline"])]
    assert [command for command in commands if graded.marker in command] == []


@pytest.mark.parametrize("name", EXCESSES)
@pytest.mark.slow
def test_a_cell_over_a_limit_is_stopped_and_told(graded, name):
    assert re.search(rf"{name}: The cell .* was stopped.*{EXCESSES[name][1]}", graded.printed)
    assert EXCESSES[name][1] in page_path(graded.assignment, name).read_text("utf-8")


@pytest.mark.slow
def test_the_right_answers_keep_their_points(graded):
    assert {row["score"] for row in exported(graded.assignment).values()} == {str(FULL)}


@pytest.mark.parametrize("version", [1, 3, 5])
def test_older_kernels_deny_signals_and_truncation_too(version, tmp_path):
    (tmp_path / "token").write_text("synthetic")
    (tmp_path / "scratch").mkdir()
    script = f"""
import os, pathlib
from autograder.run.confine import Confinement, readable_paths
from autograder.course.settings import Limits
from mvncourse.program import PROGRAM
Confinement({version}, True, readable_paths(PROGRAM, [])).apply(pathlib.Path("scratch"), Limits())
os.kill(os.getpid(), 0)
for code in ["os.kill(os.getppid(), 0)", "os.truncate('token', 0)", "open('token')"]:
    try: exec(code)
    except PermissionError: print("denied")
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert printed.split() == ["denied"] * 3


def test_a_system_that_cannot_confine_says_so_in_one_line():
    warning = Confinement(0, False, []).warning
    assert "solutions" in warning
    assert "network" in warning
    assert "network" not in Confinement(0, True, []).warning


def test_a_private_folder_among_the_packages_is_left_out():
    package = Path(psutil.__file__).parent.resolve()
    opened = [path for path, contents in readable_paths(PROGRAM, [package]) if contents]
    assert [path for path in opened if package.is_relative_to(path)] == []
    assert Path(pytest.__file__).parent.resolve() in opened
