// SuperCollider: a random line, sent with time tags so that it keeps strict time.
(
var rumore = NetAddr("127.0.0.1", 9030);
rumore.sendMsg("/patch/load", "pulsar/db2-clav");
fork {
    32.do {
        rumore.sendBundle(0.05, ["/note/play", [48, 51, 55, 58, 60].choose, rrand(60, 120), 0.1]);
        0.125.wait;
    };
};
)
