// FFT-QSPA, with a thread to a check. It follows kernels/internal/qspa/plain.go.
#pragma once
#include "staged.cuh"

// A Belief is q costs or probabilities. In a small field they lie together, and are moved as a vector.
// Otherwise they lie far apart, so that the threads of a warp, each at the same symbol of its own
// belief, read neighbouring addresses.
struct Belief {
  float *first;
  u32 stride;
  DEVICE float &operator[](u32 symbol) const { return first[u64(symbol) * stride]; }
};

constexpr float REMOTE_COST = 64;
constexpr u32 SMALL_FIELD = 8;

// walsh transforms a belief that is in registers.
template <u32 Q>
DEVICE void walsh(Vector<float, Q> &x) {
#pragma unroll
  for (u32 half = 1; half < Q; half *= 2) {
    x = each<Q>([&](u32 j) { return j & half ? sub(x[j ^ half], x[j]) : add(x[j], x[j ^ half]); });
  }
}

// An Order gives j/label for each symbol j of a small field.
template <u32 Q>
struct Order {
  u32 nibbles = 0;

  DEVICE Order(const u8 *timesLabel) {
#pragma unroll
    for (u32 a = 1; a < Q; a++) nibbles |= a << 4 * timesLabel[a];
  }
  DEVICE u32 operator[](u32 j) const { return nibbles >> 4 * j & (Q - 1); }
};

struct Symbols {
  typedef float Value;

  const Plan &plan;
  const u32 q;
  float *posteriors, *visible, *messages, *scratch;

  DEVICE Symbols(const Plan &plan, u8 *workspace) : plan(plan), q(1u << plan.symbolBits) {
    posteriors = (float *)(workspace + plan.posteriors), visible = (float *)(workspace + plan.visible);
    messages = (float *)(workspace + plan.messages), scratch = (float *)(workspace + plan.scratch);
  }

  DEVICE static void load(const Plan &) {}

  DEVICE Belief among(float *all, u32 index, u32 count) const { return q <= SMALL_FIELD ? Belief{all + index * q, 1} : Belief{all + index, count}; }
  DEVICE Belief posterior(u32 node) const { return among(posteriors, node, plan.n); }
  DEVICE Belief seen(u32 node) const { return among(visible, node, plan.n); }
  DEVICE Belief message(u32 edge) const { return among(messages, edge, plan.edges); }
  DEVICE Belief spare(u32 index) const { return {scratch + u64(index) * q * blockDim.x + threadIdx.x, blockDim.x}; }

  // A Check is the lane's check in a visit.
  struct Check {
    const Plan &plan;
    const Visit visit;
    u32 degree = 0;

    DEVICE Check(const Plan &plan, Visit visit) : plan(plan), visit(visit) {
      while (degree < CHUNK * visit.chunks() && node(degree) < plan.n) degree++;
    }
    DEVICE u32 place(u32 k) const { return ((visit.firstChunk + k / CHUNK) * WARP + lane()) * CHUNK + k % CHUNK; }
    DEVICE u32 node(u32 k) const { return ((const u32 *)plan.nodes.data())[place(k)]; }
    DEVICE u32 edge(u32 k) const { return visit.messages + k * WARP + lane(); }
    DEVICE const u8 *timesLabel(u32 k) const { return plan.products.data() + (plan.labels[place(k)] << plan.symbolBits); }
  };

  template <class F>
  DEVICE void forSymbols(F f) const {
#pragma unroll 1
    for (u32 a = 0; a < q; a++) f(a);
  }

  DEVICE void start(const float *inputs) {
    const u32 values = 1u << plan.digitBits;
    forSpan({0, plan.n}, [&](u32 node) {
      const Belief costs = posterior(node);
      const float *digit = inputs + node * (plan.inputs / plan.n);
      const u8 role = plan.roles[node];
      auto input = [&](u32 v) { return role & PINNED ? float(PINNED_INPUT) : role & PUNCTURED ? 0.0f : digit[v - 1]; };
      costs[0] = 0;
      for (u32 known = 1; known < q; known *= values, digit += values - 1) {
        float least = 0;
#pragma unroll 1
        for (u32 v = 1; v < values; v++) least = lesser(least, input(v));
#pragma unroll 1
        for (u32 a = 0; a < known; a++) {
#pragma unroll 1
          for (u32 v = 1; v < values; v++) costs[v * known + a] = add(costs[a], sub(input(v), least));
          costs[a] = sub(costs[a], least);
        }
      }
    });
    forSpan({0, plan.edges}, [&](u32 edge) { forSymbols([&](u32 j) { message(edge)[j] = 0; }); });
  }

  DEVICE float costOf(float probability, float top) const {
    return sub(add(logRatio(top, greater(probability, mul(top, plan.floor))), plan.rounder), plan.rounder);
  }

  // updateSmall keeps the beliefs in hand in registers. Only what the way back needs goes to memory.
  template <u32 Q>
  DEVICE void updateSmall(Check check) const {
    typedef Vector<float, Q> Values;
    Values *const stored = (Values *)messages, *const stack = (Values *)scratch + threadIdx.x;
    Values product = each<Q>([](u32) { return 1.0f; });
#pragma unroll 1
    for (u32 k = 0; k < check.degree; k++) {
      const float *costs = visible + check.node(k) * Q;
      const Order<Q> order(check.timesLabel(k));
      Values old;
      copy(old, stored[check.edge(k)]);
      Values own = each<Q>([&](u32 j) { return sub(costs[order[j]], old[j]); });
      float least = own[0];
#pragma unroll
      for (u32 j = 1; j < Q; j++) least = lesser(least, own[j]);
      own = each<Q>([&](u32 j) { return expNeg(lesser(sub(own[j], least), REMOTE_COST)); });
      ::walsh(own);
      const float inverse = quotient(1, own[0]);
      own = each<Q>([&](u32 j) { return mul(own[j], inverse); });
      copy(stack[2 * k * blockDim.x], product);
      copy(stack[(2 * k + 1) * blockDim.x], own);
      product = each<Q>([&](u32 j) { return mul(product[j], own[j]); });
    }
    product = each<Q>([](u32) { return 1.0f; });
#pragma unroll 1
    for (u32 k = check.degree; k-- > 0;) {
      Values before, own, old;
      copy(before, stack[2 * k * blockDim.x]);
      copy(own, stack[(2 * k + 1) * blockDim.x]);
      Values others = each<Q>([&](u32 j) { return mul(before[j], product[j]); });
      product = each<Q>([&](u32 j) { return mul(own[j], product[j]); });
      ::walsh(others);
      float top = 0;
#pragma unroll
      for (u32 j = 0; j < Q; j++) top = greater(top, others[j]);
#pragma unroll
      for (u32 j = 0; j < Q; j++) others[j] = costOf(others[j], top);

      float *costs = posteriors + check.node(k) * Q;
      const Order<Q> order(check.timesLabel(k));
      copy(old, stored[check.edge(k)]);
      const Values rest = each<Q>([&](u32 j) { return sub(costs[order[j]], old[j]); });
#pragma unroll
      for (u32 j = 0; j < Q; j++) costs[order[j]] = add(rest[j], others[j]);
      copy(stored[check.edge(k)], others);
    }
  }

  DEVICE void walsh(Belief x) const {
    for (u32 half = 1; half < q; half *= 2) {
#pragma unroll 1
      for (u32 j = 0; j < q; j = ((j | half) + 1) & ~half) {
        const float low = x[j], high = x[j + half];
        x[j] = add(low, high), x[j + half] = sub(low, high);
      }
    }
  }

  DEVICE void update(Check check) const {
    if (q == 4) return updateSmall<4>(check);
    if (q == 8) return updateSmall<8>(check);
    const Belief after = spare(2 * check.degree);
    forSymbols([&](u32 j) { spare(0)[j] = 1; });
    for (u32 k = 0; k < check.degree; k++) {
      const u32 edge = check.edge(k);
      const Belief before = spare(2 * k), own = spare(2 * k + 1), costs = seen(check.node(k));
      const u8 *times = check.timesLabel(k);
      float least = floatOf(INFINITE);
      forSymbols([&](u32 a) { least = lesser(least, own[times[a]] = sub(costs[a], message(edge)[times[a]])); });
      forSymbols([&](u32 j) { own[j] = expNeg(lesser(sub(own[j], least), REMOTE_COST)); });
      walsh(own);
      const float inverse = quotient(1, own[0]);
      forSymbols([&](u32 j) { spare(2 * k + 2)[j] = mul(before[j], own[j] = mul(own[j], inverse)); });
    }
    forSymbols([&](u32 j) { after[j] = 1; });
    for (u32 k = check.degree; k-- > 0;) {
      const u32 edge = check.edge(k);
      const Belief before = spare(2 * k), own = spare(2 * k + 1), costs = posterior(check.node(k));
      const u8 *times = check.timesLabel(k);
      forSymbols([&](u32 j) {
        const float later = after[j];
        after[j] = mul(own[j], later), own[j] = mul(before[j], later);
      });
      walsh(own);
      float top = 0;
      forSymbols([&](u32 j) { top = greater(top, own[j]); });
      forSymbols([&](u32 a) {
        const u32 j = times[a];
        const float cost = costOf(own[j], top);
        costs[a] = add(sub(costs[a], message(edge)[j]), cost);
        message(edge)[j] = cost;
      });
    }
  }

  // An iteration in a large field is long, so each pass makes only one visit. The warps' tours
  // are equally long.
  DEVICE bool advance(const Stage &stage, u32 pass) const {
    if (plan.flooding && pass == 0) {
      forSpan(stage.active, [&](u32 node) { forSymbols([&](u32 a) { seen(node)[a] = posterior(node)[a]; }); });
      barrier();
    }
    const Tour tour(plan, stage.rows);
    if (tour.start == tour.end) return true;
    const Visit visit = tour.visits[tour.start + pass];
    if (works(visit)) update(Check(plan, visit));
    barrier();  // the next layer reads what this one wrote
    return tour.start + pass + 1 == tour.end;
  }

  // decision returns a node's likeliest symbol, or q if there are several.
  DEVICE u32 decision(u32 node) const {
    u32 best = q;
    float least = floatOf(INFINITE);
    forSymbols([&](u32 a) {
      const float cost = posterior(node)[a];
      if (cost <= least) best = cost < least ? a : q, least = cost;
    });
    return best;
  }

  DEVICE bool satisfied(const Stage &stage) const {
    bool tied = false;
    forSpan(stage.seen, [&](u32 node) { tied = tied || decision(node) == q; });
    if (blockAny(tied)) return false;
    const Tour tour(plan, stage.judged);
    u32 sum = 0;
    for (u32 i = tour.start; i < tour.end && sum == 0; i++) {
      if (!works(tour.visits[i])) continue;
      const Check check(plan, tour.visits[i]);
#pragma unroll 1
      for (u32 k = 0; k < check.degree; k++) sum ^= check.timesLabel(k)[decision(check.node(k))];
    }
    return !blockAny(sum != 0);
  }

  DEVICE void read(u32 node, float *llrs) const {
    for (u32 bit = 0; bit < plan.symbolBits; bit++) {
      float zero = floatOf(INFINITE), one = zero;
      forSymbols([&](u32 a) {
        const float cost = posterior(node)[a];
        a >> bit & 1 ? one = lesser(one, cost) : zero = lesser(zero, cost);
      });
      llrs[node * plan.symbolBits + bit] = sub(one, zero);
    }
  }
};
