"""Files over HTTP, and export and import."""
import http.client
import io
import json
import os
import socket
import wave
import zipfile

import pytest

from daemon import PATIENCE, until
from program import ROOT, rumore

SCALE = b"! fifths\r\nfifths\r\n2\r\n3/2\r\n2/1\r\n"


def sound(level, frames=6000):
    with wave.open(data := io.BytesIO(), "wb") as file:
        file.setparams((1, 2, 48000, 0, "NONE", ""))
        file.writeframes(bytes([0, level] * 50 + [0, 256 - level] * 50) * (frames // 100))
    return data.getvalue()


def grains(file, **more):
    return json.dumps({"format": 2, "atomic": {"level": 0.5, "mode": "grains", "sound": file}} | more).encode()


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in files.items():
            archive.writestr(name, contents)
    return data.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def put_files(folder, files):
    for name, contents in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(contents)


def files_in(folder):
    """All but the state, hidden files included."""
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*")
            if file.is_file() and (file.parent != folder or file.suffix != ".json")}


def trashed(folder):
    return sorted((name.split("/", 2)[2], contents) for name, contents in files_in(folder).items()
                  if name.startswith("trash/"))


@pytest.fixture
def site(start, sine):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    daemon = start("--patch", sine, "--http-port", port)

    def begin(target, method="GET", body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
        connection.request(method, target, body, {name.replace("_", "-"): text for name, text in headers.items()})
        return connection.getresponse()

    def request(*words, **headers):
        response = begin(*words, **headers)
        daemon.headers = response.headers
        return response.status, response.read()

    daemon.begin, daemon.get, daemon.http_port = begin, request, port
    daemon.put = lambda target, body, **headers: request(target, "PUT", body, **headers)
    return daemon


def test_each_kind_goes_up_and_comes_back_and_what_it_replaces_is_in_the_trash(site):
    scene = (ROOT / "tests/system/released/scene-1.json").read_bytes()
    patch = b'// mine\r\n{"cloud": {"spread": 0.25},}'
    for target, contents in [("patches/citt%C3%A0/a%20%22b%22", patch), ("scenes/gig.json", scene),
                             ("tunings/fifths.scl", SCALE), ("tunings/fifths.kbm", b"0\n0\n127\n60\n69\n440\n0\n"),
                             ("sounds/mine/rain", sound(9, 100000))]:
        assert site.put("/files/" + target, contents)[0] == 201
        assert site.get("/files/" + target) == (200, contents)
    assert site.headers["Content-Type"] == "audio/wav" and site.headers.get_filename() == "rain.wav"
    site.get("/files/patches/citt%C3%A0/a%20%22b%22.json")
    assert site.headers.get_filename() == 'a "b".json'
    site.client.do("/patch/load", 'città/a "b"')
    assert site.client.get("/cloud/spread") == 0.25
    assert json.loads(site.get("/files/tunings")[1]) == ["fifths.kbm", "fifths.scl"]
    assert site.get("/files/patches/cloud/first-light")[1] == (ROOT / "patches/cloud/first-light.json").read_bytes()
    status, text = site.get("/files/scenes/gug")
    assert status == 404 and b"no scene called 'gug'" in text

    assert site.put("/files/sounds/mine/rain.wav", sound(7), If_None_Match="*")[0] == 412
    assert site.put("/files/sounds/mine/rain.aiff", iter([sound(7)[:100], sound(7)[100:]]))[0] == 200  # in chunks
    assert site.put("/files/tunings/fifths", SCALE.replace(b"3/2", b"4/3"))[0] == 200
    assert site.get("/files/sounds/mine/rain")[1] == sound(7)
    assert trashed(site.data) == [("sounds/mine/rain.wav", sound(9, 100000)), ("tunings/fifths.scl", SCALE)]
    assert json.loads(site.put("/files/patches/b", grains("absent"))[1])["missing_sounds"] == ["absent"]


def test_a_bad_upload_changes_nothing(site, tmp_path):
    put_files(site.data, {"patches/a.json": b"{}", "sounds/a.wav": sound(1), "recordings/take.wav": sound(2)})
    put_files(tmp_path, {"outside/a.json": b'{"name": "private"}'})
    (site.data / "patches/out").symlink_to(tmp_path / "outside")
    before = files_in(site.data)
    header_only = site.get("/files/sounds/textures/bell")[1][:500]
    for target, body, status, said in [
            ("sounds/a.flac", header_only, 400, "no audio"),
            ("patches/a", b'{"cloud": {"sprad": 1}}', 400, "cloud/spread"), ("patches/a", b"", 400, "empty"),
            ("scenes/new/a", b"{}", 400, "parts"), ("tunings/a.scl", b"a\n2\n3/2\n", 400, "line 3"),
            ("sounds/a.wav", b"RIFF" + bytes(5000), 400, "sound"), ("patches/a", b"{}" + b" " * 2**20, 413, "1 MiB"),
            ("tunings/a", iter([SCALE, b"!" * 2**21]), 413, "1 MiB"), ("recordings/take.wav", sound(3), 405, "only"),
            ("patches/../state", b"{}", 400, "cannot name"), ("patches/%2e%2e%2fa", b"{}", 400, "cannot name"),
            ("patches/a%00b", b"{}", 400, "cannot name"), ("patches/out/a", b"{}", 400, "outside"),
            ("patches/", b"{}", 400, "cannot name"), ("trash/a", b"{}", 404, "KIND")]:
        answer = site.put("/files/" + target, body)
        assert answer[0] == status and said in answer[1].decode(), (target, answer)
    assert [site.get("/files/" + name)[0] for name in ("patches/out/a", "recordings/../state.json")] == [400, 400]
    for foreign in ({"Origin": "http://other.example"}, {"Sec_Fetch_Site": "cross-site"}, {"Host": "other.example"}):
        assert site.put("/files/patches/a", b'{"name": "theirs"}', **foreign)[0] == 403
        assert site.put("/import/b.json", b"{}", **foreign)[0] == site.get("/files/sounds/a", **foreign)[0] == 403
    assert site.get("/import/b.json", "POST", b"{}")[0] == 405

    def announce(size):
        connection = socket.create_connection(("127.0.0.1", site.http_port), PATIENCE)
        connection.sendall(f"PUT /files/sounds/a.wav HTTP/1.1\r\nHost: localhost\r\nContent-Length: {size}\r\n"
                           "Expect: 100-continue\r\n\r\n".encode())
        return connection, int(connection.recv(1000).split()[1])

    assert announce(2**29 + 1)[1] == 413
    connection, status = announce(400000)
    connection.sendall(sound(5, 100000))
    assert status == 100 and len(files_in(site.data)) == len(before) + 1
    connection.close()
    until(lambda: len(os.listdir(site.data / "sounds")) == 1, "the half upload to be removed")
    assert files_in(site.data) == before and not (site.data / "scenes/new").exists()


def test_a_long_recording_is_streamed_while_the_daemon_plays_on(site):
    size = 3 << 30
    put_files(site.data, {"recordings/long.wav": sound(1)})
    with open(site.data / "recordings/long.wav", "r+b") as file:  # the rest is a hole, which takes no room
        file.seek(size - 3)
        file.write(b"end")
    memory = site.own_memory()
    download = site.begin("/files/recordings/long")
    assert download.length == size and download.read(len(sound(1))) == sound(1)
    for _ in range(64):
        download.read(2**20)
    # This reader now stalls.
    site.client.do("/note/on", 60, 100)
    site.client.voices(1)
    assert site.put("/files/sounds/long.wav", sound(1, 16 << 20))[0] == 201
    if "RUMORE" not in os.environ:  # a sanitizer holds freed memory back
        assert site.own_memory() < memory + 12
    assert site.get("/files/recordings/long.wav", Range="bytes=-3") == (206, b"end")
    assert site.headers["Content-Range"] == f"bytes {size - 3}-{size - 1}/{size}"
    assert site.get("/files/recordings/long.wav", Range="bytes=0-3") == (206, b"RIFF")
    assert site.get("/files/recordings/long.wav", Range=f"bytes={size}-")[0] == 416
    assert site.get("/files/recordings/long.wav", "HEAD") == (200, b"")
    assert site.headers["Content-Length"] == str(size)


def test_an_exported_kit_sounds_the_same_in_another_data_folder(tmp_path, render):
    home, away = tmp_path / "home-data", tmp_path / "away"
    kit = {"format": 2, "zone": [{"patch": "part"}, {"patch": json.loads(grains("recordings/take"))}]}
    put_files(home, {"patches/mine/kit.json": json.dumps(kit).encode(), "patches/part.json": grains("città/rain"),
                     "sounds/città/rain.WAV": sound(40), "recordings/take.wav": sound(20),
                     "sounds/unused.wav": sound(1), "patches/lost.json": grains("absent")})
    rumore("export", "mine/kit", "--data-dir", home, cwd=tmp_path)
    archive = tmp_path / "kit.zip"
    assert set(unzipped(archive.read_bytes())) == {
        "patches/mine/kit.json", "sounds/città/rain.wav", "sounds/recordings/take.wav"}
    assert "there already" in rumore("export", "mine/kit", "--data-dir", home, cwd=tmp_path, status=1).stderr
    assert "'absent'" in rumore("export", "lost", "--data-dir", home, cwd=tmp_path, status=1).stderr
    assert not (tmp_path / "lost.zip").exists()
    expected = render("mine/kit", seconds=0.2, data_dir=home)
    assert abs(expected).max() > 0.001

    def outcomes(*flags):
        report = json.loads(rumore("import", archive, "--json", "--data-dir", away, *flags).stdout)
        return {file["name"]: file["outcome"] for file in report["files"]}

    assert set(outcomes().values()) == {"added"} and set(outcomes().values()) == {"unchanged"}
    assert (render("mine/kit", seconds=0.2, data_dir=away) == expected).all()

    put_files(away, {"sounds/città/rain.wav": sound(3)})
    before = files_in(away)
    assert "different sound 'città/rain'" in rumore("import", archive, "--data-dir", away, status=1).stderr
    assert files_in(away) == before
    assert outcomes("--keep-both") == {
        "città/rain-2": "renamed", "recordings/take": "unchanged", "mine/kit-2": "renamed"}
    assert set(outcomes("--keep-both").values()) == {"unchanged"} and files_in(away).items() > before.items()
    assert (render("mine/kit-2", seconds=0.2, data_dir=away) == expected).all()
    assert outcomes("--replace")["città/rain"] == "replaced"
    assert trashed(away) == [("sounds/città/rain.wav", sound(3))]


def test_export_and_import_over_http(site):
    put_files(site.data, {"patches/pad.json": grains("rain"), "sounds/rain.wav": sound(9)})
    site.client.do("/part/2/patch/load", "pad")
    site.client.do("/scene/save", "gig")
    status, archive = site.get("/export/scenes/gig")
    assert status == 200 and site.headers.get_filename() == "gig.zip"
    before = files_in(site.data)
    assert unzipped(archive) == {name: before[name] for name in ("scenes/gig.json", "sounds/rain.wav")}
    assert site.get("/export/patches/absent")[0] == 404

    stored = site.get("/export/patches/pad")[1]
    middle = stored.index(sound(9)) + 1000
    good = {"sounds/new.wav": sound(1)}
    for body, status, said in [
            (zipped(good | {"patches/pad.json": grains("new")}), 409, "different patch 'pad'"),
            (zipped(good | {"patches/b.json": b"{]"}), 400, "patches/b.json"),
            (zipped(good | {"patches/../../b.json": b"{}"}), 400, "cannot name"),
            (zipped(good | {"sounds/new.flac": sound(2)}), 400, "two files"),
            (zipped(good | {"tunings/b.scl": bytes(2**21)}), 413, "1 MiB"),
            (zipped({f"{number}.txt": "" for number in range(501)}), 413, "500 files"),
            (zipped({"photo.jpg": b""}), 400, "nothing in a folder"), (archive[:-40], 400, "cut short"),
            (stored[:middle] + b"\x55" + stored[middle + 1:], 400, "damaged"), (b"hello", 400, "not a ZIP")]:
        answer = site.put("/import", body)
        assert answer[0] == status and said in answer[1].decode(), answer
        assert files_in(site.data) == before

    def imported(target, body):
        report = json.loads(site.put(target, body)[1])
        return [(file["path"], file["outcome"]) for file in report["files"]], report["skipped"]

    repacked = {"pad/": "", "__MACOSX/pad/patches/._pad.json": "x", "pad/.DS_Store": "x", "pad/read me.txt": "x",
                "pad\\patches\\pad.json": grains("rain", name="Other")}
    assert imported("/import?existing=keep-both", zipped(repacked)) == (
        [("patches/pad-2.json", "renamed")], ["pad/read me.txt"])
    assert imported("/import/pad.json", b"// a note\n" + grains("rain")) == ([("patches/pad.json", "unchanged")], [])
    assert imported("/import/encore.json", before["scenes/gig.json"]) == ([("scenes/encore.json", "added")], [])
    assert imported("/import/pad.json?existing=replace", b"{}") == ([("patches/pad.json", "replaced")], [])
    assert trashed(site.data) == [("patches/pad.json", grains("rain"))]
