// The kernels' entry points. gpu/kernel.go chooses among them.
#include "flipping.cuh"
#include "float.cuh"
#include "int8.cuh"
#include "qspa.cuh"
#include "slots.cuh"
#include "wholes.cuh"

#define ENTRY(name, threads, ...)                                                                                       \
  KERNEL(threads) void name(const Plan *plan, Counters *counters, Record *records, u8 *workspace, u64 first, u64 count, \
                            const __VA_ARGS__::Value *inputs, __VA_ARGS__::Value *outputs, u64 resume) {                \
    workspace += blockIdx.x * plan->workspaceBytes;                                                                     \
    __VA_ARGS__({loadPlan(plan), counters, records, workspace, first, u32(count), inputs, outputs, resume != 0}).run(); \
  }

// A name gives the arithmetic, the place of the posteriors or the word staged, and the number of
// slots. The threads that share a multiprocessor set how many registers each may have, and with
// those a thread can hold so many chunks. make kernel-costs fails if any spill.
#define ENTRIES(X)                                                      \
  X(int8_shared_4, 384, Slots<Int8<u32>, InShared, 8>)                  \
  X(int8_shared_2, 384, Slots<Int8<u16>, InShared, 8>)                  \
  X(int8_global_4, 384, Slots<Int8<u32>, InWorkspace, 4>)               \
  X(clamped_shared_4, 384, Slots<Clamped<u32>, InShared, 5>)            \
  X(clamped_shared_2, 384, Slots<Clamped<u16>, InShared, 5>)            \
  X(clamped_global_4, 384, Slots<Clamped<u32>, InWorkspace, 4>)         \
  X(minsum_shared_1, 384, Slots<MinSum, InShared, 8>)                   \
  X(minsum_global_1, 384, Slots<MinSum, InWorkspace, 4>)                \
  X(sumproduct_shared_1, 384, Slots<SumProduct, InShared, 6>)           \
  X(sumproduct_global_1, 384, Slots<SumProduct, InWorkspace, 4>)        \
  X(minsum16_shared_1, 384, Slots<MinSum16, InShared, 4>)               \
  X(jacobian8_shared_1, 384, Slots<Jacobian<signed char>, InShared, 4>) \
  X(jacobian16_shared_1, 384, Slots<Jacobian<short>, InShared, 4>)      \
  X(clamped_staged_1, 384, Staged<Bits<Clamped<u8>>>)                   \
  X(minsum_staged_1, 384, Staged<Bits<MinSum>>)                         \
  X(sumproduct_staged_1, 384, Staged<Bits<SumProduct>>)                 \
  X(minsum16_staged_1, 384, Staged<Bits<MinSum16>>)                     \
  X(jacobian8_staged_1, 384, Staged<Bits<Jacobian<signed char>>>)       \
  X(jacobian16_staged_1, 384, Staged<Bits<Jacobian<short>>>)            \
  X(flipping_staged_1, 384, Staged<Flipper>)                            \
  X(qspa_staged_1, 512, Staged<Symbols>)

ENTRIES(ENTRY)
