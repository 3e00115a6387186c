// A preallocated pool of fixed-size pages, which voices take and return on the audio thread.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace rumore {

template <class Page>
class Pool {
public:
    /// At most 65,535.
    explicit Pool(std::size_t pages) : pages_(pages), free_(pages), free_count_(pages) {
        std::iota(free_.rbegin(), free_.rend(), std::uint16_t{0});
    }

    [[nodiscard]] std::size_t available() const { return free_count_; }
    /// One must be available. It holds what its last user left.
    std::uint16_t take() { return free_[--free_count_]; }
    void give_back(std::uint16_t page) { free_[free_count_++] = page; }
    Page& operator[](std::uint16_t page) { return pages_[page]; }

private:
    std::vector<Page> pages_;
    std::vector<std::uint16_t> free_;
    std::size_t free_count_;
};

/// The pages that one voice holds. Its owner must `shrink` it to 0 when the voice ends.
template <class Page, int Most>
class PageList {
public:
    explicit PageList(Pool<Page>& pool) : pool_(&pool) {}

    [[nodiscard]] int size() const { return size_; }
    /// How many more it could have.
    [[nodiscard]] int room() const { return std::min(Most - size_, static_cast<int>(pool_->available())); }
    Page& operator[](int index) const { return (*pool_)[pages_[index]]; }

    bool grow() {
        if (room() == 0) return false;
        pages_[size_++] = pool_->take();
        return true;
    }

    void shrink(int size) {
        while (size_ > size) pool_->give_back(pages_[--size_]);
    }

private:
    Pool<Page>* pool_;
    int size_ = 0;
    std::array<std::uint16_t, Most> pages_{};
};

}  // namespace rumore
