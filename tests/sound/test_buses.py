"""The shared sends and the output pairs, through `render`."""
import numpy as np
import pytest

from measure import amplitude, db, hertz, rms, span
from program import SINE

BLIP = SINE | {"env/1/attack": 0.002, "env/1/release": 0.002}
PLAY = "0.1 /note/play 69 127 0.05\n"


def two_parts(*lines):
    """Key 57 on part 1 and key 76 on part 2, with the same sine."""
    settings = "".join(f"0 /part/2/{name} {value}\n" for name, value in SINE.items())
    return ("0 /part/2/setup/enabled 1\n" + settings + "".join(f"0 {line}\n" for line in lines)
            + "0.1 /part/1/note/on 57 127\n0.1 /part/2/note/on 76 127\n")


@pytest.mark.parametrize("effect, setting", [("delay", "time 0.2"), ("reverb", "decay 1")])
def test_a_send_adds_what_the_patch_s_own_effect_gives_when_fully_wet(render, effect, setting):
    dry = render.stereo(BLIP, PLAY)
    name, value = setting.split()
    wet = render.stereo(BLIP | {f"{effect}/mix": 1, f"{effect}/{name}": float(value)}, PLAY)
    shared = f"0 /master/{effect}/{setting}\n0 /setup/{effect} 0.5\n"
    sent = render.stereo(BLIP, shared + PLAY) - dry
    assert db(rms(sent) / rms(wet)) == pytest.approx(db(0.5), abs=0.5)
    quieter = render.stereo(BLIP, shared + f"0 /master/{effect}/level 0.5\n" + PLAY) - dry
    assert rms(quieter) / rms(sent) == pytest.approx(0.5, rel=0.02)


def test_a_send_follows_the_part_s_volume(render):
    loud, soft = (span(render(BLIP, f"0 /setup/reverb 1\n0 /setup/volume {volume}\n" + PLAY), 0.3)
                  for volume in (0, -12))
    assert db(rms(soft) / rms(loud)) == pytest.approx(-12, abs=0.1)


def test_a_render_waits_for_the_shared_tail_and_a_panic_ends_it(render):
    score = "0 /setup/reverb 1\n0 /master/reverb/decay 2\n" + PLAY
    assert len(render(BLIP, score, None)) > 1.5 * 48000
    assert rms(span(render(BLIP, score + "0.4 /panic\n"), 0.8)) < 1e-6


def test_each_part_leaves_by_its_own_pair_and_the_stems_add_up_to_the_mix(render):
    stems = render.stereo(SINE, two_parts("/part/2/setup/output 3"), outputs=3)
    assert stems.shape[1] == 6
    heard = [[amplitude(span(channel, 0.3), hertz(key)) > 1e-4 for key in (57, 76)] for channel in stems.T]
    assert heard == [[True, False]] * 2 + [[False, False]] * 2 + [[False, True]] * 2
    # Pair 3 does not exist here, so part 2 falls back to pair 1.
    mix = render.stereo(SINE, two_parts("/part/2/setup/output 3"))
    assert np.abs(stems[:, :2] + stems[:, 4:] - mix).max() < 1e-5


def test_each_pair_has_its_own_limiter_and_the_sends_return_on_the_first(render):
    calm = render.stereo(SINE, two_parts("/part/2/setup/output 2"), outputs=2)
    hot = render.stereo(
        SINE, two_parts("/part/2/setup/output 2", "/part/2/setup/volume 12", "/part/2/voice/level 2"), outputs=2)
    assert 0.8 < np.abs(hot[:, 2:]).max() <= 1
    assert np.array_equal(hot[:, :2], calm[:, :2])
    sent = render.stereo(SINE, two_parts("/part/2/setup/output 2", "/part/2/setup/reverb 1"), outputs=2)
    assert np.array_equal(sent[:, 2:], calm[:, 2:])
    assert amplitude(span(sent[:, 0], 0.3), hertz(76)) > 0.01
