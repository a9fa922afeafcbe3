// Float decoders, one frame to a block. They follow kernels/check.go.
#pragma once
#include "sample.cuh"

constexpr u32 SIGN = 1u << 31;

template <class CheckRule>
struct Float {
  typedef float Stored, Word, Value;
  typedef CheckRule Rule;
  static constexpr u32 SLOTS = 1;
  static constexpr Stored ZERO = 0, SILENT = 0;  // a posterior, and a message

  DEVICE static Value get(const Stored *posteriors, u32 bit, u32) { return posteriors[bit]; }
  DEVICE static void put(Stored *posteriors, u32 bit, u32, Value value) { posteriors[bit] = value; }

  DEVICE static u32 flag(u32) { return SIGN; }
  DEVICE static u32 negative(Word w) { return bitsOf(w); }
  DEVICE static u32 zero(Word w) { return w == 0 ? SIGN : 0; }
  DEVICE static u32 mask(u32 flags) { return flags ? ~0u : 0; }

  DEVICE static Word without(Word posterior, Word message, u32 fresh) { return sub(posterior, floatOf(bitsOf(message) & ~fresh)); }
  DEVICE static Word with(Word rest, Word message) { return add(rest, message); }

  static constexpr bool MAY_CLAMP = false;
};

DEVICE float withSign(float magnitude, u32 sign) { return floatOf(bitsOf(magnitude) ^ (sign & SIGN)); }

struct MinSum {
  float scale, offset, clip, usual, toLeast;
  u32 least, second, odd;  // magnitudes order as their bits do

  DEVICE MinSum(const Plan &plan, u8 *) : scale(plan.scale), offset(plan.offset), clip(plan.clip) {}
  DEVICE void begin() { least = second = 0x7F7FFFFF, odd = 0; }

  DEVICE void take(float toCheck) {
    u32 size = bitsOf(toCheck) & ~SIGN;
    second = lesser(second, greater(least, size));
    least = lesser(least, size);
    odd ^= bitsOf(toCheck);
  }

  DEVICE float corrected(u32 size) const { return withSign(lesser(greater(sub(mul(floatOf(size), scale), offset), 0.0f), clip), odd); }
  DEVICE void turn() { usual = corrected(least), toLeast = corrected(second); }

  DEVICE float give(float toCheck) const { return withSign((bitsOf(toCheck) & ~SIGN) == least ? toLeast : usual, bitsOf(toCheck)); }
};

// These three follow kernels/doubt.go.
DEVICE float newDoubt(float x) {
  const float shifter = 3 << 22;
  float y = fused(x, 1.44269504088896341f, -1), shifted = add(y, shifter), f = sub(y, sub(shifted, shifter));
  float even = fused(f, f, 25.038994f), a = fused(f, -8.6778f, even), b = fused(f, 8.6778f, even);
  a = floatOf(bitsOf(a) - (bitsOf(shifted) << 23));
  return quotient(a, fused(a, 0.5f, b));
}

DEVICE float plus(float p, float q) { return fused(p, sub(1, q), q); }

DEVICE float magnitudeOfDoubt(float p) {
  float a = sub(2, p), b = floatOf((bitsOf(p) & 0x7FFFFF) | 127 << 23), e = float(int(bitsOf(p) >> 23) - 127);
  float s = quotient(sub(a, b), add(a, b)), s2 = mul(s, s);
  float series = fused(fused(s2, 0.46603161f, 0.66264702f), s2, 2.0000602f);
  return fused(e, -0.693147180559945309f, mul(s, series));
}

struct SumProduct {
  // Each thread has a stack of these, one for each edge, interleaved with the others'.
  struct alignas(8) Saved {
    float own, before;
  };
  Saved *saved;
  float clip, sum;
  u32 odd;

  DEVICE SumProduct(const Plan &plan, u8 *scratch) : saved((Saved *)scratch + threadIdx.x), clip(plan.clip) {}
  DEVICE void begin() { sum = 0, odd = 0; }

  DEVICE void take(float toCheck) {
    float own = newDoubt(lesser(magnitudeOf(toCheck), clip));
    *saved = {own, sum};
    saved += blockDim.x;
    sum = plus(sum, own);
    odd ^= bitsOf(toCheck);
  }

  DEVICE void turn() { sum = 0; }

  DEVICE float give(float toCheck) {
    saved -= blockDim.x;
    Saved edge = *saved;
    float others = plus(sum, edge.before);
    sum = plus(sum, edge.own);
    return withSign(magnitudeOfDoubt(others), odd ^ bitsOf(toCheck));
  }
};
