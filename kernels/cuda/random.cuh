// Random bits and normal values. These follow philox.go and sample.go in kernels/internal/sample.
#pragma once
#include "block.cuh"
#include "floatmath.cuh"

enum Stream : u32 { MAIN_STREAM, REFINE_STREAM, DATA_STREAM };

struct Random {
  u64 low, high;
};

// Only the main stream is drawn often enough to be worth unrolling.
template <Stream STREAM>
DEVICE Random philox(const Plan &plan, u32 index, u64 frame) {
  u32 x0 = index, x1 = STREAM, x2 = u32(frame), x3 = u32(frame >> 32);
  u32 k0 = plan.key[0], k1 = plan.key[1];
#pragma unroll STREAM == MAIN_STREAM ? 10 : 1
  for (int round = 0; round < 10; round++) {
    u32 low0, high0, low1, high1;
    multiply(x0, 0xD2511F53, low0, high0);
    multiply(x2, 0xCD9E8D57, low1, high1);
    x0 = x1 ^ k0 ^ high1, x1 = low1;
    x2 = x3 ^ k1 ^ high0, x3 = low0;
    k0 += 0x9E3779B9, k1 += 0xBB67AE85;
  }
  return {x0 | u64(x1) << 32, x2 | u64(x3) << 32};
}

// A run of PAIR_RUN pairs gives its first values to as many places, and its second values to the next.
constexpr u32 PAIR_RUN = 16;

DEVICE u32 firstOfPair(u32 pair) { return pair / PAIR_RUN * 2 * PAIR_RUN + pair % PAIR_RUN; }

DEVICE Pair drawPair(const Plan &plan, u64 frame, u32 pair, u32 radiusWord, u32 angleWord) {
  const u32 deepTail = 1 << 13;
  float fraction = 0.5f;
  if (radiusWord < deepTail) fraction = mul(add(float(philox<REFINE_STREAM>(plan, pair, frame).low), 0.5f), 0x1p-64f);
  float log = logRatio(2147483648.0f, add(float(radiusWord >> 1), fraction));
  float radius = mul(root(add(log, log)), plan.deviation);
  Pair unit = unitVector(angleWord);
  return {add(mul(radius, unit.x), plan.mean), add(mul(radius, unit.y), plan.mean)};
}

// normalPair draws one pair on its own.
DEVICE Pair normalPair(const Plan &plan, u64 frame, u32 pair) {
  const Random random = philox<MAIN_STREAM>(plan, pair / 2, frame);
  return drawPair(plan, frame, pair, u32(random.low >> pair % 2 * 32), u32(random.high >> pair % 2 * 32));
}
