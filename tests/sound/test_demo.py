"""The piece that --demo plays."""
import json

import numpy as np

from hearing import loudness
from measure import amplitude, db, hertz, rms, span
from program import ROOT

SCORE = (ROOT / "config/demo.txt").read_text()
MESSAGES = [words for line in SCORE.splitlines() if (words := [] if line.startswith("#") else line.split())]
PARTS = range(9, 17)


def bars(audio, first, last, rate=48000):
    return span(audio, 0.5 + 2.4 * (first - 1), 0.5 + 2.4 * last, rate)


def test_it_touches_only_what_it_has_borrowed():
    assert {"/".join(words[1].split("/")[1:3]) for words in MESSAGES} <= {
        *(f"part/{part}" for part in PARTS), "part/{" + ",".join(map(str, PARTS)) + "}", "master/reverb",
        "master/delay", "master/tempo", "master/clock", "ping"}


def test_it_builds_to_its_last_theme_under_the_limiter_and_closes_in_d_major(render):
    audio = render.stereo(None, SCORE, None)
    assert render.result.stderr == "" and -8 < db(np.abs(audio).max()) < -1
    opening, theme, climax, close = (
        loudness(bars(audio, *section), 2.4) for section in ((1, 4), (5, 8), (17, 21), (24, 24)))
    assert opening < theme < climax - 3 and max(opening, close) < climax - 7
    assert np.abs(span(audio, float(MESSAGES[-1][0]))).max() < 0.003, "it would give the reverb back while it rings"
    last_bar = bars(audio, 23, 23).sum(1)
    strengths = {name: sum(amplitude(last_bar, hertz(key)) for key in range(48 + step, 84, 12))
                 for step, name in enumerate("C C# D D# E F F# G G# A A# B".split())}
    assert set(sorted(strengths, key=strengths.get)[-3:]) == {"D", "F#", "A"}


def test_every_part_is_heard_and_each_source_has_one(render):
    stems = "".join(f"0 /part/{part}/setup/output {part - 8}\n" for part in PARTS) + "0 /master/reverb/level 0\n"
    audio = render.stereo(None, SCORE + stems, 58, outputs=8, rate=24000).reshape(-1, 8, 2)
    for index, part in enumerate(PARTS):
        shares = [rms(bars(audio[:, index], bar, bar, 24000)) / rms(bars(audio, bar, bar, 24000).sum(1))
                  for bar in range(1, 24)]
        assert db(max(shares)) > -12, part
    patches = [json.loads((ROOT / "patches" / f"{words[2]}.json").read_text())
               for words in MESSAGES if words[1].endswith("/patch/load")]
    assert {"cloud", "wind", "delia", "atomic", "pulsar"} <= {source for patch in patches for source in patch}
