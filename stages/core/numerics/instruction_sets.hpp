#pragma once

// The instruction sets that this folder's kernels leave out: those whose vectors have no size at compile time, and
// so cannot be held in arrays, and SSSE3, which has nothing to offer them that SSE4 lacks.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3)
