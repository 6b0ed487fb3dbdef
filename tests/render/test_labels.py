"""Users' labels stay text in every display and every plot."""

import re
import warnings
from html import unescape

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cbook import is_math_text
from matplotlib.figure import Figure
from matplotlib.text import Text

import maxent_nb as mx
from maxent_nb.display.raking import limits_widget

LABELS = ["<b>x</b>", "$a_b", r"$\x^$", "_under"]
pytestmark = pytest.mark.parametrize("label", LABELS)


def survey(label):
    levels = [label, "b", "b", label, "b", label, "b", "b"]
    return pd.DataFrame({label: levels, "arm": [label] * 3 + ["control"] * 5})


def features(label):
    return pd.DataFrame({label: [1, 2, 3]}, index=pd.Index([label, "b", "c"], name=label))


def network(label):
    return mx.ReactionNetwork([mx.Reaction({label: 1}, {}, 1)])


def control(label):
    limit = {label: (lambda s, a: s, mx.Between(upper=0.4))}
    model = mx.ConstrainedMDP((0, 1), (0, 1), lambda s, a: -a, lambda s, a: a, constraints=limit)
    return model.solve_accelerated(steps=2, nodes=5)


RESULTS = {
    "solution": lambda x: mx.solve(features(x), 2.5),
    "range": lambda x: mx.solve(features(x), mx.Between(2.4, 2.6)),
    "diagnosis": lambda x: mx.check(features(x), 2.5),
    "refusal": lambda x: mx.check(features(x), 9),
    "uncertainty": lambda x: mx.solve(features(x), mx.Observed([1, 2, 3])).uncertainty,
    "likelihood": lambda x: mx.maximize_likelihood(lambda b: -((b - [1, 2, 4]) ** 2), {x: 0}),
    "raked": lambda x: mx.rake(survey(x), {x: {x: 5, "b": 5}}),
    "balanced": lambda x: mx.balance(survey(x), "arm", [x]),
    "control": control,
}


def assert_shown_as_text(html, label):
    assert label in unescape(re.sub("<[^>]*>", "", html))
    typeset = re.sub(r'<span class="tex2jax_ignore mathjax_ignore">.*?</span>|<img.*?>', "", html)
    assert "<b>" not in html and "$" not in typeset


@pytest.mark.parametrize("kind", RESULTS)
def test_in_html(kind, label):
    assert_shown_as_text(RESULTS[kind](label)._repr_html_(), label)


def test_in_latex(label):
    density = mx.solve_density({label: np.positive}, [2], support=(0, np.inf))
    for result in (density, network(label).moment_equations()):
        inside = result._repr_latex_().strip("$")
        assert not re.search(r"\$|<b>|\\x|_[bu]", inside)


PLOTS = {
    "solution": lambda x, ax: RESULTS["solution"](x).plot(ax),
    "names": lambda x, ax: mx.solve(range(50), 20).plot(ax, x=pd.Series([x, "b"] * 25, name=x)),
    "balanced": lambda x, ax: RESULTS["balanced"](x).plot(ax),
    "course": lambda x, ax: network(x).exact({x: 2}, [0, 1]).plot(ax),
}


@pytest.mark.parametrize("kind", PLOTS)
def test_in_plots(kind, label):
    figure = Figure()
    PLOTS[kind](label, figure.add_subplot())
    FigureCanvasAgg(figure).draw()
    texts = [text.get_text() for text in figure.findobj(Text)]
    assert not any(map(is_math_text, texts))
    assert any(label in text.replace(r"\$", "$") for text in texts)


def test_in_widgets(label):
    slider, view = mx.explore(features(label), 9, live=True).children
    assert_shown_as_text(view.value, label)
    assert "$" not in slider.description and not slider.description_allow_html
    with warnings.catch_warnings(action="ignore", category=mx.WeightWarning):
        *_, view = limits_widget(survey(label), {label: {label: 5, "b": 5}}, live=True).children
    assert "<b>" not in view.value and "$" not in view.value
