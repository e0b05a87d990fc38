"""Run: student code in a confined process of its own, forked from a fork server.

    grader ──control socket──> fork server ──fork──> kernel
       └──────────────── pipe, plain data ────────────┘

`fork_server`, `session`, `stopwatch`, `scratch`, `fonts` and `outputs` run in the grader, and the
rest outside it. Start at `kernel`.
This file imports nothing, because both sides load it.
"""
