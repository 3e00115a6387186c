"""Opens a cloud from unison to a chord, with time tags. Usage: sweep.py [PORT]. It needs python3-liblo."""
import sys

try:
    import liblo
except ImportError:  # its name from Debian 13 on
    import pyliblo3 as liblo

daemon = liblo.Address("127.0.0.1", int(sys.argv[1]) if len(sys.argv) > 1 else 9030)
liblo.send(daemon, "/patch/load", "cloud/slow-glass")
start = liblo.time() + 0.1
liblo.send(daemon, liblo.Bundle(start, liblo.Message("/note/play", 57, 100, 3)))
for step in range(101):
    liblo.send(daemon, liblo.Bundle(start + step / 50, liblo.Message("/cloud/spread", step / 100)))
