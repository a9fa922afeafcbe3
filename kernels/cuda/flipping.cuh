// Gradient-descent bit flipping, for one frame. It follows kernels/internal/decode/flipping.go, but
// works out every bit's energy afresh in each iteration.
#pragma once
#include "staged.cuh"
#include "wholes.cuh"

// A posterior is plus or minus the inputs' limit, which is the plan's clip.
struct Flipper : Bits<Wholes<signed char>> {
  using Bits::Bits;

  // The energies take the place of flooding's copy of the posteriors.
  DEVICE u32 *energies() const { return (u32 *)visible(); }
  DEVICE const Value *received() const { return (const Value *)(workspace + plan.received); }

  DEVICE void start(const Value *inputs) const {
    const int level = plan.clip;
    forSpan({0, plan.n}, [&](u32 bit) { posteriors[bit] = inputs[bit] > 0 || plan.roles[bit] & PINNED ? level : -level; });
  }

  // blame adds to the energies of all bits in unsatisfied checks, and reports whether there are any.
  DEVICE bool blame(const Stage &stage) const {
    posteriors[plan.spare + threadIdx.x] = 1;
    const Tour tour(plan, stage.rows);
    bool any = false;
#pragma unroll 1
    for (u32 i = tour.start; i < tour.end; i++) {
      const Visit visit = tour.visits[i];
      if (!(parity(visit) & SIGN)) continue;
      any = true;
#pragma unroll 1
      for (u32 edge = 0; edge < visit.chunks() * CHUNK; edge++) {
        const u32 bit = nodesOf(visit)[edge / CHUNK * WARP][edge % CHUNK];
        if (bit < plan.n) atomicIncrease(&energies()[bit], 1u);
      }
    }
    return blockAny(any);
  }

  DEVICE bool advance(const Stage &stage, u32) const {
    const Span bits = {0, plan.n};
    forSpan(bits, [&](u32 bit) { energies()[bit] = !(plan.roles[bit] & PINNED) && (posteriors[bit] > 0) != (received()[bit] > 0); });
    barrier();
    if (!blame(stage)) return true;
    u32 own = 0, highest = 1;
    forSpan(bits, [&](u32 bit) { own = greater(own, energies()[bit]); });
    while (blockAny(own > highest)) highest++;
    forSpan(bits, [&](u32 bit) {
      if (energies()[bit] == highest) posteriors[bit] = -posteriors[bit];
    });
    barrier();
    return true;
  }
};
