"""A release's command in one lasting process, with one pool. Each line in or out is JSON.

It runs as a script, in the release's folder.
"""

import io
import json
import sys
from contextlib import ExitStack, nullcontext, redirect_stderr, redirect_stdout
from types import SimpleNamespace

from autograder.dispatch.local import local_pool
from autograder.run import fork_server
from mvncourse import grading
from mvncourse.cli import main

if __name__ == "__main__":
    with ExitStack() as stack:
        pools, grade = [], grading.grade_download

        def the_pool(context):
            pools[:] = pools or [stack.enter_context(local_pool(context))]
            return nullcontext(pools[0])

        def in_the_pool(assignment, download, _=None, **options):
            return grade(assignment, download, the_pool, **options)

        grading.grade_download = in_the_pool
        fork_server.ForkServer = lambda program: SimpleNamespace(close=lambda: None)
        for line in sys.stdin:
            with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
                status = main(json.loads(line))
            print(json.dumps({"status": status, "out": out.getvalue(), "err": err.getvalue()}))
            sys.stdout.flush()
