"""A lecture works in the real JupyterLab."""

import shutil
from pathlib import Path

from playwright.sync_api import expect

from tests.lab import jupyter_server, open_notebook, run_command

LECTURE = Path(__file__).parents[2] / "course" / "02_inversion.ipynb"
PIXELS = """image => {
    const canvas = document.createElement("canvas");
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.toDataURL();
}"""


def test_a_reader_runs_a_lecture_moves_a_slider_and_unfolds_an_answer(page, tmp_path):
    shutil.copy(LECTURE, tmp_path)
    with jupyter_server(tmp_path, tmp_path) as url:
        open_notebook(page, url(f"lab/tree/{LECTURE.name}"))
        still = page.locator(".jp-CodeCell", has_text="explore(").first.locator("img")
        expect(still).to_be_visible(timeout=90_000)
        expect(page.locator(".widget-slider")).to_have_count(0)

        run_command(page, "notebook:run-all-cells")
        widget = page.locator(".widget-vbox").first
        picture = widget.locator("img").element_handle()
        picture.evaluate("image => image.decode()")
        before = picture.evaluate(PIXELS)
        widget.locator(".noUi-handle").press("Home")
        expect(widget.locator(".widget-readout")).to_have_text("0.01", timeout=90_000)
        page.wait_for_function(
            f"([image, before]) => image.complete && ({PIXELS})(image) !== before",
            arg=[picture, before],
        )

        question = page.locator("details", has_text="It leaps from 1 to 2")
        formula = question.locator("mjx-container").first
        expect(formula).to_be_hidden()
        question.locator("summary").click()
        expect(formula).to_be_visible(timeout=90_000)
        expect(page.locator("mjx-merror")).to_have_count(0)
