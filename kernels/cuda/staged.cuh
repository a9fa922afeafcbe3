// The loop for plans with a window, over GF(q) or on magnetic recording: one frame to a
// block, in global memory.
// It follows kernels/window.go, and an unwindowed plan has a single stage.
#pragma once
#include "decoder.cuh"
#include "recording.cuh"

// A Stage reads a row of plan.stages: three spans of nodes, then for each layer the starts
// and the ends of its rows, and of its judged rows.
struct Stage {
  Span active, seen, final;
  const u32 *starts, *ends, *judgedStarts, *judgedEnds;

  DEVICE Stage(const Plan &plan, u32 index) {
    const u32 layers = plan.layerCount, *row = plan.stages + u64(index) * (6 + 4 * layers);
    active = {row[0], row[1]}, seen = {row[2], row[3]}, final = {row[4], row[5]};
    starts = row + 6, ends = starts + layers, judgedStarts = ends + layers, judgedEnds = judgedStarts + layers;
  }

  // anyJudged tells the whole block whether the test is true of a judged check.
  template <class F>
  DEVICE bool anyJudged(const Plan &plan, F test) const {
    bool found = false;
    for (u32 layer = 0; layer < plan.layerCount; layer++) {
      forSpan({judgedStarts[layer], judgedEnds[layer]}, [&](u32 check) { found = found || test(plan.checks[check]); });
    }
    return blockAny(found);
  }
};

// Bits lets a binary decoder of one slot work by stages.
template <class A>
struct Bits : Decoder<A, u32> {
  typedef typename A::Value Value;
  using Decoder<A, u32>::Decoder, Decoder<A, u32>::plan, Decoder<A, u32>::posteriors;

  DEVICE void start(const Value *inputs) {
    this->forBits([&](u32 bit) { this->put(0, bit, inputs[bit]); });
    forSpan({0, plan.edges}, [&](u32 edge) { this->messages[edge] = A::SILENT; });
  }

  DEVICE void iterate(const Stage &stage) {
    this->starts = stage.starts, this->ends = stage.ends;
    this->iterateWithin(stage.active.start, stage.active.end, 0);
  }

  DEVICE bool satisfied(const Stage &stage) const {
    u32 zero = 0;
    forSpan(stage.seen, [&](u32 bit) { zero |= A::zero(posteriors[bit]); });
    return !blockAny(zero & A::flag(0)) && !stage.anyJudged(plan, [&](Check check) { return (this->parity(check) & A::flag(0)) != 0; });
  }

  DEVICE void read(u32 bit, Value *llrs) const { llrs[bit] = A::get(posteriors, bit, 0); }
};

// decodeStages decodes one frame's inputs, and reports whether its last stage was satisfied.
template <class D>
DEVICE bool decodeStages(const Plan &plan, D &decoder, const typename D::Value *inputs, typename D::Value *llrs, u32 &iterations) {
  barrier();  // the inputs are whole
  decoder.start(inputs);
  barrier();
  bool satisfied = false;
  for (u32 index = 0; index < plan.stageCount; index++) {
    const Stage stage(plan, index);
    satisfied = false;
    for (u32 left = plan.iterations; left > 0 && !satisfied; left--, iterations++) {
      decoder.iterate(stage);
      if (plan.earlyStop || left == 1) satisfied = decoder.satisfied(stage);
    }
    forSpan(stage.final, [&](u32 node) { decoder.read(node, llrs); });
    barrier();  // the next stage changes these nodes again
  }
  return satisfied;
}

// runStaged takes the arguments of run, in kernels.cu.
template <class D>
DEVICE void runStaged(const Plan &plan, Counters *counters, Record *records, u8 *workspace, u64 first, u64 count,
                      const typename D::Value *inputs, typename D::Value *outputs) {
  typedef typename D::Value Value;
  BlockState &block = *(BlockState *)sharedMemory();
  D decoder(plan, workspace);
  workspace += blockIdx.x * plan.workspaceBytes;
  Value *received = (Value *)(workspace + plan.received), *llrs = (Value *)(workspace + plan.llrs);
  const Receiver<Value> receiver(plan, workspace);
  const u32 bits = plan.n * plan.symbolBits;

  for (;;) {
    if (threadIdx.x == 0) block.taken = atomicIncrease(&counters->next, 1ull), block.wrong = 0;
    barrier();
    const u64 frame = block.taken;
    if (frame >= count) break;

    u32 iterations = 0;
    const u32 rounds = inputs ? 0 : plan.recording.rounds;
    if (rounds) {
      receiver.read(first + frame);
    } else if (!inputs) {
      draw<Value>(plan, first + frame, [&](u32 i, Value value) { received[i] = value; });
    }
    for (u32 round = 1;; round++) {
      if (rounds) receiver.detect(received);
      if (decodeStages(plan, decoder, inputs ? inputs + frame * plan.inputs : received, llrs, iterations) || round >= rounds) break;
      receiver.feed(received, llrs);
    }

    u32 wrong = 0;
    forSpan({0, bits}, [&](u32 bit) { wrong += plan.roles[bit] & COUNTED && llrs[bit] <= 0; });
    if (wrong) atomicIncrease(&block.wrong, wrong);
    if (outputs) forSpan({0, plan.inputs}, [&](u32 i) { outputs[frame * plan.inputs + i] = i < bits ? llrs[i] : 0; });
    barrier();
    if (threadIdx.x == 0) {
      atomicIncrease(&counters->iterations, u64(iterations));
      if (block.wrong || inputs) records[atomicIncrease(&counters->records, 1ull)] = {u32(frame), iterations, block.wrong};
    }
  }
}
