"""A filter on system calls, for what Landlock leaves open.

It is assembled here, which takes a few dozen lines, so that grading needs no compiled package.
"""

import ctypes
import os
import platform
import socket
import struct
from dataclasses import dataclass
from errno import ENOSYS, ENOTTY, EOPNOTSUPP, EPERM

from .calls import ARCHITECTURES, FIRST_RECENT, NUMBERS, RECENT_ALLOWED
from .libc import prctl

_SET_SECCOMP, _FILTER_MODE = 22, 2
_LOAD, _AND, _IF_EQUAL, _IF_AT_LEAST, _RETURN = 0x20, 0x54, 0x15, 0x35, 0x06
_ALLOW, _FAIL_WITH = 0x7FFF0000, 0x00050000
_NUMBER_AT, _ARCHITECTURE_AT, _ARGUMENTS_AT = 0, 4, 16
_WORD = 0xFFFFFFFF

#: The call does nothing and reports success, so that shutil.copy still works. `Refusals` notes it.
_PRETEND = 0
_NEW_NAMESPACES = 0x7E020000
_SET_OWNER, _SET_OWNER_EX, _SET_LEASE = 8, 15, 1024
_TERMINAL_AND_PIPE_IOCTLS = (0x5401, 0x802C542A, 0x5413, 0x541B, 0x5421, 0x5450, 0x5451)


@dataclass(frozen=True)
class _Refuse:
    """A rule that refuses calls: always, or going by the masked low word of one argument."""

    calls: str
    error: int = EPERM
    argument: int = 0
    mask: int = _WORD
    when: tuple[int, ...] = ()
    unless: tuple[int, ...] = ()


def _rules(signals_are_scoped: bool) -> list[_Refuse]:
    itself = os.getpid()
    flags = os.O_TRUNC | os.O_ACCMODE
    emptying_unwritten = (os.O_TRUNC, flags)
    rules = [
        # The network, and local services. A pair of stream sockets reaches nobody else.
        _Refuse("socket connect bind"),
        _Refuse("socketpair", argument=1, mask=0xF, unless=(socket.SOCK_STREAM,)),
        # Other processes.
        _Refuse("ptrace process_vm_readv process_vm_writev setpriority ioprio_set"),
        _Refuse("prlimit64 sched_setaffinity sched_setscheduler", unless=(0, itself)),
        _Refuse("sched_setparam sched_setattr"),
        _Refuse("fcntl", argument=1, when=(_SET_OWNER, _SET_OWNER_EX, _SET_LEASE)),
        # All stay in one process group, which can be killed at a stroke.
        _Refuse("setsid setpgid", _PRETEND),
        _Refuse("unshare setns"),
        _Refuse("clone", mask=_NEW_NAMESPACES, unless=(0,)),
        # Changes to files that Landlock does not govern, or not in every version.
        _Refuse("chmod fchmod fchmodat chown fchown lchown fchownat", _PRETEND),
        _Refuse("utime utimes futimesat utimensat", _PRETEND),
        _Refuse("setxattr lsetxattr fsetxattr removexattr lremovexattr fremovexattr", EOPNOTSUPP),
        _Refuse("truncate"),
        _Refuse("open", argument=1, mask=flags, when=emptying_unwritten),
        _Refuse("openat", argument=2, mask=flags, when=emptying_unwritten),
        _Refuse("ioctl", ENOTTY, argument=1, unless=_TERMINAL_AND_PIPE_IOCTLS),
        # Storage that no limit counts, or that outlives the process.
        _Refuse("fallocate", EOPNOTSUPP),
        _Refuse("memfd_create mq_open mq_unlink shmget shmat shmctl", ENOSYS),
        _Refuse("semget semop semctl semtimedop msgget msgsnd msgrcv msgctl", ENOSYS),
        # The account's keys, and watching the system.
        _Refuse("add_key request_key keyctl bpf perf_event_open inotify_add_watch syslog"),
    ]
    if not signals_are_scoped:
        rules.append(_Refuse("tkill rt_sigqueueinfo rt_tgsigqueueinfo"))
        rules.append(_Refuse("kill tgkill", unless=(0, itself, -itself & _WORD)))
    return rules


def restrict(*, signals_are_scoped: bool) -> None:
    """Install the filter. Raise KeyError on an architecture that `calls` does not cover."""
    architecture, column = ARCHITECTURES[platform.machine() if struct.calcsize("P") == 8 else ""]
    missing = _step(_RETURN, _FAIL_WITH | ENOSYS)
    program = [_step(_LOAD, _ARCHITECTURE_AT), _step(_IF_EQUAL, architecture, 1), missing]
    program.append(_step(_LOAD, _NUMBER_AT))
    for allowed in RECENT_ALLOWED.values():
        program += [_step(_IF_EQUAL, allowed, 0, 1), _step(_RETURN, _ALLOW)]
    program += [_step(_IF_AT_LEAST, FIRST_RECENT, 0, 1), missing]
    for rule in _rules(signals_are_scoped):
        decision = _decision(rule)
        for name in rule.calls.split():
            if (number := NUMBERS[name][column]) is not None:
                program += [_step(_IF_EQUAL, number, 0, len(decision)), *decision]
    program.append(_step(_RETURN, _ALLOW))

    code = ctypes.create_string_buffer(b"".join(program))
    prctl(_SET_SECCOMP, _FILTER_MODE, struct.pack("HP", len(program), ctypes.addressof(code)))


def _decision(rule: _Refuse) -> list[bytes]:
    refuse, allow = _step(_RETURN, _FAIL_WITH | rule.error), _step(_RETURN, _ALLOW)
    if not (values := rule.when or rule.unless):
        return [refuse]
    return [
        _step(_LOAD, _ARGUMENTS_AT + 8 * rule.argument),
        _step(_AND, rule.mask),
        *(_step(_IF_EQUAL, value, len(values) - at) for at, value in enumerate(values)),
        *([allow, refuse] if rule.when else [refuse, allow]),
    ]


def _step(operation: int, operand: int, skip_if_true: int = 0, skip_if_false: int = 0) -> bytes:
    return struct.pack("=HBBI", operation, skip_if_true, skip_if_false, operand)
