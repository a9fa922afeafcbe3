// QAM and fading. These follow kernels/internal/sample/link.go; plan.Link has the formulas.
#pragma once
#include "random.cuh"

constexpr u32 MOST_AXIS_BITS = 4, FIRST_LEVEL_BLOCK = 1u << 31;

// axisLLRs returns the LLR of each bit of an axis, with the bits that were sent taken off.
DEVICE Vector<float, MOST_AXIS_BITS> axisLLRs(u32 bits, u32 sent, float spacing, float noise) {
  if (bits == 1) return {mul(spacing, add(spacing, noise))};
  const float mostCost = 80;
  Vector<float, MOST_AXIS_BITS> zeros = {}, ones = {};
#pragma unroll 1
  for (u32 level = 0; level < 1u << bits; level++) {
    const float u = mul(float(int(sent - level)), spacing);
    const float likelihood = expNeg(lesser(mul(u, add(u, noise)), mostCost));
#pragma unroll
    for (u32 bit = 0; bit < MOST_AXIS_BITS; bit++) {
      const bool one = (level ^ level >> 1) >> bit & 1;
      zeros[bit] = add(zeros[bit], one ? 0.0f : likelihood);
      ones[bit] = add(ones[bit], one ? likelihood : 0.0f);
    }
  }
  return each<MOST_AXIS_BITS>([&](u32 bit) { return bit < bits ? withSign(logRatio(zeros[bit], ones[bit]), (sent ^ sent >> 1) << (31 - bit)) : 0.0f; });
}

// drawLink has the block's threads call put(bit, value) for each bit that is sent. A pair of
// normal values serves two symbols, so a thread takes both.
template <class Value, class Put>
DEVICE void drawLink(const Plan &plan, u64 frame, Put put) {
  const Link &link = *(const Link *)plan.source.data();
  const u32 *order = (const u32 *)(&link + 1);
  const u32 pairs = link.plane / 2, bits = link.axisBits;
#pragma unroll 1
  for (u32 pair = threadIdx.x; pair < pairs; pair += blockDim.x) {  // clang would not inline so long a lambda
    Pair spacings = {link.spacing, link.spacing};
    if (link.fading) {
      Pair powers = {};
#pragma unroll 1
      for (u32 plane = link.axes; plane < link.axes + 2; plane++) {
        const Pair gains = normalPair(plan, frame, plane * pairs + pair);
        powers = {add(powers.x, mul(gains.x, gains.x)), add(powers.y, mul(gains.y, gains.y))};
      }
      const float scale = mul(link.spacing, 0.5f);
      spacings = {mul(root(powers.x), scale), mul(root(powers.y), scale)};
    }
#pragma unroll 1
    for (u32 axis = 0; axis < link.axes; axis++) {
      const Pair noise = normalPair(plan, frame, axis * pairs + pair);
#pragma unroll 1
      for (u32 second = 0; second < 2; second++) {
        const u32 symbol = firstOfPair(pair) + second * PAIR_RUN, place = (symbol * link.axes + axis) * bits;
        u32 sent = 0;
        if (bits > 1) {
          const Random levels = philox<MAIN_STREAM>(plan, FIRST_LEVEL_BLOCK + symbol / 8, frame);
          sent = u32((axis ? levels.high : levels.low) >> symbol % 8 * 8) % (1u << bits);
        }
        const auto llrs = axisLLRs(bits, sent, second ? spacings.y : spacings.x, second ? noise.y : noise.x);
#pragma unroll
        for (u32 bit = 0; bit < MOST_AXIS_BITS; bit++) {
          const float clipped = greater(-link.limit, lesser(mul(llrs[bit], link.gain), link.limit));
          if (bit < bits && place + bit < link.places) put(order[place + bit], Value(sub(add(clipped, link.rounder), link.rounder)));
        }
      }
    }
  }
}
