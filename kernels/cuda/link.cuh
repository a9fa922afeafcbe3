// QAM and fading. These follow kernels/internal/sample/link.go; plan.Link has the formulas.
#pragma once
#include "random.cuh"

constexpr u32 FIRST_LEVEL_BLOCK = 1u << 31;

// demap calls give(bit, llr) for each bit of an axis, with the bits that were sent taken off.
template <class Give>
DEVICE void demap(u32 bits, u32 sent, float spacing, float noise, Give give) {
  if (bits == 1) return give(0, mul(spacing, add(spacing, noise)));
  const float mostCost = 80;
  // All four bits at once would share more work, but need more registers than some kernels have.
#pragma unroll 1
  for (u32 first = 0; first < bits; first += 2) {
    Vector<float, 2> zeros = {}, ones = {};
#pragma unroll 1
    for (u32 level = 0; level < 1u << bits; level++) {
      const float u = mul(float(int(sent - level)), spacing);
      const float likelihood = expNeg(lesser(mul(u, add(u, noise)), mostCost));
#pragma unroll
      for (u32 k = 0; k < 2; k++) {
        const bool one = (level ^ level >> 1) >> (first + k) & 1;
        zeros[k] = add(zeros[k], one ? 0.0f : likelihood);
        ones[k] = add(ones[k], one ? likelihood : 0.0f);
      }
    }
#pragma unroll 1
    for (u32 bit = first; bit < lesser(first + 2, bits); bit++) {
      give(bit, withSign(logRatio(zeros[0], ones[0]), (sent ^ sent >> 1) << (31 - bit)));
      zeros[0] = zeros[1];
      ones[0] = ones[1];
    }
  }
}

// linkOf keeps the link's numbers from being loaded early, and so from holding registers.
DEVICE const Link &linkOf(const Plan &plan) { return *settled((const Link *)plan.source.data()); }

// spacingsOf returns the spacings of the two symbols that a pair of each plane serves.
DEVICE Pair spacingsOf(const Plan &plan, u64 frame, u32 pair) {
  const Link &link = linkOf(plan);
  if (!link.fading) return {link.spacing, link.spacing};
  Pair powers = {};
#pragma unroll 1
  for (u32 plane = link.axes; plane < link.axes + 2; plane++) {
    const Pair gains = normalPair(plan, frame, plane * link.plane / 2 + pair);
    powers = {add(powers.x, mul(gains.x, gains.x)), add(powers.y, mul(gains.y, gains.y))};
  }
  const float scale = mul(link.spacing, 0.5f);
  return {mul(root(powers.x), scale), mul(root(powers.y), scale)};
}

template <class Value, class Put>
DEVICE void drawAxis(const Plan &plan, u64 frame, u32 symbol, u32 axis, float spacing, float noise, Put put) {
  const u32 bits = linkOf(plan).axisBits, first = (symbol * linkOf(plan).axes + axis) * bits;
  u32 sent = 0;
  if (bits > 1) {
    const Random levels = philox<MAIN_STREAM>(plan, FIRST_LEVEL_BLOCK + symbol / 8, frame);
    sent = u32((axis ? levels.high : levels.low) >> symbol % 8 * 8) % (1u << bits);
  }
  demap(bits, sent, spacing, noise, [&](u32 bit, float llr) {
    const Link &link = linkOf(plan);
    const u32 *order = (const u32 *)(&link + 1);
    const float clipped = greater(-link.limit, lesser(mul(llr, link.gain), link.limit));
    if (first + bit < link.places) put(order[first + bit], Value(sub(add(clipped, link.rounder), link.rounder)));
  });
}

// drawLink has the block's threads call put(bit, value) for each bit that is sent. A pair of
// normal values serves two symbols, so a thread takes both.
template <class Value, class Put>
DEVICE void drawLink(const Plan &plan, u64 frame, Put put) {
#pragma unroll 1
  for (u32 pair = threadIdx.x; pair < linkOf(plan).plane / 2; pair += blockDim.x) {
    const Pair spacings = spacingsOf(plan, frame, pair);
#pragma unroll 1
    for (u32 axis = 0; axis < linkOf(plan).axes; axis++) {
      const Pair noise = normalPair(plan, frame, axis * linkOf(plan).plane / 2 + pair);
#pragma unroll 1
      for (u32 second = 0; second < 2; second++) {
        drawAxis<Value>(plan, frame, firstOfPair(pair) + second * PAIR_RUN, axis, second ? spacings.y : spacings.x, second ? noise.y : noise.x, put);
      }
    }
  }
}
