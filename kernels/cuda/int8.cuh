// Int8 min-sum on up to four frames at once, one to each byte of a word. It follows
// kernels/check.go and kernels/decode.go.
//
// Few cards have instructions for packed bytes, so this uses whole-word arithmetic
// in which no byte carries into the next. A posterior is stored plus 128 and a message
// plus 64, and every result is known to fit its byte. Unused high bytes hold rubbish,
// which can carry only upwards.
#pragma once
#include "sample.cuh"

constexpr u32 ONES = 0x01010101, TOPS = 0x80 * ONES, NO_MESSAGE = 64 * ONES;

// atLeast compares bytes below 128, and gives a mask.
DEVICE u32 atLeast(u32 a, u32 b) { return topBits((a | TOPS) - b); }

DEVICE u32 magnitudes(u32 biased, u32 positive) { return ((biased ^ ~positive) & ~TOPS) + (~positive & ONES); }

template <class StoredWord>
struct Int8 {
  typedef StoredWord Stored;  // a bit's values in all slots
  typedef u32 Word;           // the same in a register
  typedef signed char Value;  // one value, as the host has it
  static constexpr u32 SLOTS = sizeof(Stored);
  static constexpr Stored ZERO = Stored(TOPS), SILENT = Stored(NO_MESSAGE);

  DEVICE static Value get(const Stored *posteriors, u32 bit, u32 slot) { return ((const u8 *)(posteriors + bit))[slot] - 128; }
  DEVICE static void put(Stored *posteriors, u32 bit, u32 slot, Value value) { ((u8 *)(posteriors + bit))[slot] = value + 128; }

  // Flags have a bit for each slot, at the top of its byte.
  DEVICE static u32 flag(u32 slot) { return 0x80u << 8 * slot; }
  DEVICE static u32 negative(Word w) { return ~w; }
  DEVICE static u32 zero(Word w) { return w & ~((w & ~TOPS) + ~TOPS); }
  DEVICE static u32 mask(u32 flags) { return topBits(flags); }

  // without takes an edge's message out of a posterior, except under the mask fresh.
  DEVICE static Word without(Word posterior, Word message, u32 fresh) {
    return posterior - choose(fresh, NO_MESSAGE, message) + NO_MESSAGE;
  }
  DEVICE static Word with(Word rest, Word message) { return rest + message - NO_MESSAGE; }

  static constexpr bool MAY_CLAMP = true;

  // clamped cuts a message down to what the posterior has room for.
  DEVICE static Word clamped(Word rest, Word message, u32 limit) {
    u32 positive = topBits(rest), size = magnitudes(rest, positive), roomy = (limit - 63) * ONES;
    u32 room = (64 + limit) * ONES - choose(atLeast(size, roomy), size, roomy);
    u32 outward = choose(positive, message, TOPS - message);
    outward = choose(atLeast(outward, room), room, outward);
    return choose(positive, outward, TOPS - outward);
  }

  struct Rule {
    const u8 *table;
    u32 least, second, odd, usual, toLeast;

    DEVICE Rule(const Plan &plan, u8 *) : table(plan.table) {}
    DEVICE void begin() { least = second = 63 * ONES, odd = 0; }

    DEVICE void take(Word toCheck) {
      u32 size = magnitudes(toCheck, topBits(toCheck)), isLess = atLeast(least, size);
      u32 larger = choose(isLess, least, size);
      least = choose(isLess, size, least);
      second = choose(atLeast(second, larger), larger, second);
      odd ^= ~toCheck;
    }

    // corrected returns a message, signed by the product of all signs.
    DEVICE u32 corrected(u32 minima) const {
      u32 size = 0;
#pragma unroll
      for (u32 slot = 0; slot < SLOTS; slot++) size |= u32(table[minima >> 8 * slot & 63]) << 8 * slot;
      return choose(topBits(odd), NO_MESSAGE - size, NO_MESSAGE + size);
    }
    DEVICE void turn() { usual = corrected(least), toLeast = corrected(second); }

    DEVICE Word give(Word toCheck) const {
      u32 positive = topBits(toCheck);
      u32 message = choose(atLeast(least, magnitudes(toCheck, positive)), toLeast, usual);
      return choose(positive, message, TOPS - message);
    }
  };
};
