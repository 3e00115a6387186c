"""The .deb and `cmake --install`, from the release build. Installing the package needs root."""
import json
import os
import subprocess

import pytest

from program import ROOT

BUILD = ROOT / "build/release"


def run(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_the_installed_program_and_library_work_away_from_the_source(tmp_path):
    run("cmake", "--install", BUILD, "--prefix", tmp_path / "prefix")
    unit = tmp_path / "prefix/lib/systemd/user/rumore.service"
    assert f"ExecStart={tmp_path}/prefix/bin/rumore run" in unit.read_text()
    # In a mount namespace of its own, an empty folder hides the checkout.
    hidden = ["unshare", "-rm", "sh", "-c", f'mount -t tmpfs none "{ROOT}" && exec "$@"', "sh"]
    run(*hidden, "prefix/bin/rumore", "render", "-", "-o", "out.wav", "--patch", "wind/flute",
        input="0 /note/play 60 100 1", cwd=tmp_path)
    assert (tmp_path / "out.wav").stat().st_size > 48000 * 8
    run("cmake", "-S", ROOT / "docs/examples/library", "-B", tmp_path / "user", "-G", "Ninja",
        f"-DCMAKE_PREFIX_PATH={tmp_path}/prefix")
    run("cmake", "--build", tmp_path / "user")
    assert 0.1 < float(run(tmp_path / "user/chord").split()[-1]) <= 1
    assert json.loads(run(tmp_path / "user/patch_json"))["reverb"] == {"mix": 0.25}
    assert 196 <= int(run(tmp_path / "user/midi_bytes").split()[-1]) <= 198
    assert [float(peak) > 0 for peak in run(tmp_path / "user/planar_outputs").split()] == [False, False, True, True]


@pytest.mark.skipif(os.geteuid() != 0, reason="needs root")
def test_the_package_installs_without_starting_and_leaves_patches_behind(tmp_path):
    run("cpack", "-G", "DEB", "-B", tmp_path, cwd=BUILD)
    (package, ) = tmp_path.glob("*.deb")
    assert all(name in run("dpkg-deb", "-f", package, "Depends")
               for name in ("librtaudio", "librtmidi", "liblo7", "libsndfile1", "libhwy"))
    # The system is overlaid, so that nothing of the installation outlives the test.
    overlay = "".join(
        f"mkdir {name} {name}.work\n"
        f"mount -t overlay none -o lowerdir=/{name},upperdir=$PWD/{name},workdir=$PWD/{name}.work /{name}\n"
        for name in ("etc", "usr", "var"))
    said = run(
        "unshare", "-mn", "sh", "-ec", f"""mkdir layers; mount -t tmpfs none layers; cd layers; mount -t tmpfs none /run
        {overlay}
        dpkg --path-include='/usr/share/*' -i {package}
        id -nG rumore | grep -q audio
        dpkg-query -W -f '${{Conffiles}}' rumore | grep -q /etc/rumore/rumore.json
        /usr/bin/rumore check /etc/rumore/rumore.json
        test -s /usr/share/man/man1/rumore.1 -a -s /usr/share/bash-completion/completions/rumore
        grep -q '^ExecStart=/usr/bin/rumore run' /usr/lib/systemd/system/rumore.service
        test ! -e /etc/systemd/system/multi-user.target.wants/rumore.service
        mkdir -p /var/lib/rumore/patches; echo kept >/var/lib/rumore/patches/mine.json
        dpkg --purge rumore
        test ! -e /usr/bin/rumore
        cat /var/lib/rumore/patches/mine.json""", cwd=tmp_path)
    assert said.endswith("kept\n")
