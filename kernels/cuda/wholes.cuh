// Fixed-point decoders that take one frame to a block, and work in whole registers. They follow
// kernels/internal/decode.
#pragma once
#include "decoder.cuh"

// Wholes is the part of an arithmetic that any such rule shares. V is the type of a posterior.
// An edge keeps the part of its message that the posterior had room for.
template <class V>
struct Wholes {
  typedef V Stored, Value;
  typedef int Word;
  typedef Nothing Summary;
  typedef Four<V> Messages;
  static constexpr u32 SLOTS = 1, SILENT = 0;
  static constexpr Stored POSITIVE = 1;
  static constexpr int LARGEST = (1 << (8 * sizeof(V) - 1)) - 1;

  DEVICE static Value get(Word w, u32) { return w; }
  DEVICE static Word put(Word, u32, Value value) { return value; }

  DEVICE static u32 flag(u32) { return SIGN; }
  DEVICE static u32 negative(Word w) { return w; }
  DEVICE static u32 zero(Word w) { return w == 0 ? SIGN : 0; }
  DEVICE static u32 notPositive(Word w) { return w - 1; }

  DEVICE static Word without(Word posterior, Word message) { return posterior - message; }

  DEVICE static void load(const Plan &) {}

  // Check is the part of a rule that does not depend on how it combines magnitudes.
  struct Check {
    const bool fresh;
    const int limit;
    int odd;

    DEVICE Check(const Plan &plan, u32 fresh) : fresh(fresh), limit(plan.limit) {}

    DEVICE Four<int> recall(Messages stored) const {
      return each([&](u32 k) { return fresh ? 0 : int(stored[k]); });
    }

    // answer adds a message to a posterior, and returns what the edge keeps.
    DEVICE V answer(int magnitude, int toCheck, int &posterior) const {
      const int rest = posterior;
      posterior = greater(-limit, lesser(rest + ((odd ^ toCheck) < 0 ? -magnitude : magnitude), limit));
      return posterior - rest;
    }
  };

  DEVICE static int magnitude(int toCheck) { return greater(toCheck, -toCheck); }
};

// The plan's scale, offset and clip are here those of plan.Correction.
struct MinSum16 : Wholes<short> {
  typedef Four<int> Notes;  // the messages to the check

  struct Rule : Check {
    const int scale, offset, largest;
    int least, second, usual, toLeast;

    DEVICE Rule(const Plan &plan, u32 fresh) : Check(plan, fresh), scale(plan.scale), offset(plan.offset), largest(plan.clip) {}

    DEVICE Stored begin(Summary) {
      least = second = LARGEST;
      odd = 0;
      return 0;
    }

    DEVICE Notes take(Four<int> toCheck, Four<bool> real) {
#pragma unroll
      for (u32 k = 0; k < CHUNK; k++) {
        toCheck[k] = real[k] ? toCheck[k] : LARGEST;
        second = lesser(second, greater(least, magnitude(toCheck[k])));
        least = lesser(least, magnitude(toCheck[k]));
        odd ^= toCheck[k];
      }
      return toCheck;
    }

    DEVICE int corrected(int size) const { return greater(0, lesser(((size * scale + (1 << 14)) >> 15) - offset, largest)); }

    DEVICE Summary turn() {
      usual = corrected(least);
      toLeast = corrected(second);
      return {};
    }

    DEVICE Messages give(Notes toCheck, Four<int> &posteriors) const {
      return each([&](u32 k) { return answer(magnitude(toCheck[k]) == least ? toLeast : usual, toCheck[k], posteriors[k]); });
    }
  };
};

// Sum-product on strengths. The plan's table holds the four of plan.Jacobian, and its clip is the
// largest message.
template <class V>
struct Jacobian : Wholes<V> {
  typedef Wholes<V> Base;
  typedef Four<int> Notes;  // the edges' strengths, with the sign bits of their messages

  enum TableName : u32 { STRENGTHEN, JOIN, PART, WEAKEN };
  static constexpr int CEILING = 2 * Base::LARGEST + 1, ENTRIES = 16, DOMINANT = 255;

  DEVICE static int entry(TableName table, int index) {
    return *sharedAt<u8>(__builtin_offsetof(BlockState, plan) + __builtin_offsetof(Plan, table) + table * ENTRIES, lesser(index, ENTRIES - 1));
  }

  DEVICE static int half(int x) { return (x + 1) >> 1; }
  DEVICE static int join(int a, int b) { return greater(0, lesser(a, b) - entry(JOIN, half(Base::magnitude(a - b)))); }

  struct Rule : Base::Check {
    const int largest;
    int least, others, whole;

    DEVICE Rule(const Plan &plan, u32 fresh) : Base::Check(plan, fresh), largest(plan.clip) {}

    DEVICE V begin(Nothing) {
      least = others = CEILING;
      this->odd = 0;
      return 0;
    }

    DEVICE Notes take(Four<int> toCheck, Four<bool> real) {
      Notes notes;
#pragma unroll
      for (u32 k = 0; k < CHUNK; k++) {
        const int size = Base::magnitude(toCheck[k]), own = lesser(2 * size + entry(STRENGTHEN, size), CEILING);
        const int joined = join(others, greater(least, own));
        notes[k] = own | (toCheck[k] & SIGN);
        others = real[k] ? joined : others;
        least = real[k] ? lesser(least, own) : least;
        this->odd ^= real[k] ? toCheck[k] : 0;
      }
      return notes;
    }

    DEVICE Nothing turn() {
      whole = join(least, others);
      return {};
    }

    DEVICE Four<V> give(Notes notes, Four<int> &posteriors) const {
      return each([&](u32 k) {
        const int part = entry(PART, half(greater(0, int(notes[k] & ~SIGN) - whole)));
        const int halfSum = half(part == DOMINANT ? others : lesser(whole + part, others));
        return this->answer(greater(0, lesser(halfSum - entry(WEAKEN, halfSum), largest)), notes[k], posteriors[k]);
      });
    }
  };
};
