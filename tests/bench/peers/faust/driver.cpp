// Offline host for one generated Faust class (mydsp, from voice.h).
// usage: driver SECONDS OUT.f32|- COPIES NOTE...
// Each note gets COPIES instances. Controls: freq, gate, id, and time, which is
// set once per block so that the DSP can derive control-rate modulation from it.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

struct dsp {};
struct Meta {
    void declare(const char*, const char*) {}
};
struct UI {
    float unused = 0, *freq = &unused, *gate = &unused, *id = &unused, *time = &unused;
    void openVerticalBox(const char*) {}
    void closeBox() {}
    void addNumEntry(const char* name, float* zone, float, float, float, float) {
        if (!strcmp(name, "freq")) freq = zone;
        if (!strcmp(name, "gate")) gate = zone;
        if (!strcmp(name, "id")) id = zone;
        if (!strcmp(name, "time")) time = zone;
    }
};
#include "voice.h"

constexpr int kRate = 48000, kBlock = 64;
struct Voice {
    mydsp dsp;
    UI ui;
};

int main(int argc, char** argv) {
    if (argc < 5) return 2;
#ifdef __SSE__
    _mm_setcsr(_mm_getcsr() | 0x8040);  // flush denormals, as Faust's own hosts do
#endif
    const long blocks = std::lround(atof(argv[1]) * kRate / kBlock);
    FILE* file = nullptr;
    if (strcmp(argv[2], "-") && !(file = fopen(argv[2], "wb"))) return 1;
    const int copies = atoi(argv[3]);
    std::vector<Voice> voices((argc - 4) * copies);
    mydsp::classInit(kRate);
    for (size_t i = 0; i < voices.size(); i++) {
        Voice& v = voices[i];
        v.dsp.instanceInit(kRate);
        v.dsp.buildUserInterface(&v.ui);
        *v.ui.freq = 440 * std::exp2((atof(argv[4 + i / copies]) - 69) / 12);
        *v.ui.gate = 1;
        *v.ui.id = i;
    }
    alignas(64) float mono[kBlock], left[kBlock], right[kBlock], frames[2 * kBlock];
    float* outputs[] = {mono};
    for (long b = 0; b < blocks; b++) {
        for (int i = 0; i < kBlock; i++) left[i] = right[i] = 0;
        for (Voice& v : voices) {
            *v.ui.time = float(b) * kBlock / kRate;
            v.dsp.compute(kBlock, nullptr, outputs);
            for (int i = 0; i < kBlock; i++) left[i] += mono[i], right[i] += mono[i];
        }
        for (int i = 0; i < kBlock; i++) frames[2 * i] = left[i], frames[2 * i + 1] = right[i];
        asm volatile("" : : "r"(frames) : "memory");  // keep the work when nothing is written
        if (file) fwrite(frames, sizeof frames, 1, file);
    }
    return file ? fclose(file) : 0;
}
