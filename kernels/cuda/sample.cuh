// These follow kernels/philox.go, kernels/sample.go and kernels/gaps.go.
#pragma once
#include "floatmath.cuh"
#include "plan.cuh"

enum Stream : u32 { MAIN_STREAM, REFINE_STREAM, DATA_STREAM };

struct Random {
  u64 low, high;
};

DEVICE Random philox(const Plan &plan, u32 index, Stream stream, u64 frame) {
  u32 x0 = index, x1 = stream, x2 = u32(frame), x3 = u32(frame >> 32);
  u32 k0 = plan.key[0], k1 = plan.key[1];
#pragma unroll
  for (int round = 0; round < 10; round++) {
    u64 p0 = u64(0xD2511F53u) * x0, p1 = u64(0xCD9E8D57u) * x2;
    x0 = u32(p1 >> 32) ^ x1 ^ k0, x1 = u32(p1);
    x2 = u32(p0 >> 32) ^ x3 ^ k1, x3 = u32(p0);
    k0 += 0x9E3779B9, k1 += 0xBB67AE85;
  }
  return {x0 | u64(x1) << 32, x2 | u64(x3) << 32};
}

// drawSymbol applies the alias table to the low bytes of a block's halves.
DEVICE u32 drawSymbol(const Plan &plan, u64 frame, u32 draw, Random random) {
  u32 column = random.low & 63, coarse = u8(random.high) << 2 | u8(random.low) >> 6;
  u32 threshold = plan.coarse[column];
  bool below = coarse < threshold;
  if (coarse == threshold) below = philox(plan, draw, REFINE_STREAM, frame).low < plan.fine[column];
  return below ? column : plan.other[column];
}

// drawSymbols has the block's threads call put(bit, symbol) for each bit of a frame.
template <class Put>
DEVICE void drawSymbols(const Plan &plan, u64 frame, Put put) {
  const u32 n = plan.sites;
  for (u32 first = 8 * threadIdx.x; first < n; first += 8 * blockDim.x) {
    Random random = philox(plan, first / 8, MAIN_STREAM, frame);
#pragma unroll 1
    for (u32 bit = first; bit < lesser(first + 8, n); bit++, random.low >>= 8, random.high >>= 8) {
      put(bit, drawSymbol(plan, frame, bit, random));
    }
  }
}

// drawGaps does the same when the alias table is of gaps. It puts a rare bit a second time.
template <class Put>
DEVICE void drawGaps(const Plan &plan, u64 frame, Put put) {
  const u32 n = plan.sites, length = 1024, longGap = 63, segments = (n + length - 1) / length;
  forSpan({0, n}, [&](u32 bit) { put(bit, plan.common); });
  barrier();
  forSpan({0, segments}, [&](u32 segment) {
    const u32 end = lesser(segment * length + length, n);
    for (u32 bit = segment * length, block = segment; bit < end; block += segments) {
      Random random = philox(plan, block, MAIN_STREAM, frame);
#pragma unroll 1
      for (u32 i = 0; i < 8 && bit < end; i++, random.low >>= 8, random.high >>= 8) {
        u32 gap = drawSymbol(plan, frame, 8 * block + i, random);
        bit += gap;
        if (gap != longGap && bit < end) put(bit++, plan.rare);
      }
    }
  });
}

DEVICE Pair drawPair(const Plan &plan, u64 frame, u32 pair, u32 radiusWord, u32 angleWord) {
  const u32 deepTail = 1 << 13;
  float fraction = 0.5f;
  if (radiusWord < deepTail) fraction = mul(add(float(philox(plan, pair, REFINE_STREAM, frame).low), 0.5f), 0x1p-64f);
  float log = logRatio(2147483648.0f, add(float(radiusWord >> 1), fraction));
  float radius = mul(root(add(log, log)), plan.deviation);
  Pair unit = unitVector(angleWord);
  return {add(mul(radius, unit.x), plan.mean), add(mul(radius, unit.y), plan.mean)};
}

// drawGaussians has the block's threads call put(bit, value) for each bit of a frame.
template <class Put>
DEVICE void drawGaussians(const Plan &plan, u64 frame, Put put) {
  const u32 n = plan.sites, run = 16;
  for (u32 index = threadIdx.x; index < (n + 2 * run - 1) / (2 * run) * (run / 2); index += blockDim.x) {
    Random random = philox(plan, index, MAIN_STREAM, frame);
#pragma unroll 1
    for (u32 pair = 2 * index; pair < 2 * index + 2; pair++, random.low >>= 32, random.high >>= 32) {
      Pair values = drawPair(plan, frame, pair, u32(random.low), u32(random.high));
      u32 bit = pair / run * 2 * run + pair % run;
      if (bit < n) put(bit, values.x);
      if (bit + run < n) put(bit + run, values.y);
    }
  }
}

// draw has the block's threads call put(i, value) for each input of a frame.
template <class Value, class Put>
DEVICE void draw(const Plan &plan, u64 frame, Put put) {
  if constexpr (sizeof(Value) == sizeof(float)) {
    if (plan.gaussian) return drawGaussians(plan, frame, put);
  }
  if (plan.common != plan.rare) return drawGaps(plan, frame, [&](u32 bit, u32 symbol) { put(bit, Value(plan.levels[symbol])); });
  drawSymbols(plan, frame, [&](u32 site, u32 symbol) {
    const u32 width = plan.width;
#pragma unroll 1
    for (u32 i = 0; i < width; i++) put(site * width + i, Value(plan.levels[symbol * width + i]));
  });
}
