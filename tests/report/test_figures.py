import matplotlib
import pytest
from matplotlib import font_manager

from deap_cells import InputError
from deap_cells.report.figures import new_figure, rendered, save_figure


def labelled(name):
    with new_figure(2, 1) as figure:
        figure.subplots().bar([name], [1])
    return figure


def system_fonts():
    return [path for path in font_manager.findSystemFonts() if "LastResort" not in path]


def test_korean_is_drawn_by_an_installed_font(caplog):
    if not any(font_manager.get_font(path).get_char_index(ord("선")) for path in system_fonts()):
        pytest.skip("no Korean font is installed")
    assert rendered(labelled("선반"), "png") != rendered(labelled("밀링"), "png")  # Boxes would look alike.
    assert not caplog.text


@pytest.mark.filterwarnings("error")
def test_with_no_font_for_a_name_one_warning_says_what_to_do(monkeypatch, caplog):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    rendered(labelled("Fräse"), "png")
    rendered(labelled("선반"), "svg")
    assert not caplog.messages
    rendered(labelled("선반"), "png")
    [message] = caplog.messages
    assert "no installed font can draw '반선'" in message


def test_the_users_settings_neither_count_nor_change():
    plain = rendered(labelled("$x$"), "svg")
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}):
        assert rendered(labelled("$x$"), "svg") == plain
        assert matplotlib.rcParams["font.size"] == 30


def test_only_pictures_are_saved(tmp_path):
    with pytest.raises(InputError, match="unknown extension"):
        save_figure(labelled("saw"), tmp_path / "plot.txt")
