"""Reads the files that .ci/formats has made of Awkward.tla, in the current folder."""

import json
from pathlib import Path
from xml.etree import ElementTree

from itf_py import trace_from_json, trace_to_json

# The string in the spec, and the same as TLA+ prints it.
TEXT = 'a"b\\n\nc #1; <b> --> &lt; %%'
PRINTED = r'"a\"b\\n\nc #1; <b> --> &lt; %%"'

trace = trace_from_json(json.loads(Path("trace.itf.json").read_text()))
first, second, third = (state.values for state in trace.states)

assert trace.vars == ["mail", "store"] and trace.loop is None
assert first["mail"] == frozenset()
assert [(message.kind, message.to) for message in second["mail"]] == [(TEXT, "n1")]
store = third["store"]
assert (store.big, store.none, dict(store.tagged)) == (-(2**30), ["n1"], {"#set": True})
assert list(store.keyed.items()) == [([1, "n1"], frozenset([frozenset()]))]

# .ci/formats replays this copy, which itf-py has written.
Path("again.itf.json").write_text(json.dumps(trace_to_json(trace)))

for name in ["graph", "dump", "trace"]:
    picture = ElementTree.parse(f"{name}.svg")
    lines = ["".join(text.itertext()) for text in picture.iterfind(".//{*}text")]
    # Graphviz may draw a space as one that does not break.
    lines = [line.replace("\xa0", " ") for line in lines]

    assert f"Send({PRINTED})" in lines, (name, lines)
    mail = f"mail = {{[kind |-> {PRINTED}, to |-> n1]}}"
    assert any(mail in line for line in lines), (name, lines)
