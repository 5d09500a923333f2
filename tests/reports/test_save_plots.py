"""A result's `save_plots`."""

from xml.etree import ElementTree

import pytest
from matplotlib.image import imread

import planner


@pytest.fixture(scope="module")
def result():
    return planner.flow("ieee33")


def test_it_writes_the_same_pictures_as_the_plots_argument(result, tmp_path):
    saved = result.save_plots(tmp_path / "new" / "folder")
    written = planner.flow("ieee33", plots=tmp_path / "plots").files
    assert saved
    assert {file.name: file.read_bytes() for file in saved} == {file.name: file.read_bytes() for file in written}
    assert sorted(saved) == sorted((tmp_path / "new" / "folder").iterdir())
    assert all(imread(file).std() > 0 for file in saved)


def test_svg_pictures_show_the_buses(result, tmp_path):
    saved = result.save_plots(tmp_path, "svg")
    assert {file.suffix for file in saved} == {".svg"}
    texts = {text for file in saved for text in ElementTree.parse(file).getroot().itertext()}
    assert {"18", "33", "Source"} <= texts


def test_an_unknown_format_is_refused_before_anything_is_written(result, tmp_path):
    with pytest.raises(planner.InputError, match=r"^plot_format: .*png.*svg"):
        result.save_plots(tmp_path, "jpg")
    assert list(tmp_path.iterdir()) == []


def test_a_file_is_not_taken_for_the_folder(result, tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(planner.InputError, match="cannot write into"):
        result.save_plots(tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "mine"
