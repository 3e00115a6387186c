"""The cross-built .deb, from the build that ARM64_BUILD names. Its program runs under an emulator."""
import os
import re
import subprocess

import soundfile

from program import ROOT

BUILD = ROOT / os.environ.get("ARM64_BUILD", "build/arm64")


def run(*command, **options):
    return subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True, check=True, **options).stdout


def test_the_package_is_for_a_pi_and_its_program_plays(tmp_path):
    run("cpack", "-G", "DEB", "-B", tmp_path, cwd=BUILD)
    (package, ) = tmp_path.glob("rumore_*_arm64.deb")
    assert run("dpkg-deb", "-f", package, "Architecture") == "arm64\n"
    depends = run("dpkg-deb", "-f", package, "Depends")
    for name in ("adduser", "libc6", "libstdc++6", "libasound2", "librtaudio", "librtmidi", "liblo7", "libsndfile1",
                 "libhwy", "libjack", "libspdlog", "libfmt"):
        assert re.search(rf"(^|, ){re.escape(name)}", depends), name

    run("dpkg-deb", "-x", package, tmp_path / "root")
    assert (tmp_path / "root/etc/rumore/rumore.json").exists()
    assert (tmp_path / "root/usr/lib/systemd/system/rumore.service").exists()
    # The workarounds for ALSA and Pulse act only if the program exports them.
    exported = run("aarch64-linux-gnu-nm", "-D", "--defined-only", tmp_path / "root/usr/bin/rumore").split()
    assert {"snd_pcm_open", "snd_ctl_open", "snd_card_next", "pa_proplist_gets", "pa_context_get_server_info",
            "pa_stream_connect_playback"} <= set(exported)
    program = ["qemu-aarch64", "-cpu", "cortex-a72", "-L", ROOT / "build/arm64-root", tmp_path / "root/usr/bin/rumore"]
    assert "neon" in run(*program, "--version")
    run(*program, "render", "-", "-o", tmp_path / "out.wav", "--duration", 0.3, input="0 /note/on 60 100")
    assert 0.01 < abs(soundfile.read(tmp_path / "out.wav")[0]).max() <= 1
