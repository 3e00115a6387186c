"""The reverb's pre-delay and low cut, in a patch and on the master, and `keep_dry`."""
import numpy as np
import pytest

from measure import RATE, click, db, density, rms, span
from program import SINE, note

NOISE = {"atomic/level": 0.2, "atomic/mode": "dice", "env/1/attack": 0, "env/1/release": 0}
BURST = "0 /note/play 60 127 0.01\n"


def wet(render, place, score, seconds, rate=RATE, **values):
    """The reverb alone."""
    if place == "patch":
        patch = NOISE | {f"reverb/{name}": value for name, value in {"mix": 1, **values}.items()}
        return render(patch, score, seconds, rate=rate)
    edits = "".join(f"0 /master/reverb/{name} {value}\n" for name, value in values.items())
    return render(NOISE, "0 /setup/reverb 1\n" + edits + score, seconds, rate=rate) - render(
        NOISE, score, seconds, rate=rate)


@pytest.mark.parametrize("place", ["patch", "master"])
@pytest.mark.parametrize("rate, predelay", [(48000, 0.0002), (44100, 0.08), (96000, 0.25)])
def test_predelay_holds_the_reverb_back(render, place, rate, predelay):
    plain, late = (wet(render, place, BURST, 0.5, rate, predelay=time) for time in (0, predelay))
    first, second = (np.flatnonzero(np.abs(audio) > 1e-5)[0] / rate for audio in (plain, late))
    assert second - first == pytest.approx(predelay, abs=0.0002)  # the lines wander
    assert db(rms(span(late, predelay, predelay + 0.25, rate)) / rms(span(plain, 0, 0.25, rate))) == pytest.approx(
        0, abs=0.5)


@pytest.mark.parametrize("place", ["patch", "master"])
def test_low_cut_is_a_butterworth_high_pass(render, place):
    plain, cut = (span(wet(render, place, note(), 2, decay=0.3, low_cut=hertz), 0.5) for hertz in (20, 400))
    for centre in (100, 200, 400, 3000):
        loss = density(cut, 0.95 * centre, 1.05 * centre) - density(plain, 0.95 * centre, 1.05 * centre)
        assert loss == pytest.approx(-10 * np.log10(1 + (400 / centre)**4), abs=1)


@pytest.mark.parametrize("target", ["predelay", "low_cut"])
def test_no_leap_clicks(render, target):
    score = note(45) + "".join(f"{0.4 + 0.15 * step} /norm/reverb/{target} {0.7 * (step % 2)}\n" for step in range(5))
    audio = span(render(SINE | {"reverb/mix": 1, "env/1/attack": 0.1}, score, 1.3), 0.35)
    assert click(audio) < 0.005 * np.abs(audio).max()


@pytest.mark.parametrize("place", ["patch", "master"])
def test_a_predelay_that_rises_from_0_leaves_no_hole_and_then_holds(render, place):
    """Its line rests while it is 0, so there is no past to be read at first."""
    edit = f"0.3 {'/master' if place == 'master' else ''}/reverb/predelay 0.2\n"
    audio = wet(render, place, edit + "0 /note/play 60 127 1\n", 1.5, decay=0.1, size=0)
    levels = db(np.array([rms(span(audio, start, start + 0.05)) for start in np.arange(0.2, 1.15, 0.05)]))
    assert np.ptp(levels) < 3
    assert db(rms(span(audio, 1.45, 1.5))) < levels[0] - 40


@pytest.mark.parametrize("effect", ["delay", "reverb"])
def test_keep_dry_adds_the_effect_to_the_whole_dry_signal(render, effect):
    dry, alone, kept = (render(NOISE | values, BURST, 0.7) for values in (
        {}, {f"{effect}/mix": 1}, {f"{effect}/mix": 0.6, f"{effect}/keep_dry": True}))
    assert rms(alone) > 0.1 * rms(dry)
    assert kept == pytest.approx(dry + 0.6 * alone, abs=1e-5)
