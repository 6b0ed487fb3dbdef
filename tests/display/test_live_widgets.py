"""Widgets in a real kernel, moved by the messages that a browser would send."""

import pytest
from jupyter_client.manager import start_new_kernel

import maxent_nb as mx

SETUP = """
import maxent_nb as mx
from maxent_nb.display.lessons import *
widget = {}
print(widget.children[0].model_id)
"""


@pytest.fixture(scope="module")
def kernel():
    manager, client = start_new_kernel()
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def replies(kernel, request):
    """Collect the contents of everything that the kernel publishes about one request."""
    contents = []
    while not contents or contents[-1].get("execution_state") != "idle":
        message = kernel.get_iopub_msg(timeout=120)
        if message["parent_header"].get("msg_id") == request:
            assert message["msg_type"] != "error", message["content"]
            contents.append(message["content"])
    return contents


def move(kernel, slider, state):
    """Change a slider's state, and return the HTML that the kernel sends back."""
    data = {"method": "update", "state": state, "buffer_paths": []}
    message = kernel.session.msg("comm_msg", {"comm_id": slider, "data": data})
    kernel.shell_channel.send(message)
    updates = [c["data"] for c in replies(kernel, message["header"]["msg_id"]) if "comm_id" in c]
    (page,) = [update["state"]["value"] for update in updates if update["method"] == "update"]
    return page


@pytest.mark.parametrize(
    ("widget", "moves"),
    [
        (
            "die_widget()",
            [
                ({"value": 4.37}, f"Entropy {mx.solve(range(1, 7), 4.37).entropy:.4g}"),
                ({"value": 6.4}, "cannot be met"),
            ],
        ),
        ("hull_widget()", [({"value": 4.0}, "On the boundary"), ({"value": 4.3}, "Refused")]),
        ("newton_widget()", [({"index": 12}, "Newton has arrived")]),
        (
            "parallel_widget()",
            [({"index": 0}, "Angle 90°"), ({"index": 13}, "cannot hold together")],
        ),
        (
            "mx.explore([0, 10], 3)",
            [({"value": 5.0}, "Entropy 0.6931"), ({"value": -1.0}, "between 0 and 10")],
        ),
    ],
)
def test_moving_a_slider_solves_again(kernel, widget, moves):
    printed = replies(kernel, kernel.execute(SETUP.format(widget)))
    slider = "".join(c["text"] for c in printed if c.get("name") == "stdout").strip()
    for state, words in moves:
        assert words in move(kernel, slider, state)
