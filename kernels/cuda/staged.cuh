// The loop for plans with a window, over GF(q) or on magnetic recording: one frame to a
// block, in global memory.
// It follows kernels/internal/window, and an unwindowed plan has a single stage.
#pragma once
#include "decoder.cuh"
#include "recording.cuh"

// Bits lets a binary decoder of one slot work by stages.
template <class A>
struct Bits : Decoder<A, InWorkspace> {
  typedef Decoder<A, InWorkspace> Base;
  typedef typename A::Value Value;
  using Base::Base, Base::plan;

  DEVICE void start(const Value *inputs) const {
    forSpan({0, plan.n}, [&](u32 bit) { this->into(0)(bit, inputs[bit]); });
    Four<u32> *const messages = (Four<u32> *)(this->workspace + plan.messages);
    forSpan({0, u32(plan.messageBytes / sizeof *messages)}, [&](u32 i) { messages[i] = {A::SILENT, A::SILENT, A::SILENT, A::SILENT}; });
    barrier();
    this->fix(A::flag(0));
  }

  // advance makes a pass, and reports whether that ended the iteration.
  DEVICE bool advance(const Stage &stage, u32) const {
    this->template iterate<FEW_HELD, true>(stage, 0);
    return true;
  }

  DEVICE bool satisfied(const Stage &stage) const { return Base::satisfied(stage, A::flag(0)); }

  DEVICE void read(u32 bit, Value *llrs) const { llrs[bit] = this->get(bit, 0); }
};

// An Array takes the sampler's inputs as they are.
template <class Value>
struct Array {
  Value *inputs;

  DEVICE void operator()(u32 i, Value value) const { inputs[i] = value; }

  template <u32 N>
  DEVICE void operator()(Vector<u32, N> places, Vector<Value, N> values) const {
#pragma unroll
    for (u32 k = 0; k < N; k++) inputs[places[k]] = values[k];
  }
};

template <class D>
struct Staged {
  typedef typename D::Value Value;

  const Launch<Value> &launch;
  const Plan &plan = launch.plan;
  D decoder{plan, launch.workspace};
  Cursor at;

  DEVICE Staged(const Launch<Value> &launch) : launch(launch) {}

  DEVICE Value *received() const { return (Value *)(launch.workspace + plan.received); }
  DEVICE Value *llrs() const { return (Value *)(launch.workspace + plan.llrs); }
  DEVICE Receiver<Value> receiver() const { return {plan, launch.workspace}; }
  DEVICE u32 rounds() const { return launch.inputs ? 0 : plan.recording.rounds; }

  // beginFrame takes the next frame, if there is one.
  DEVICE bool beginFrame() {
    at = {};
    at.frame = launch.take(1);
    if (at.frame >= launch.count) return false;
    Value *const inputs = received();
    if (launch.inputs) {
      forSpan({0, plan.inputs}, [&](u32 i) { inputs[i] = launch.inputs[u64(at.frame) * plan.inputs + i]; });
    } else if (rounds()) {
      receiver().read(launch.first + at.frame);
    } else {
      draw<Value>(plan, launch.first + at.frame, Array<Value>{inputs});
    }
    return true;
  }

  DEVICE void beginRound() {
    if (rounds()) receiver().detect(received());
    barrier();  // the inputs are whole
    decoder.start(received());
    barrier();
  }

  // step makes one pass of the decoder, and reports whether the frame goes on.
  DEVICE bool step() {
    if (at.stage == 0 && at.age == 0 && at.pass == 0) beginRound();
    const Stage &stage = plan.stages[at.stage];
    if (!decoder.advance(stage, at.pass++)) return true;
    at.pass = 0;
    at.iterations++;
    at.age++;

    const bool spent = at.age == plan.iterations;
    const bool satisfied = (plan.earlyStop || spent) && decoder.satisfied(stage);
    if (!satisfied && !spent) return true;
    forSpan(stage.final, [&](u32 node) { decoder.read(node, llrs()); });
    barrier();  // the next stage changes these nodes again
    at.age = 0;
    at.stage++;
    if (at.stage < plan.stageCount) return true;

    at.stage = 0;
    at.round++;
    if (satisfied || at.round >= rounds()) return false;
    receiver().feed(received(), llrs());
    return true;
  }

  DEVICE void endFrame() const {
    const Value *const decided = llrs();
    const u32 bits = plan.n * plan.symbolBits;
    u32 wrong = 0;
    forSpan({0, bits}, [&](u32 bit) { wrong += plan.roles[bit] & COUNTED && decided[bit] <= 0; });
    if (launch.outputs) forSpan({0, plan.inputs}, [&](u32 i) { launch.outputs[u64(at.frame) * plan.inputs + i] = i < bits ? decided[i] : 0; });
    launch.report({at.frame, at.iterations, launch.sum(wrong)});
  }

  DEVICE void run() {
    BlockState &block = blockState();
    if (!launch.resume) {
      loadSampler<Value>(plan);
      D::load(plan);
    } else if (!launch.unpark()) {
      return;
    }
    barrier();
    bool busy = launch.resume && block.busy;
    if (busy) at = block.cursor;

    do {
      if (!busy && !beginFrame()) return launch.finish();
      busy = step();
      if (!busy) endFrame();
    } while (!launch.timeIsUp());

    if (threadIdx.x == 0) {
      block.busy = busy;
      block.cursor = at;
    }
    launch.park();
  }
};
