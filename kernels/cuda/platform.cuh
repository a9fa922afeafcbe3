// What the kernels need of the card, under nvcc or under clang with no toolkit. The
// test driver defines SCLDPC_HOST and supplies the same names for the host.
#pragma once

typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned int u32;
typedef unsigned long long u64;

#ifndef SCLDPC_HOST

#ifdef __NVCC__
#define DEVICE __device__ __forceinline__
#define KERNEL(threads) extern "C" __global__ __launch_bounds__(threads)
extern __shared__ __align__(16) u8 dynamicShared[];
DEVICE bool blockAny(bool vote) { return __syncthreads_or(vote); }
DEVICE u32 atomicIncrease(u32 *p, u32 by) { return atomicAdd(p, by); }
DEVICE u64 atomicIncrease(u64 *p, u64 by) { return atomicAdd(p, by); }
#else
#include <__clang_cuda_builtin_vars.h>
#define DEVICE __attribute__((device, always_inline)) inline
#define KERNEL(threads) extern "C" __attribute__((global, launch_bounds(threads)))
extern __attribute__((shared, aligned(16))) u8 dynamicShared[];
DEVICE bool blockAny(bool vote) { return __nvvm_bar0_or(vote); }
DEVICE u32 atomicIncrease(u32 *p, u32 by) { return __nvvm_atom_add_gen_i((int *)p, by); }
DEVICE u64 atomicIncrease(u64 *p, u64 by) { return __nvvm_atom_add_gen_ll((long long *)p, by); }
#endif

DEVICE u8 *sharedMemory() { return dynamicShared; }
DEVICE void barrier() { __syncthreads(); }

// An instruction that names its rounding is never fused or approximated, whatever the
// compiler's flags, so floats round as they do on the CPU.
#define ROUNDED(name, instruction)                               \
  DEVICE float name(float a, float b) {                          \
    float c;                                                     \
    asm(instruction " %0, %1, %2;" : "=f"(c) : "f"(a), "f"(b));  \
    return c;                                                    \
  }
ROUNDED(add, "add.rn.f32")
ROUNDED(sub, "sub.rn.f32")
ROUNDED(mul, "mul.rn.f32")
ROUNDED(quotient, "div.rn.f32")

DEVICE float fused(float a, float b, float c) {
  float d;
  asm("fma.rn.f32 %0, %1, %2, %3;" : "=f"(d) : "f"(a), "f"(b), "f"(c));
  return d;
}

DEVICE float root(float a) {
  float c;
  asm("sqrt.rn.f32 %0, %1;" : "=f"(c) : "f"(a));
  return c;
}

// topBits fills each byte with its own top bit.
DEVICE u32 topBits(u32 bytes) {
  u32 filled;
  asm("prmt.b32 %0, %1, 0, 0xBA98;" : "=r"(filled) : "r"(bytes));
  return filled;
}

// choose takes the bits of yes under the mask, and those of no elsewhere.
DEVICE u32 choose(u32 mask, u32 yes, u32 no) {
  u32 chosen;
  asm("lop3.b32 %0, %1, %2, %3, 0xCA;" : "=r"(chosen) : "r"(mask), "r"(yes), "r"(no));
  return chosen;
}

// EDGE_LOOP labels a loop in the PTX, so that its instructions can be counted.
#define EDGE_LOOP(kind) asm volatile("// edge loop %0" ::"n"(kind))

#endif

#ifdef __NVCC__
#define COPY_BYTES memcpy
#else
#define COPY_BYTES __builtin_memcpy
#endif

template <class To, class From>
DEVICE To reinterpret(From from) {
  To to;
  COPY_BYTES(&to, &from, sizeof to);
  return to;
}

template <class T>
DEVICE T lesser(T a, T b) { return a < b ? a : b; }

template <class T>
DEVICE T greater(T a, T b) { return a < b ? b : a; }
