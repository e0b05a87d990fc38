"""Run: student code in a process of its own, forked from a warm parent.

    grader ──control socket──> warm_parent ──fork──> kernel
       └──────────────── pipe, plain data ────────────┘

`nursery`, `session` and `outputs` run in the grader; `warm_parent` and `kernel` run outside it.
This file imports nothing, because both sides load it.
"""

UNPROTECTED = (
    "Student code runs in separate processes with limits on time and memory, "
    "but it is not confined: it can reach your files and the network."
)
