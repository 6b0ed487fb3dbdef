"""The site folds a cell's checks and figure code, and never its lesson."""

from tools.site.folding import needed_by, split


def test_a_figure_is_split_from_its_lesson_and_its_check():
    source = (
        "fit = mx.solve(f, 1)\nassert fit.miss < 1\nx = f / 2\n# The answer\nplt.plot(x, fit.p);"
    )
    assert split(source, "figure", set()) == [
        (None, "fit = mx.solve(f, 1)"),
        ("Figure code", "x = f / 2\n# The answer\nplt.plot(x, fit.p);"),
        ("Check", "assert fit.miss < 1"),
    ]


def test_setup_is_folded_with_its_check_unless_a_later_cell_needs_it():
    source = "a = 1\nassert_allclose(a, 1)"
    assert split(source, None, needed_by(["a = 2", "print(a)"])) == [("Check", source)]
    assert split(source, None, needed_by(["print(a)"]))[0] == (None, "a = 1")


def test_a_results_own_plot_is_part_of_the_lesson():
    assert split("fit.plot();", "figure", set()) == [(None, "fit.plot();")]
