"""What a student's process sends is data, whatever it holds."""

import json
import socket
import struct
import sys

import nbformat
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_notebook

from autograder.checking import Answers, Seed, Wrong, plain
from autograder.run import pipe
from autograder.run.outputs import Outputs, text_and_pictures

WORDS = st.sampled_from(["ok", "raised", "<f8", "O", "AAAAAAAAAAA=", "\ud800"])
KEYS = st.sampled_from(
    ["status", "value", "text", "outputs", "error", "$array", "$seed", "dtype", "shape"]
)
JSON = st.recursive(
    st.none() | st.integers() | st.floats() | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner),
)


def test_arrays_and_seeds_cross_unchanged():
    sent = {"a": np.array([[1.5, np.nan]]), "b": np.arange(3), "rng": Seed(7)}
    received = plain.loads(plain.dumps(sent))
    np.testing.assert_equal(received, sent)
    assert received["b"].dtype.kind == "i"


def test_a_profiler_that_keeps_frames_does_no_harm():
    """Dask's does, and with them every view of a buffer."""
    sent, frames = {"a": np.arange(3.0), "b": np.eye(2)}, []
    ours, theirs = socket.socketpair()
    with ours, theirs:
        sys.setprofile(lambda frame, event, value: frames.append(frame))
        try:
            pipe.send(theirs, sent)
            received = pipe.receive(ours)
        finally:
            sys.setprofile(None)
    np.testing.assert_equal(received, sent)


def test_objects_cross_in_neither_direction():
    with pytest.raises(TypeError, match="not plain data"):
        plain.dumps(np.array([print]))
    with pytest.raises(ValueError, match="not an array of numbers"):
        plain.loads(b'{"$array": "AAAAAAAAAAA=", "dtype": "O", "shape": [1]}')


@given(st.dictionaries(KEYS, JSON))
def test_a_reply_without_an_array_is_wrong_and_breaks_nothing(reply):
    with pytest.raises(Wrong):
        Answers(lambda request: reply).value("L5")
    json.dumps(Outputs().of(reply), ensure_ascii=False).encode()


OUTPUT = st.fixed_dictionaries(
    {"output_type": st.sampled_from(["stream", "error", "display_data", "execute_result"])},
    optional={
        **dict.fromkeys(["name", "text", "ename", "evalue", "metadata"], WORDS | JSON),
        "traceback": st.lists(WORDS | JSON, max_size=1),
        "data": st.dictionaries(
            st.sampled_from(["text/plain", "text/html", "image/png", "image/svg+xml"]), WORDS | JSON
        ),
    },
)


@given(st.lists(OUTPUT | JSON, max_size=4))
def test_whatever_is_sent_as_outputs_makes_a_valid_cell_that_runs_no_script(listed):
    outputs = text_and_pictures(Outputs().of({"outputs": listed, "status": "ok"}))
    nbformat.validate(new_notebook(cells=[new_code_cell(outputs=outputs)]))
    media = {each for output in outputs for each in output.get("data", ())}
    assert media <= {"text/plain", "image/png", "application/x-svg-base64"}
    json.dumps(outputs, ensure_ascii=False).encode()


def test_a_reply_cannot_be_huge_or_swell():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        theirs.sendall(struct.pack("!II", 2**31, 0))
        with pytest.raises(ValueError, match="too long"):
            pipe.receive(ours)
    for length in (8, None):
        twice = json.dumps([{"$array": length, "dtype": "<f8", "shape": [1]}] * 2).encode()
        with pytest.raises(ValueError, match="reshape"):
            plain.loads(twice, bytearray(8))


def test_a_cell_that_is_not_said_to_have_finished_has_failed():
    assert [output.output_type for output in Outputs().of({})] == ["error"]
