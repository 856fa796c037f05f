import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import reliab
from reliab.reports import assessment_figures, drawing, drawing_tasks, figures

pytestmark = pytest.mark.xdist_group("figures")


@pytest.fixture(scope="module")
def every_figure(small_study):
    """Those of a run and of an assessment, with three schemes, before they are saved."""
    made = []

    def keep(plot, *formats):
        drawing.rendered(lambda: made.append(plot()) or made[-1])
        return dict.fromkeys(formats, b"")

    with pytest.MonkeyPatch.context() as patch:
        for module in (figures, assessment_figures):
            patch.setattr(module, "rendered", keep)
        results = reliab.run(small_study(schemes=["side", "U", "wrapped"]), jobs=1)
        for key, draw in drawing_tasks.tasks(results).items():
            if key != drawing_tasks.CHART:
                draw()
        assessment_figures.draw(reliab.assess("published-shear", ["fib-14", "tr55-2012"]))
    assert len(made) == len(drawing_tasks.PLOTS) + 4
    return made


def test_no_legend_needs_colour_to_be_read(every_figure):
    legends = [legend for figure in every_figure for legend in figure.legends]
    assert len(legends) == len(every_figure) - 1
    for legend in legends:
        looks = [(line.get_marker(), line.get_linestyle()) for line in legend.get_lines()]
        assert len(set(looks)) == len(looks) > 1, legend.get_texts()


def test_the_margins_hold_every_label(every_figure):
    for figure in every_figure:
        canvas = FigureCanvasAgg(figure)
        figure.draw_without_rendering()
        drawn = figure.get_tightbbox(canvas.get_renderer())
        assert min(drawn.x0, drawn.y0) >= 0
        assert drawn.x1 <= figure.get_figwidth()
        assert drawn.y1 <= figure.get_figheight()
