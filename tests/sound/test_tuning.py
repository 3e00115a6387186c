import pytest

from measure import cents, hertz, pitch, rms
from program import SINE, note

JUST = "! just.scl\n!\nFive notes\n 5\n!\n9/8\n 386.3137 a third\n3 / 2\n5/3!sixth\n2\n"
MAP = "! map\n3\n50\n80\n60\n63\n500.0\n5\n! keys\n0\nx\n3\n"


@pytest.fixture
def tuned(render):
    def play(key, scale=JUST, key_map=None, then=""):
        folder = render.folder / "data/tunings"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "a.scl").write_bytes(scale if isinstance(scale, bytes) else scale.encode())
        (folder / "a.kbm").write_text(key_map or "")
        audio = render(SINE, "0 /tuning/scl a\n" + ("0 /tuning/kbm a.kbm\n" if key_map else "") + then + note(key), 0.5)
        return pitch(audio) if rms(audio) else None

    return play


@pytest.mark.parametrize("key, ratio", [(60, 1), (61, 9 / 8), (62, 5 / 4), (63, 3 / 2), (65, 2), (59, 5 / 6), (71, 4.5),
                                        (60.5, (9 / 8)**0.5)])
def test_degree_0_is_key_60_at_its_usual_pitch(tuned, key, ratio):
    assert abs(cents(tuned(key), hertz(60) * ratio)) < 0.05


def test_a_keyboard_map_places_skips_and_bounds_the_keys(tuned):
    assert [tuned(key, key_map=MAP) for key in (63, 60, 62, 59)] == pytest.approx([500, 250, 375, 187.5], rel=1e-4)
    assert [tuned(key, key_map=MAP) for key in (61, 48, 81)] == [None] * 3
    assert tuned(70, key_map="0\n0\n127\n60\n65\n300\n0\n") == pytest.approx(600, rel=1e-4)


@pytest.mark.parametrize("scale", [
    JUST.replace("\n", "\r\n"),
    JUST.replace("\n", "\r"),
    JUST.encode("utf-16"),
    JUST.encode("utf-8-sig"),
    JUST.replace("Five notes", ""),
    JUST.replace("Five", "Fünf").encode("latin-1"), JUST + "\x1a",
    JUST.rstrip()])
def test_scales_as_they_are_found(tuned, scale):
    assert abs(cents(tuned(63, scale), hertz(60) * 1.5)) < 0.05


def test_reference_and_reset(tuned, render):
    assert pitch(render(SINE, "0 /tuning/reference 432\n" + note())) == pytest.approx(432, rel=1e-5)
    assert tuned(69, then="0 /tuning/reference 432\n0 /tuning/reset\n") == pytest.approx(440, rel=1e-5)
