"""Each file that people have sounds as the clean one does, or gets a message that names the cause."""
import json
import os
import re
import struct
import unicodedata

import numpy as np
import pytest
import soundfile

from measure import RATE, amplitude, db, rms, span
from program import ROOT, rumore
from sound_files import PLAYER, chunk, format_chunk, pcm, put, sparse_silence, tone, wave

CLEAN = tone(500) + tone(3000, size=0.125)
FORMAT, AUDIO = format_chunk(), chunk(b"data", pcm(CLEAN))


@pytest.fixture
def data(tmp_path):
    return tmp_path / "data"


def played(render, names, **flags):
    """A quarter of a second of each sound, from one render."""
    score = "".join(
        f'{0.4 * index:.1f} /atomic/sound "{name}"\n{0.4 * index:.1f} /note/play 60 127 0.35\n'
        for index, name in enumerate(names))
    audio = render(PLAYER, score, 0.4 * len(names), **flags)
    return {name: span(audio, 0.4 * index + 0.08, 0.4 * index + 0.33) for index, name in enumerate(names)}


def checked(data, *paths, status=0, flags=()):
    return rumore("check", "--data-dir", data, *flags, *paths, status=status)


def test_every_format_rate_and_channel_count_sounds_alike(render, data):
    files = {f"{kind}.wav": (RATE, 1, {"subtype": kind}) for kind in "PCM_U8 PCM_16 PCM_24 PCM_32 FLOAT DOUBLE".split()}
    files |= {f"{ending}.{ending}": (44100, 2, {}) for ending in "aiff flac ogg mp3 caf w64 au WAV FLAC Mp3".split()}
    files |= {f"{rate}.wav": (rate, 1, {}) for rate in (8000, 11025, 22050, 44056, 88200, 96000, 192000)}
    files |= {f"{count} channels.wav": (RATE, count, {"format": "WAVEX"}) for count in range(2, 9)}
    files |= {"opus.opus": (RATE, 1, {"format": "OGG", "subtype": "OPUS"}), "rf64.wav": (RATE, 1, {"format": "RF64"}),
              "aifc.aif": (RATE, 1, {"format": "AIFF", "subtype": "FLOAT"}),
              "adpcm.wav": (RATE, 1, {"subtype": "MS_ADPCM"}),
              "flac in disguise.wav": (RATE, 1, {"format": "FLAC"}), "Café del Mar/Été 1.2.wav": (RATE, 1, {})}
    for name, (rate, channels, options) in files.items():
        samples = tone(500, 0.6, rate) + tone(3000, 0.6, rate, 0.125)
        put(data, name, np.tile(samples[:, None], channels), rate, **options)
    put(data, unicodedata.normalize("NFD", "Übung/più forte.wav"), CLEAN)
    names = [name.rsplit(".", 1)[0] for name in files] + ["Übung/più forte", "PCM_16.wav"]
    for name, audio in played(render, names).items():
        low, high = amplitude(audio, 500), amplitude(audio, 3000)
        assert db(low / 0.25) == pytest.approx(0, abs=1), name
        assert db(high / low) == pytest.approx(db(0.5), abs=0.4), name
    assert render.result.stderr == ""


def test_what_a_fast_file_holds_above_the_audio_band_does_not_alias(render, data):
    put(data, "bat.wav", tone(1000, rate=192000) + tone(43000, rate=192000), 192000, subtype="FLOAT")
    audio = played(render, ["bat"])["bat"]
    assert db(amplitude(audio, 5000) / amplitude(audio, 1000)) < -90


def with_size(contents, name, size):
    """An AIFF with another size for one chunk."""
    at = contents.index(name) + 4
    return contents[:at] + struct.pack(">I", size) + contents[at + 4:]


def test_files_with_wrong_lengths_and_odd_chunks_hold_the_same_samples(render, data):
    samples = pcm(CLEAN)
    aiff = put(data, "aiff.aiff", np.frombuffer(samples, "<i2")).read_bytes()
    odd = {
        "padded": wave(chunk(b"bext", b"odd"), FORMAT, chunk(b"JUNK", b"x" * 333), AUDIO, chunk(b"LIST", b"INFOx")),
        "unpadded": wave(chunk(b"iXML", b"odd", padded=False), FORMAT, chunk(b"note", b"x", padded=False), AUDIO),
        "format last": wave(AUDIO, FORMAT),
        "tagged": wave(FORMAT, AUDIO) + b"TAG" + b"title".ljust(125),
        "zeros after": wave(FORMAT, AUDIO) + bytes(468),
        "riff 0": wave(FORMAT, AUDIO, size=0),
    }
    wrong = {
        "never closed": wave(FORMAT, chunk(b"data", samples, 0), size=36),
        "streamed": wave(FORMAT, chunk(b"data", samples, 2**32 - 1), size=2**32 - 1),
        "stale": wave(FORMAT, chunk(b"data", samples, 8192), size=8192 + 36),
        "too long": wave(FORMAT, chunk(b"data", samples, 10**6)),
        "aiff never closed": with_size(with_size(aiff, b"SSND", 8), b"FORM", 46),
        "aiff too long": with_size(aiff, b"SSND", 10**9),
    }
    # A FLAC that was never closed has 0 for its count of frames, which ends at byte 26.
    flac = put(data, "flac.flac", np.frombuffer(samples, "<i2")).read_bytes()
    odd["flac never closed"] = flac[:22] + bytes(20) + flac[42:]
    put(data, "clean.wav", wave(FORMAT, AUDIO))

    def heard(name):
        # Full scatter reads every part of the file, and a different length would move every grain.
        return render(PLAYER | {"atomic/sound": name, "atomic/scatter": 1}, seconds=0.05)

    clean = heard("clean")
    assert rms(clean) > 0.05
    for name, contents in (odd | wrong).items():
        put(data, name + ".wav", contents)
        assert np.array_equal(heard(name), clean), name
        assert ("wrong length" in render.result.stderr) == (name in wrong), name


def test_faults_that_can_be_mended_are_named(render, data):
    spoilt = CLEAN.copy()
    spoilt[[100, 200, 6000]] = np.nan, np.inf, -np.inf
    put(data, "spoilt.wav", spoilt, subtype="FLOAT")
    put(data, "inverted.wav", np.column_stack([CLEAN, -CLEAN]), subtype="FLOAT")
    put(data, "integers.wav", CLEAN * 32768, subtype="FLOAT")
    put(data, "silence.wav", 0 * CLEAN)
    noisy = np.tile(CLEAN, 8) + np.random.default_rng(1).normal(0, 0.003, 8 * len(CLEAN))
    for ending in ("flac", "ogg"):
        whole = put(data, f"half {ending}.{ending}", noisy).read_bytes()
        put(data, f"half {ending}.{ending}", whole[:len(whole) // 2])
    levels = {"spoilt": 0.25, "inverted": 0.25, "integers": 0.25 / CLEAN.max(), "half flac": 0.25, "half ogg": 0.25}
    audio = played(render, [*levels, "silence"])
    for name, level in levels.items():
        assert db(amplitude(audio[name], 500) / level) == pytest.approx(0, abs=1), name
    assert rms(audio["silence"]) < 1e-4
    for message in ("spoilt.wav: 3 of its samples are not finite", "inverted.wav: its channels cancel",
                    "integers.wav: its peak is 82 dB over", "silence.wav: it is silent", "flac.flac: it is cut short"):
        assert message in render.result.stderr


def test_check_names_the_cause_of_each_refusal(data):
    refused = {
        put(data, "empty.wav", b""): "it is empty",
        put(data, "text.wav", b"<html>Not found</html>"): "not a sound file",
        put(data, "aac.mp3", b"\0\0\0\x18ftypM4A " + bytes(64)): "AAC",
        put(data, "no audio.wav", wave(FORMAT, chunk(b"data", b""))): "holds no audio",
        put(data, "broken.mp3", put(data, "whole.mp3", CLEAN).read_bytes()[:90]): "cannot be read\n",
        put(data, "header only.wav", wave(FORMAT)): "damaged",
        put(data, "slow.wav", wave(format_chunk(1), AUDIO)): "its rate is 1 Hz",
        sparse_silence(data, "long.wav", 601): "lasts 10:01, which is longer than the limit of ten minutes",
        sparse_silence(data, "hours.wav", 36000): "lasts 600:00",
        sparse_silence(data, "large.wav", 600): "needs 109.9 MiB, and 100.0 of the 100 MiB",
        data / "sounds/absent.wav": "No such file",
        data / "sounds/pipe.wav": "not a file",
    }
    os.mkfifo(data / "sounds/pipe.wav")
    lines = checked(data, *refused, status=1, flags=("--sound-memory", 100)).stderr
    for path, cause in refused.items():
        assert re.search(f"{path.name}: .*{cause}", lines), lines


def test_length_and_marks_tell_cycles_wavetables_and_recordings_apart(data):
    def marked(frames, mark):
        return wave(FORMAT, chunk(b"clm ", mark), chunk(b"data", pcm(CLEAN[:frames])))

    kinds = {
        put(data, "a.wav", CLEAN[:600], 44100): "cycle of 600 frames",
        put(data, "b.wav", CLEAN[:4095]): "cycle of 4095 frames",
        put(data, "c.wav", CLEAN[:4096], 44100): "wavetable of 2 cycles of 2048 frames",
        put(data, "d.wav", CLEAN[:4800]): "recording of 0.1 s",
        put(data, "e.wav", marked(2560, b"<!>256 10000000 wavetable")): "wavetable of 10 cycles of 256 frames",
        put(data, "f.wav", marked(6150, b"no number")): "wavetable of 3 cycles of 2048 frames",
        put(data, "g.wav", CLEAN[1:2]): "cycle of 1 frame",
    }
    assert checked(data, *kinds).stdout.splitlines() == [f"{path}: ok ({kind})" for path, kind in kinds.items()]


def test_check_follows_the_names_in_patches_kits_scenes_and_scores(data, tmp_path):
    put(data, "rain.wav", CLEAN)
    for name, status in (("rain", 0), ("rein", 1)):
        patch = {"pulsar": [{}, {"envelope_sound": name}], "atomic": {"sound": "input"}}
        files = {"patch.json": json.dumps(patch), "kit.json": json.dumps({"zone": [{"keys": [0, 9], "patch": patch}]}),
                 "scene.json": json.dumps({"parts": [{"patch": patch}]}), "score.txt": f"0 /part/2/atomic/sound {name}"}
        for file, text in files.items():
            (tmp_path / file).write_text(text)
        result = checked(data, *(tmp_path / file for file in files), status=status)
        assert result.stderr.count("there is no sound called 'rein'") == 4 * status
        assert result.stderr.count("did you mean 'rain'") == 4 * status


def test_no_name_reaches_outside_the_data_folder(render, data, tmp_path):
    secret = put(tmp_path, "secret.wav", CLEAN)
    put(data, "inside.wav", CLEAN)
    (data / "sounds/link.wav").symlink_to(secret)
    (data / "sounds/folder").symlink_to(secret.parent)
    (data / "sounds/alias.wav").symlink_to("inside.wav")
    (data / "recordings").symlink_to(secret.parent)
    audio = played(render, ["link", "folder/secret", "recordings/secret", "alias"])
    assert [rms(each) > 0.01 for each in audio.values()] == [False, False, False, True]
    assert render.result.stderr.count("leads outside the data folder") == 3
    for index, name in enumerate(("../../sounds/secret", str(secret), "recordings/../../sounds/secret", "a\\b", "a\0")):
        (tmp_path / f"{index}.json").write_text(json.dumps({"atomic/sound": name}))
    assert checked(data, *tmp_path.glob("?.json"), status=1).stderr.count("cannot name a sound") == 5


def test_every_factory_sound_is_built_in_and_the_user_s_file_hides_it(render, data):
    folder = ROOT / "config/sounds"
    names = [str(path.relative_to(folder).with_suffix("")) for path in folder.rglob("*.flac")]
    assert len(names) >= 12
    assert all(rms(audio) > 0.02 for audio in played(render, names).values()) and render.result.stderr == ""
    built_in = played(render, ["textures/bell"])["textures/bell"]
    samples, rate = soundfile.read(folder / "textures/bell.flac")
    put(data, "textures/bell.wav", samples / 2, rate, subtype="FLOAT")
    assert played(render, ["textures/bell"])["textures/bell"] == pytest.approx(built_in / 2, abs=1e-5)
