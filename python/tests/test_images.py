"""Figures and other pictures in a cell's output."""

import base64

import matplotlib
import pytest

PYPLOT = "import matplotlib.pyplot as plt\n"


@pytest.fixture(autouse=True)
def backend():
    # Other tests may have imported matplotlib before any cell ran.
    matplotlib.use("module://kindling.images.backend")


def images(outcome):
    assert outcome["failure"] is None, outcome["failure"]["report"]
    return [display["image"] for display in outcome["displays"]]


def test_show_draws_each_figure_once_with_a_description(run):
    bars = "plt.bar(['a', 'b'], [1, 2]); plt.title('Sales'); plt.xlabel('Shop'); plt.ylabel('Sum')"
    dots = "plt.figure(); plt.scatter([1, 2, 3], [1, 2, 3]); plt.plot([1, 3])"
    first, second = images(run(f"%matplotlib inline\n{PYPLOT}{bars}\n{dots}\nplt.show()"))
    assert first["alt"] == 'A plot, "Sales", with 2 bars: Shop across and Sum up.'
    assert second["alt"] == "A plot with 1 line and 3 points."
    png = base64.b64decode(first["base64"])
    assert png.startswith(b"\x89PNG") and int.from_bytes(png[16:20], "big") // 2 == first["width"]
    assert images(run("plt.show()")) == []


@pytest.mark.parametrize("ending", ["figure", "display(figure)", "figure.show()", "x = 1"])
def test_a_figure_needs_no_show(run, capsys, ending):
    (image,) = images(run(f"{PYPLOT}figure, axes = plt.subplots()\naxes.pie([1, 2])\n{ending}"))
    assert image["alt"] == "A plot with 2 slices."
    assert capsys.readouterr().out == ""
    assert images(run("figure")) == [image]


def test_a_failed_cell_leaves_no_figure_to_the_next(run):
    assert run(f"{PYPLOT}plt.plot([1, 2])\n1 / 0")["failure"]
    assert images(run("blank = plt.figure()")) == []


def test_a_new_python_starts_with_our_backend(kindling):
    program = f"""
        from kindling.scopes import Scope
        text = {PYPLOT + "plt.plot([1]); plt.show(); print(plt.get_backend(), plt.get_fignums())"!r}
        Scope(".").run({{"language": "python", "text": text}}, "cell")
    """
    assert kindling.run(program, MPLBACKEND="pdf").stdout == "module://kindling.images.backend []\n"


def test_an_object_may_draw_itself(run, capsys):
    outcome = run(
        "class Dot:\n"
        "    def _repr_svg_(self): return '<svg width=\"9\"/>'\n"
        "    def __repr__(self): return 'one dot'\n"
        "class Photo:\n"
        "    def _repr_svg_(self): return None\n"
        "    def _repr_png_(self): return b'png', {'width': 40}\n"
        "display(Photo(), Dot, spark.range(1).id)\n"
        "Dot()"
    )
    photo, dot = images(outcome)
    assert list(photo.values()) == ["image/png", "cG5n", "A picture of a Photo.", 40]
    assert base64.b64decode(dot["base64"]) == b'<svg xmlns="http://www.w3.org/2000/svg" width="9"/>'
    assert dot["alt"] == "A picture of one dot."
    assert capsys.readouterr().out == "<class '__main__.Dot'>\nColumn<'id'>\n"
