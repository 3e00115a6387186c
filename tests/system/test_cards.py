"""ALSA without a kernel: tests/cards/fake_card.cpp poses as each kind of card. tests/vm has the real driver."""
import json
import re
import signal
import statistics
import time

import pytest

from cards import LAYOUTS, MIDI_FILE, THROUGH, FakeCard, breaks, define, frequency
from daemon import until
from program import rumore


@pytest.fixture
def card(tmp_path):
    return lambda name="fake", **settings: FakeCard(tmp_path, name, **settings)


@pytest.fixture
def play(start, sine, tmp_path):
    """Starts a daemon that plays a MIDI file."""
    def launch(*flags):
        (tmp_path / "a.mid").write_bytes(MIDI_FILE)
        daemon = start("--audio", "alsa", "--patch", sine, "--play", tmp_path / "a.mid", *flags)
        until(lambda: daemon.client.status()["audio"] == "alsa", "the card to be opened")
        daemon.client.voices(1)
        return daemon
    return launch


def expect_sine(card, channel=0):
    samples, rate = card.listen(channel=channel), card.settings["rate"]
    assert max(samples) == pytest.approx(0.45, abs=0.005)
    assert breaks(samples, rate) == 0
    assert frequency(samples, rate) == pytest.approx(440, abs=0.1)


KINDS = [{"format": form} for form in LAYOUTS] + [
    {"channels": 1}, {"channels": 4, "format": "S24_3LE"}, {"channels": 10, "format": "S32_LE"}, {"rate": 44100},
    {"least_period": 4096}, {"format": "IEC958_SUBFRAME_LE", "rate": 44100}]


@pytest.mark.parametrize("name", ["fake", "default"])
@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: "-".join(map(str, kind.values())))
def test_each_kind_of_card_plays_a_clean_sine(card, play, kind, name):
    fake = card(name, **kind)
    daemon = play(*["--device", name] * (name != "default"))
    expect_sine(fake)
    rate, buffer = fake.settings["rate"], kind.get("least_period", 128)
    assert daemon.client.status().items() >= {"rate": rate, "buffer": buffer}.items()
    assert ("the buffer is 4096 frames, not 128" in daemon.log) == (buffer != 128)
    assert ("the rate is 44100 Hz, not 48000" in daemon.log) == (rate != 48000)
    if fake.settings["channels"] > 2:
        assert not any(fake.listen(0.05, channel=2))


@pytest.mark.parametrize("name", ["plug:fake", "plug:{SLAVE=\"fake\"}", "alias", "on_default", "default"])
def test_any_alsa_name_will_do(card, play, tmp_path, name):
    fake = card(format="S24_LE")
    define(tmp_path, 'pcm.alias "fake"\npcm.!default "fake"\npcm.on_default { type plug slave.pcm "default" }')
    play("--device", name)
    expect_sine(fake)


def test_a_routing_table_is_obeyed(card, play, tmp_path):
    fake = card(channels=4)
    define(tmp_path, "pcm.back { type plug slave { pcm fake channels 4 } ttable.0.2 1 ttable.1.3 1 }")
    play("--device", "back")
    expect_sine(fake, channel=3)
    assert not any(fake.listen(0.05, channel=0))


def test_a_device_with_a_rate_of_its_own_plays(card, play, tmp_path):
    fake = card(rate=44100)
    define(tmp_path, "pcm.fixed { type plug slave { pcm fake rate 44100 } }")
    play("--device", "fixed")
    expect_sine(fake)


def test_a_low_rate_that_saves_cpu_is_kept_on_the_default(card, play):
    fake = card("default")
    assert play("--rate", 24000).client.status()["rate"] == 24000
    # On a starved machine the sound can come out of ALSA's resampler with breaks, which are no change of pitch.
    samples = fake.listen()
    pitches = [frequency(samples[start:start + 300], 48000) for start in range(0, len(samples), 300)]
    assert statistics.median(pitches) == pytest.approx(440, abs=0.1)


@pytest.mark.parametrize("buffer", [256, 1024])
def test_the_latency_is_what_the_card_holds_and_one_buffer_more(card, play, buffer):
    card()
    daemon = play("--device", "fake", "--buffer", buffer)
    daemon.client.let_play(0.5)
    assert daemon.client.status()["latency"] == pytest.approx(4 * buffer / 48000 + 0.002, abs=0.003)


def test_every_dropout_is_counted_and_the_sound_goes_on(card, play):
    fake = card(patient=0)
    daemon = play("--device", "fake", "--buffer", 4096)
    for _ in range(3):
        daemon.client.let_play(0.6)
        daemon.process.send_signal(signal.SIGSTOP)
        time.sleep(0.27)  # just over the 0.256 s that the card holds
        daemon.process.send_signal(signal.SIGCONT)
    daemon.client.let_play(0.6)
    assert daemon.client.status()["xruns"] == fake.log().count("xrun") >= 3
    expect_sine(fake)


@pytest.mark.parametrize("ppm", [-1000, 1000])
def test_an_input_on_another_clock_is_heard_and_leaves_the_output_its_margin(card, start, tmp_path, ppm):
    output = card(patient=0)
    card("mic", ppm=ppm, rate=44100, patient=0)
    (tmp_path / "through.json").write_text(json.dumps(THROUGH))
    daemon = start("--audio", "alsa", "--device", "fake", "--input", "mic", "--buffer", 2048, "--patch",
                   tmp_path / "through.json")
    daemon.client.do("/note/on", 30, 127)
    daemon.client.let_play(1)
    samples = output.listen(2)
    assert max(samples) > 0.02 and breaks(samples, 48000) == 0
    assert frequency(samples, 48000) == pytest.approx(440, rel=0.006)
    assert daemon.client.status()["xruns"] == 0
    assert statistics.median(map(int, output.log())) > 1.8 * 2048


def test_an_input_that_comes_late_and_is_unplugged_leaves_the_output_alone(card, play):
    output, mic = card(), card("mic")
    mic.present.unlink()
    daemon = play("--device", "fake", "--input", "mic")
    daemon.logged("no input.*cannot open 'mic': its card or device is not there")
    mic.present.touch()
    daemon.logged("input 'mic' at 48000 Hz")
    mic.present.unlink()
    expect_sine(output)
    daemon.logged("the input 'mic' has stopped")
    mic.present.touch()
    until(lambda: daemon.log.count("input 'mic' at 48000 Hz") == 2, "the input to come back")
    assert daemon.log.count("alsa device 'fake' at") == 1


def test_a_card_that_is_defined_late_unplugged_and_plugged_in_again(card, start, sine):
    daemon = start("--audio", "alsa", "--device", "fake", "--patch", sine)
    daemon.logged("no card or ALSA device is called 'fake'")
    daemon.client.do("/note/on", 69, 127)
    fake = card()
    for _ in range(2):
        fake.present.touch()
        until(lambda: daemon.client.status()["audio"] == "alsa", "the card to be opened")
        expect_sine(fake)
        fake.present.unlink()
        until(lambda: daemon.client.status()["audio"] == "null", "the card to be dropped")


@pytest.mark.parametrize("device, text, cause", [
    ("plughw:31,0", "", "cannot open 'plughw:31,0': its card or device is not there"),
    ("Scarlett", "", "no card or ALSA device is called 'Scarlett'"),
    ("fake", "", "cannot open 'fake': it has no sample format that ALSA can convert to"),
    ("fake", "pcm.broken {", "ALSA's configuration cannot be read")])
def test_an_error_gives_the_cause(card, tmp_path, device, text, cause):
    card(format="DSD_U8")
    define(tmp_path, text)
    assert cause in rumore("doctor", "--audio", "alsa", "--device", device, "--osc-port", 0, "--http-port", 0,
                           status=1).stdout


def test_the_user_s_default_is_listed(card):
    card("default", format="IEC958_SUBFRAME_LE", channels=8, rate=44100)
    first = [each for each in json.loads(rumore("devices", "--json").stdout)["audio"] if each["system"] == "alsa"][0]
    assert first.items() >= {"alsa_name": "default", "outputs": 8, "rate": 44100, "default": True}.items()


@pytest.mark.parametrize("channels, asked, got", [(8, 4, 4), (8, 2, 2), (4, 3, 2), (2, 2, 1)])
def test_outputs_are_as_many_as_the_card_has(card, play, channels, asked, got):
    fake = card(channels=channels, or_channels=2, format="S24_LE")
    daemon = play("--device", "fake", "--outputs", asked)
    expect_sine(fake, channel=1)
    assert (f"only {got} of the {asked} stereo outputs" in daemon.log) == (got < asked)


@pytest.mark.parametrize("output, sounding", [(3, [4, 5]), (4, [0, 1])])
def test_a_part_leaves_by_its_pair_or_else_by_the_first(card, play, output, sounding):
    fake = card(channels=6, format="S32_LE")
    daemon = play("--device", "fake", "--outputs", 4)
    daemon.client.do("/setup/output", output)
    daemon.client.let_play(0.2)
    assert [channel for channel in range(6) if max(fake.listen(0.01, channel)) > 0.001] == sounding
    expect_sine(fake, channel=sounding[1])


def test_the_audio_thread_s_code_is_resident_though_memory_cannot_be_locked(card, start):
    card()
    daemon = start("--audio", "alsa", "--device", "fake", prefix=["unshare", "-r", "prlimit", "--memlock=0"])
    until(lambda: daemon.client.status()["audio"] == "alsa", "the card to be opened")
    assert not daemon.client.status()["locked"]
    mapping = r" r... .*/(rumore|libm|libc|libasound|librtaudio)(?:\.so\S*)?\nSize: +(\d+)(?s:.*?)Rss: +(\d+)"
    with open(f"/proc/{daemon.process.pid}/smaps") as file:
        mappings = re.findall(mapping, file.read())
    assert len({name for name, _, _ in mappings}) == 5
    assert [each for each in mappings if each[1] != each[2]] == []
