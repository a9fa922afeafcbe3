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
  const float shifter = 3 << 22, log2e = 1.44269504088896341f;
  float shifted = fused(x, log2e, shifter), f = fused(x, log2e, sub(shifter, shifted));
  float even = fused(f, f, 25.038994f);
  float a = floatOf(bitsOf(fused(f, -8.6778f, even)) - (bitsOf(shifted) << 23));
  return quotient(a, add(a, fused(f, 8.6778f, even)));
}

DEVICE float plus(float p, float q) { return fused(p, fused(q, -2, 1), q); }

DEVICE float magnitudeOfDoubt(float p) {
  float a = sub(1, p);
  u32 k = (bitsOf(a) - bitsOf(p)) & 0xFF800000;
  float b = floatOf(bitsOf(p) + k), s = quotient(sub(a, b), add(a, b)), s2 = mul(s, s);
  float series = fused(fused(s2, 0.46267382f, 0.6630312f), s2, 2.0000519f);
  return fused(s, series, mul(float(int(k)), 0.693147180559945309f / (1 << 23)));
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
    float others = plus(edge.before, sum);
    sum = plus(edge.own, sum);
    return withSign(magnitudeOfDoubt(others), odd ^ bitsOf(toCheck));
  }
};
