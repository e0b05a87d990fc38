# ruff: noqa: E501
"""What works in a test cell under stock nbgrader works here, and what does not, does not."""

import pytest

from ..helpers import exported, on_course
from ..plain_courses import (
    answer,
    checked,
    copy_of,
    make_course,
    nbgrader,
    scores,
    submit,
    work,
)

PASSING = {
    "unimported": "import sys\nassert {'numpy', 'scipy', 'matplotlib', 'mvnkit', 'nbgrader'}.isdisjoint(sys.modules)",
    "own-helper": "import autograder\nassert autograder.WHOSE == 'the course'",
    "own-module-of-a-preloaded-name": "import mvnkit\nassert mvnkit.WHOSE == 'the course'",
    "imported": "import scipy.linalg\nassert 'numpy' in sys.modules and 'matplotlib' not in sys.modules\n"
    "assert scipy.linalg.__spec__.origin.endswith('__init__.py') and scipy.linalg.det([[2]]) == 2",
    "command": "open('got.txt', 'w').write('1\\n') and None\nlines = !diff got.txt expected.txt\nassert not lines",
    "variables": "def f(word):\n    out = !echo {word} $word\n    !echo {word} > said.txt\n    return out\n"
    "assert f('a') == ['a a'] and open('said.txt').read() == 'a\\n'",
    "exit-code": "!echo loud >&2; exit 3\nassert _exit_code == 3",
    "thread-pool": "from multiprocessing.pool import ThreadPool\nwith ThreadPool(2) as p: assert p.map(abs, [-1]) == [1]",
    "pool": "import multiprocessing as mp\nwith mp.get_context('fork').Pool(2) as p: assert p.map(double, [1, 2]) == [2, 4]",
    "executor": "from concurrent.futures import ProcessPoolExecutor as E\n"
    "with E(2, mp.get_context('fork')) as e: assert e.submit(double, 2).result() == 4",
    "shared": "fork = mp.get_context('fork')\nv, q = fork.Value('i', 1), fork.Queue()\n"
    "def bump(): v.value += 1; q.put(7)\np = fork.Process(target=bump); p.start()\nassert q.get() == 7 and v.value == 2",
    "timeout": "import subprocess\ntry: subprocess.run(['sleep', '60'], timeout=0.1)\nexcept subprocess.TimeoutExpired: pass",
    "nothing-on-stderr": "print(end='', file=sys.stderr)",
    "spawn": "p = mp.get_context('spawn').Process(target=print); p.start(); p.join()\nassert p.exitcode == 0",
    "front-end": "%autosave 60\nassert type(get_ipython()).__name__ == 'ZMQInteractiveShell' and 'IPKernelApp' in get_ipython().config",
    "user": "import getpass\nassert getpass.getuser()",
    "await": "import asyncio\ntask = asyncio.get_running_loop().create_task(asyncio.sleep(0.01, 5))",
    "awaited": "assert await task == 5",
    "writefile": "%%writefile made.py\nX = 3",
    "run": "%run made.py\n%time import made\nassert X == made.X == 3",
    "bash": "%%bash --out text\necho hello",
    "capture": "%%capture kept\nprint(text)",
    "captured": "assert kept.stdout.strip() == 'hello'",
    "pickle": "import pickle\nassert pickle.loads(pickle.dumps(double)) is double",
    "source": "import inspect\nassert 'return' in inspect.getsource(double)",
    "unittest": "import io, unittest\nclass T(unittest.TestCase):\n    def test(self): pass\n"
    "runner = unittest.TextTestRunner(io.StringIO())\nassert unittest.main(argv=[''], exit=False, testRunner=runner).result.testsRun == 1",
    "plot": "import matplotlib.pyplot as plt\nplt.plot([1, 2]); assert len(plt.gca().lines) == 1",
    "folder": "import os\nassert os.getcwd().endswith('s1/ps') and os.environ['NBGRADER_EXECUTION']",
    "lent": "assert open('../../../data/n.txt').read() == '7'",
    "run-passes": "%run -i passes.py",
    "capture-a-warning": "%%capture shown\nimport numpy as np\nprint(np.log(np.array([0., 1.])).max())",
    "captured-a-warning": "assert shown.stdout == '0.0\\n' and 'RuntimeWarning' in shown.stderr",
    "capture-a-command": "%%capture shown\n!test -t 1 && echo terminal",
    "captured-a-command": "assert shown.stdout == 'terminal\\r\\n'",
    "inline-closes": "assert plt.get_fignums() == []",
    "other-backend": "%matplotlib agg\nplt.title('Kept');",
    "other-backend-keeps": "assert plt.gca().get_title() == 'Kept'",
    "time-zone": "from datetime import datetime\nassert datetime.fromtimestamp(0).hour == 19",
    "program": "lines = !./greet.sh\nassert lines == ['hello']",
    "kernel": "assert type(get_ipython().kernel).__name__ == 'IPythonKernel' and type(sys.stdout).__module__ == 'ipykernel.iostream'",
    "history": "assert In[1].startswith('def double') and _dh[0].name == 'ps'\nkept = 1\n%store kept\n%history -l 1",
    "alarm": "import signal\nrung = []\nsignal.signal(signal.SIGALRM, lambda *_: rung.append(1));",
    "alarm-rings": "import time\nsignal.setitimer(signal.ITIMER_REAL, 0.01)\nwhile not rung: time.sleep(0.01)",
    "cleared": "from IPython.display import clear_output\nprint('gone', file=sys.stderr)\nclear_output()",
    "result-hidden": "0.5;",
    "own-formatter": "get_ipython().display_formatter.formatters['image/png'].for_type(float, lambda _: b'png')",
}
FAILING = {
    "differing": "lines = !diff made.py expected.txt\nassert not lines",
    "rest-of-a-test": "import nowhere\nassert True",
    "run-in-a-loop": "asyncio.run(asyncio.sleep(0))",
    "bash-fails": "%%bash\nexit 1",
    "captured-fails": "%%time\nassert False",
    "stderr": "print('wrong', file=sys.stderr)",
    "exits": "sys.exit(1)",
    "awaited-fails": "await asyncio.sleep(0)\nassert False",
    "run-fails": "%run -i fails.py",
    "bad-repr": "class Odd:\n    def __repr__(self): raise ValueError\nOdd()",
    "no-such-magic": "%nowhere",
    "group": "raise ExceptionGroup('both', [ValueError(), KeyError()])",
    "cleared-later": "print('stays', file=sys.stderr)\nclear_output(wait=True)",
    "stderr-after-a-flood": "for n in range(300): display(n)\nprint('x' * 30000)\nprint(1, file=sys.stderr)",
    "keyboard": "input()",
    "command-line": "import argparse\nargparse.ArgumentParser().parse_args()",
}
#: The formatter above gives each float a picture, as SymPy's does.
PARTIAL = {"result-with-a-picture": "0.5", "result-in-a-magic": "%%time\n0.5"}
FILES = {
    "source/ps/autograder.py": "WHOSE = 'the course'",
    "source/ps/mvnkit.py": "WHOSE = 'the course'",
    "source/ps/expected.txt": "1\n",
    "source/ps/passes.py": "assert double(1) == 2",
    "source/ps/fails.py": "assert double(1) == 3",
    "source/ps/greet.sh": "#!/bin/sh\necho hello",
    "data/n.txt": "7",
    "course.toml": "grading.lend = ['data']",
}
EXPECTED = dict.fromkeys(PASSING, 1) | dict.fromkeys(FAILING, 0) | dict.fromkeys(PARTIAL, 0.5)


@pytest.fixture
def course(tmp_path, monkeypatch):
    monkeypatch.setenv("TZ", "EST5")
    cells = [answer("double", "def double(x): return 2 * x")]
    cells += [checked(name, code) for name, code in (PASSING | FAILING | PARTIAL).items()]
    assignment = make_course(tmp_path / "ours", {"ps": cells}, files=FILES)
    (assignment.folder("source") / "greet.sh").chmod(0o755)
    submit(assignment, "s1", work(assignment, double="def double(x): return x + x"))
    return assignment


def test_here(course):
    assert on_course(course, "grade").status == 0
    assert {name: score for (_, _, name), score in scores(course).items()} == EXPECTED
    assert exported(course)["s1"]["note"].startswith("rest-of-a-test: ModuleNotFoundError")


@pytest.mark.slow
def test_under_stock_nbgrader(course, tmp_path):
    theirs = copy_of(course, tmp_path / "theirs")
    nbgrader(theirs, "autograde", "ps")
    assert {name: score for (_, _, name), score in scores(theirs).items()} == EXPECTED
