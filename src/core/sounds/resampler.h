#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace rumore {

/// Converts a sound to another rate a piece at a time, with no delay. It is flat to 0.42 of the lower rate, and what
/// would alias is 90 dB down. It allocates, so it is for loaders.
class Resampler {
public:
    Resampler(int from, int to);

    /// How many frames come of so many.
    [[nodiscard]] std::size_t length_for(std::size_t frames) const { return (frames * to_ + from_ - 1) / from_; }

    /// These append to `output`. Call `finish` once, after the last piece.
    void add(std::span<const float> piece, std::vector<float>& output);
    void finish(std::vector<float>& output);

private:
    void convert(std::vector<float>& output);

    std::size_t from_;
    std::size_t to_;
    std::size_t taps_;
    std::size_t phases_;
    std::vector<float> kernels_;  ///< A row of `taps_` for each phase, and one more.
    std::vector<float> window_;   ///< The input that is still needed, after the silence that comes before it.
    std::size_t dropped_ = 0;     ///< Frames that have left the window.
    std::size_t taken_ = 0;
    std::size_t made_ = 0;
};

}  // namespace rumore
