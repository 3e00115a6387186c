#pragma once

#include "io/layout/controls.h"

namespace rumore::layout {

inline constexpr int kHeaderHeight = 56;
/// Under the header and the tabs.
inline constexpr Box kPage{0, 0, kWidth, kHeight - kHeaderHeight - kTabBar};

Page play_page();
/// One for each source, then the filters and envelopes, then the effects.
std::vector<Page> sound_pages();
Page mix_page();

/// Puts low keys along the foot of a page, to hear an edit by. Returns the room above them.
Box add_low_keys(Page& page);

}  // namespace rumore::layout
