// One block's decoder: its slots' posteriors and messages, and the work on them. The
// checks of a layer share no bit, so the threads take them all at once.
#pragma once
#include "sample.cuh"

constexpr int PINNED_INPUT = 64;

// A is the arithmetic, Int8 or Float. Index is u16 if the posteriors are in shared
// memory, and u32 if they are in the workspace.
template <class A, class Index>
struct Decoder {
  typedef typename A::Stored Stored;
  typedef typename A::Word Word;
  typedef typename A::Value Value;

  const Plan &plan;
  const u32 n;
  const Index *bits;
  const u32 *starts, *ends;  // by layer: the checks that are decoded
  Stored *posteriors, *visible, *messages;
  u8 *scratch;

  DEVICE Decoder(const Plan &plan, u8 *workspace) : plan(plan), n(plan.n), bits((const Index *)plan.bits), starts(plan.layers), ends(starts + 1) {
    workspace += blockIdx.x * plan.workspaceBytes;
    auto at = [&](Offset offset) { return offset & IN_SHARED ? sharedMemory() + u32(offset) : workspace + offset; };
    posteriors = (Stored *)(sizeof(Index) == 2 ? sharedMemory() + sizeof(BlockState) : workspace);
    visible = (Stored *)at(plan.visible), messages = (Stored *)at(plan.messages), scratch = at(plan.scratch);
    // A slot with no frame is decoded all the same, so it must hold something valid.
    forBits([&](u32 bit) { posteriors[bit] = A::ZERO; });
  }

  template <class F>
  DEVICE void forBits(F f) const {
    forSpan({0, n}, f);
  }

  template <class F>
  DEVICE void forChecks(u32 layer, F f) const {
    const u32 end = ends[layer];
#pragma unroll 1
    for (u32 check = starts[layer] + threadIdx.x; check < end; check += blockDim.x) f(plan.checks[check]);
  }

  DEVICE void put(u32 slot, u32 bit, Value value) {
    u8 role = plan.roles[bit];
    A::put(posteriors, bit, slot, role & PINNED ? Value(PINNED_INPUT) : role & PUNCTURED ? Value(0) : value);
  }

  // fill starts a frame in a slot, from given inputs or else from the channel.
  DEVICE void fill(u32 slot, const Value *inputs, u64 frame) {
    if (inputs) {
      forBits([&](u32 bit) { put(slot, bit, inputs[bit]); });
    } else {
      draw<Value>(plan, frame, [&](u32 bit, Value value) { put(slot, bit, value); });
    }
  }

  // iterateWithin runs one iteration on checks whose bits lie in first…end−1. In the fresh
  // slots, old messages count for nothing.
  DEVICE void iterateWithin(u32 first, u32 end, u32 fresh) {
    if (plan.flooding) {
      forSpan({first, end}, [&](u32 bit) { visible[bit] = posteriors[bit]; });
      barrier();
      return sweep<true, A::MAY_CLAMP>(fresh);
    }
    if constexpr (A::MAY_CLAMP) {
      if (plan.limit < 127) return sweep<false, true>(fresh);
    }
    sweep<false, false>(fresh);
  }

  template <bool FLOODING, bool CLAMP>
  DEVICE void sweep(u32 fresh) {
    typename A::Rule rule(plan, scratch);
    fresh = A::mask(fresh);
    [[maybe_unused]] const u32 limit = plan.limit;
    for (u32 layer = 0; layer < plan.layerCount; layer++) {
      forChecks(layer, [&](Check check) {
        const Index *bit = bits + check.first;
        Stored *message = messages + check.first;
        rule.begin();
        // On the way up, each posterior gives back this check's last message.
#pragma unroll 1
        for (u32 k = check.degree; k > 0; k--, bit += WARP, message += WARP) {
          EDGE_LOOP(2 * FLOODING + CLAMP);
          const u32 b = *bit;
          const Word old = *message, rest = A::without(posteriors[b], old, fresh);
          rule.take(FLOODING ? A::without(visible[b], old, fresh) : rest);
          posteriors[b] = rest;
        }
        rule.turn();
#pragma unroll 1
        for (u32 k = check.degree; k > 0; k--) {
          EDGE_LOOP(2 * FLOODING + CLAMP);
          bit -= WARP, message -= WARP;
          const u32 b = *bit;
          const Word rest = posteriors[b];
          Word toBit = rule.give(FLOODING ? A::without(visible[b], *message, fresh) : rest);
          if constexpr (CLAMP) toBit = A::clamped(rest, toBit, limit);
          *message = toBit;
          posteriors[b] = A::with(rest, toBit);
        }
      });
      barrier();  // the next layer reads what this one wrote
    }
  }

  // inAnyThread returns those of the slots that any thread flags.
  DEVICE static u32 inAnyThread(u32 flags, u32 slots) {
    u32 found = 0;
#pragma unroll
    for (u32 slot = 0; slot < A::SLOTS; slot++) {
      if (slots & A::flag(slot) && blockAny(flags & A::flag(slot))) found |= A::flag(slot);
    }
    return found;
  }

  // parity flags the slots in which a check is unsatisfied.
  DEVICE u32 parity(Check check) const {
    u32 sum = 0;
#pragma unroll 1
    for (u32 k = 0; k < check.degree; k++) sum ^= A::negative(posteriors[bits[check.first + k * WARP]]);
    return sum;
  }

  // decided returns those of the slots that spell a codeword with no posterior zero,
  // and sets allZero to those that spell the all-zero word.
  DEVICE u32 decided(u32 slots, u32 &allZero) const {
    u32 negative = 0, zero = 0;
    if (slots) forBits([&](u32 bit) { negative |= A::negative(posteriors[bit]), zero |= A::zero(posteriors[bit]); });
    slots &= ~inAnyThread(zero, slots);
    u32 others = inAnyThread(negative, slots);
    allZero = slots & ~others;
    for (u32 layer = 0; layer < plan.layerCount && others; layer++) {
      u32 odd = 0;
      forChecks(layer, [&](Check check) { odd |= parity(check); });
      others &= ~inAnyThread(odd, others);
    }
    return allZero | others;
  }

  // bitErrors counts a slot's wrong bits, for thread 0 alone.
  DEVICE u32 bitErrors(u32 slot, BlockState &block) const {
    u32 wrong = 0;
    forBits([&](u32 bit) { wrong += plan.roles[bit] & COUNTED && A::get(posteriors, bit, slot) <= 0; });
    if (wrong) atomicIncrease(&block.wrong, wrong);
    barrier();
    if (threadIdx.x == 0) wrong = block.wrong, block.wrong = 0;
    barrier();
    return wrong;
  }
};
