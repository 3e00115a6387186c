#pragma once

#include "sources/atomic/atom.h"
#include "sources/atomic/controls.h"
#include "sources/atomic/memory.h"

RUMORE_KERNEL_BEGIN

/// The atoms of one voice that are sounding or waiting to, packed at the front of its pages.
class LongAtoms {
public:
    explicit LongAtoms(atomic::Memory& memory) : pages_(memory.atoms) {}

    /// False if the pool is full.
    HWY_INLINE bool add(const atomic::Atom& atom) {
        if (count_ == pages_.size() * kPage && !pages_.grow()) return false;
        atomic::AtomPage& page = pages_[count_ / kPage];
        const int slot = count_++ % kPage;
        const float age = -1 - atom.centre;
        const float phase = atom.phase + atom.speed * age;
        page.phase[slot] = phase - first(round(phase));
        page.speed[slot] = atom.speed;
        page.amplitude[slot] = atom.amplitude;
        page.pan[slot] = atom.pan;
        page.age[slot] = age;
        page.sharpness[slot] = 1 / atom.sigma;
        if (atom.sigma < kWideSigma) narrow_until_ = std::max(narrow_until_, atom.centre + atomic::kExtent * atom.sigma);
        return true;
    }

    void render(int sides, int lane, AtomicRows& rows);

    void release() {
        count_ = 0;
        narrow_until_ = -1;
        pages_.shrink(0);
    }

private:
    static constexpr int kPage = atomic::AtomPage::kSize;
    /// From this sigma up, in frames, a parabola's error is below the level at which an atom is cut.
    static constexpr float kWideSigma = 192;

    /// Returns how many of the atoms held have ended.
    template <int Sides, class Bell>
    int add_to_rows(int lane, AtomicRows& rows);
    void remove_ended();

    int count_ = 0;
    float narrow_until_ = -1;  ///< When the last atom that is not wide ends.
    PageList<atomic::AtomPage, atomic::Memory::kLeastAtoms / kPage> pages_;
};

RUMORE_KERNEL_END
