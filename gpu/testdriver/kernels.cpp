// The kernels' own source, compiled for the host. This supplies what platform.cuh
// takes from the card.
#include <cmath>
#include <cstring>
#include <utility>

#include "grid.h"

#define SCLDPC_HOST
#define DEVICE inline
#define KERNEL(threads) static
#define EDGE_LOOP(kind)
#define barrier() meet(false, __COUNTER__ + 1)
#define blockAny(vote) meet(vote, __COUNTER__ + 1)

// A fiber is never interrupted, so this is atomic.
template <class T>
static T atomicIncrease(T *p, T by) { return std::exchange(*p, *p + by); }

static float add(float a, float b) { return a + b; }
static float sub(float a, float b) { return a - b; }
static float mul(float a, float b) { return a * b; }
static float fused(float a, float b, float c) { return __builtin_fmaf(a, b, c); }
static float quotient(float a, float b) { return a / b; }
static float root(float a) { return std::sqrt(a); }
static unsigned topBits(unsigned bytes) { return (bytes >> 7 & 0x01010101) * 0xFF; }
static unsigned choose(unsigned mask, unsigned yes, unsigned no) { return (yes & mask) | (no & ~mask); }

#include "../../kernels/cuda/kernels.cu"

template <class... Parameters, size_t... I>
static void spread(void (*kernel)(Parameters...), const uint64_t *arguments, std::index_sequence<I...>) {
  kernel(reinterpret<Parameters>(arguments[I])...);
}

template <class... Parameters>
static Kernel describe(const char *name, void (*kernel)(Parameters...)) {
  return {name, {sizeof(Parameters)...}, {std::is_pointer_v<Parameters>...}, MAX_THREADS,
          [=](const uint64_t *arguments) { spread(kernel, arguments, std::index_sequence_for<Parameters...>()); }};
}

const std::vector<Kernel> &hostKernels() {
#define DESCRIBE(name, ...) describe(#name, name),
  static const std::vector<Kernel> all = {ENTRIES(DESCRIBE)};
  return all;
}
