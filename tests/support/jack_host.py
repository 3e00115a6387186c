"""The other programs on a JACK server: a DAW, sound cards and keyboards. servers.Host runs this, since a process
belongs to one server and one libjack. Each line of input is a call, and gets a line in answer."""
import collections
import json
import sys
import time

import jack


def wait(condition, what):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.002)


class Daw:
    """Two clients, one before rumore in the graph and one after, so that a take is measured within each cycle."""

    def __init__(self):
        self.player = jack.Client("daw", no_start_server=True)
        self.recorder = jack.Client("tape", no_start_server=True)
        self.midi = self.player.midi_outports.register("midi")
        self.audio = self.player.outports.register("audio")
        self.devices, self.last = {}, None
        self.cycles, self.freewheeling = 0, False
        self.armed = self.current = None
        self.player.set_process_callback(self.on_play)
        self.recorder.set_process_callback(self.on_record)
        self.recorder.set_freewheel_callback(lambda on: setattr(self, "freewheeling", on))
        self.player.activate()
        self.recorder.activate()

    def on_play(self, frames):
        self.midi.clear_buffer()
        audio = self.audio.get_buffer()
        audio[:] = bytes(4 * frames)
        take = self.current = self.armed
        if take:
            while take.events and take.events[0][0] < take.played + frames:
                frame, event = take.events.popleft()
                self.midi.write_midi_event(frame - take.played, bytes.fromhex(event))
            piece = take.source[4 * take.played:4 * (take.played + frames)]
            audio[:len(piece)] = piece
            if take.roll and take.played == 0:
                self.player.transport_start()
            if take.rolled_at is None and self.player.transport_state == jack.ROLLING:
                take.rolled_at = take.played
            take.played += frames

    def on_record(self, _frames):
        self.cycles += 1
        if take := self.current:
            for track, port in zip(take.tracks, self.recorder.inports):
                track += port.get_buffer()[:]
            if take.played >= take.frames:
                self.armed = self.current = None

    def listen(self, *ports):
        for port in ports:
            self.connect(port, self.recorder.inports.register(f"in{len(self.recorder.inports) + 1}").name)

    def take(self, file, frames, events, source, freewheel, roll):
        take = Take(frames, events, source, len(self.recorder.inports), roll)
        if freewheel:
            self.freewheel(True)
        self.armed, self.last = take, take
        wait(lambda: self.armed is None, "the end of the take")
        if roll:
            self.player.transport_stop()
        if freewheel:
            self.freewheel(False)
        with open(file, "wb") as output:
            output.writelines(track[:4 * frames] for track in take.tracks)
        return len(take.tracks)

    def rolled_at(self):
        """The frame of the last take on which the transport began to roll."""
        return self.last.rolled_at

    def locate(self, frame):
        self.player.transport_frame = frame
        self.let_run(4)

    def keep_time(self, beats_a_bar, beat_type, quarters_a_minute):
        @self.player.set_timebase_callback
        def timebase(_state, _frames, position, _moved):
            position.valid = jack.POSITION_BBT
            position.beats_per_bar, position.beat_type, position.ticks_per_beat = beats_a_bar, beat_type, 1920
            position.beats_per_minute = quarters_a_minute * beat_type / 4
            ticks = int(1920 * position.frame * position.beats_per_minute / 60 / position.frame_rate)
            beats, position.tick = divmod(ticks, 1920)
            position.bar, position.beat = beats // beats_a_bar + 1, beats % beats_a_bar + 1

    def freewheel(self, on):
        """PipeWire moves the clients to another driver, and may lose a cycle on the way."""
        self.player.set_freewheel(on)
        wait(lambda: self.freewheeling == on, "the server to change its pace")
        self.let_run(20 if on else 0)

    def connect(self, source, destination):
        """It returns once the server runs the new graph."""
        # PipeWire tells each client of a new port in its own time.
        wait(lambda: self.has_ports(source, destination), f"the ports {source} and {destination}")
        self.player.connect(source, destination)
        self.let_run(4)

    def let_run(self, cycles):
        began = self.cycles
        wait(lambda: self.cycles > began + cycles, "the server to run")

    def has_ports(self, *names):
        try:
            return bool([self.player.get_port_by_name(name) for name in names])
        except jack.JackError:
            return False

    def disconnect(self, source, destination):
        self.player.disconnect(source, destination)

    def peers(self, port):
        return sorted(peer.name for peer in self.player.get_all_connections(port)) if self.has_ports(port) else None

    def plug(self, name, speakers=0, microphones=0, key=None):
        """A device with physical ports. Once connected it strikes `key` for a few cycles, and then holds it."""
        device = self.devices[name] = jack.Client(name, no_start_server=True)
        for number in range(speakers):
            device.inports.register(f"playback (#{number + 1})", is_physical=True)
        for number in range(microphones):
            device.outports.register(f"capture [{number + 1}]", is_physical=True)
        if key is not None:
            port, connected = device.midi_outports.register("keys (1)", is_physical=True), collections.deque([0] * 6, 6)

            @device.set_process_callback
            def process(_frames):
                port.clear_buffer()
                connected.append(port.number_of_connections)
                if connected[-1] and not all(connected):
                    port.write_midi_event(0, bytes([0x80, key, 0]))
                    port.write_midi_event(0, bytes([0x90, key, 127]))
        device.activate()

    def plug_surface(self, name, echo):
        """A controller with motor faders. With `echo` it sends back all that it is sent."""
        device = self.devices[name] = jack.Client(name, no_start_server=True)
        lights = device.midi_inports.register("lights", is_physical=True)
        knobs = device.midi_outports.register("knobs", is_physical=True)
        self.shown, self.moves = [], collections.deque()

        @device.set_process_callback
        def process(_frames):
            knobs.clear_buffer()
            for _, event in lights.incoming_midi_events():
                self.shown.append(list(bytes(event)))
                if echo:
                    knobs.write_midi_event(0, bytes(event))
            while self.moves:
                knobs.write_midi_event(0, self.moves.popleft())
        device.activate()

    def move(self, *messages):
        self.moves.extend(map(bytes, messages))

    def surface_was_sent(self):
        return list(self.shown)

    def plug_program(self, name):
        """A MIDI source that is not physical."""
        device = self.devices[name] = jack.Client(name, no_start_server=True)
        port = device.midi_outports.register("out")
        device.set_process_callback(lambda _frames: port.clear_buffer())  # or a server in sync would wait for it
        device.activate()

    def unplug(self, name):
        self.devices.pop(name).close()


class Take:
    def __init__(self, frames, events, source, tracks, roll):
        self.frames, self.played, self.rolled_at = frames, 0, None
        self.roll = roll
        self.events = collections.deque(sorted(events, key=lambda event: event[0]))
        self.source = bytes.fromhex(source)
        self.tracks = [bytearray() for _ in range(tracks)]


if __name__ == "__main__":
    daw = Daw()
    for line in sys.stdin:
        name, arguments, options = json.loads(line)
        try:
            print(json.dumps({"result": getattr(daw, name)(*arguments, **options)}), flush=True)
        except (jack.JackError, AssertionError) as error:
            print(json.dumps({"error": str(error)}), flush=True)
