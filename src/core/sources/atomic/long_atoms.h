#pragma once

#include "core/sources/atomic/atom.h"
#include "core/sources/atomic/controls.h"
#include "core/sources/atomic/memory.h"

RUMORE_KERNEL_BEGIN

/// The atoms of one voice that are sounding or waiting to, packed at the front of its pages.
class LongAtoms {
public:
    explicit LongAtoms(atomic::Memory& memory) : pages_(memory.atoms) {}

    /// One atom in each lane, in its stored form.
    using Fields = std::array<Vec, atomic::kAtomFields>;
    static Fields fields_of(const atomic::BasicAtom<Vec>& atoms);

    /// Adds the atom in one lane, or returns false if the pool is full.
    HWY_INLINE bool add(const Fields& atoms, int lane) {
        if (count_ == pages_.size() * kPage && !pages_.grow()) return false;
        auto& page = pages_[count_ / kPage].fields;
        const int slot = count_++ % kPage;
#pragma GCC unroll 9
        for (int field = 0; field < atomic::kAtomFields; ++field) page[field][slot] = atoms[field][lane];
        const float inverse_sigma = atoms[atomic::kInverseSigma][lane];
        if (inverse_sigma > 1 / kWideSigma) {
            narrow_until_ = std::max(narrow_until_, atomic::kExtent / inverse_sigma - atoms[atomic::kAge][lane]);
        }
        return true;
    }

    void render(int sides, int lane, AtomicRows& rows);

    [[nodiscard]] bool empty() const { return count_ == 0; }

    void release() {
        count_ = 0;
        narrow_until_ = -1;
        pages_.shrink(0);
    }

private:
    static constexpr int kPage = atomic::AtomPage::kSize;
    /// From this sigma up, in frames, a parabola's error is about the level at which an atom is cut.
    static constexpr float kWideSigma = 192;

    /// Returns how many of the atoms held have ended.
    template <int Sides, class Window>
    int add_to_rows(int lane, AtomicRows& rows);
    void remove_ended();

    int count_ = 0;
    float narrow_until_ = -1;  ///< When the last atom that is not wide ends.
    PageList<atomic::AtomPage, atomic::Memory::kMinAtomCapacity / kPage> pages_;
};

RUMORE_KERNEL_END
