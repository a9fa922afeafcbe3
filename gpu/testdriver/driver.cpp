// The driver's calls. Each enforces what a card enforces, and where the documentation
// leaves a choice, takes the one that is hardest on the caller: queued work does not
// run until its stream is waited for, and a kernel's fault spoils its context.
#include <algorithm>
#include <cstdio>
#include <cstring>
#include <list>
#include <map>
#include <mutex>
#include <sstream>
#include <utility>

#include "grid.h"
extern "C" {
#include "cuda.h"
}

constexpr int CARDS = 8, MULTIPROCESSORS = 2, MAX_THREADS = 1024, MAX_SHARED = 48 << 10;

struct CUstream_st {
  std::vector<std::function<std::string()>> work;  // each returns its fault, or ""
};
struct CUfunc_st {
  const Kernel *kernel;
};
struct CUmod_st {
  std::string ptx;
  std::list<CUfunc_st> functions;
};
struct CUctx_st {
  int holders = 0;
  bool spoilt = false;
  std::map<CUdeviceptr, Memory *> memory;
  std::list<CUstream_st> streams;
  std::list<CUmod_st> modules;
};

namespace {

std::mutex oneCallAtATime;
bool started;
CUctx_st contexts[CARDS];
thread_local CUctx_st *current;

std::string setting(const char *name, const char *otherwise = "") {
  const char *value = getenv(name);
  return value && *value ? value : otherwise;
}
int cards() { return std::min(CARDS, std::stoi(setting("STANDIN_CARDS", "1"))); }
size_t capacity() { return std::stoull(setting("STANDIN_MEMORY", "1073741824")); }

CUresult ordered(const std::string &call) {
  static std::string order;
  static long calls;
  if (setting("STANDIN_FAIL") != order) order = setting("STANDIN_FAIL"), calls = 0;
  std::string name;
  long from = 0, status = 0;
  std::istringstream(order) >> name >> from >> status;
  return (name == call || name == "*") && ++calls >= from ? CUresult(status) : CUDA_SUCCESS;
}

#define REQUIRE(condition, status) \
  if (!(condition)) return status

#define CALL()                                      \
  std::lock_guard<std::mutex> lock(oneCallAtATime); \
  if (CUresult status = ordered(__func__)) return status

#define DEVICE_CALL(device)                     \
  CALL();                                       \
  REQUIRE(started, CUDA_ERROR_NOT_INITIALIZED); \
  REQUIRE(device >= 0 && device < cards(), CUDA_ERROR_INVALID_DEVICE)

#define CONTEXT_CALL()                                                  \
  CALL();                                                               \
  REQUIRE(current && current->holders > 0, CUDA_ERROR_INVALID_CONTEXT); \
  REQUIRE(!current->spoilt, CUDA_ERROR_LAUNCH_FAILED)

template <class T>
bool owns(const std::list<T> &list, const T *handle) {
  return std::any_of(list.begin(), list.end(), [&](const T &item) { return &item == handle; });
}

template <class T>
CUresult destroy(std::list<T> &list, const T *handle) {
  REQUIRE(owns(list, handle), CUDA_ERROR_INVALID_HANDLE);
  list.remove_if([&](const T &item) { return &item == handle; });
  return CUDA_SUCCESS;
}

bool allocated(CUdeviceptr at, size_t bytes) {
  auto after = current->memory.upper_bound(at);
  return after != current->memory.begin() && at + bytes <= std::prev(after)->first + std::prev(after)->second->bytes;
}

size_t used() {
  size_t bytes = 0;
  for (auto &[at, memory] : current->memory) bytes += memory->bytes;
  return bytes;
}

CUresult queueCopy(CUstream stream, CUdeviceptr device, void *to, const void *from, size_t bytes) {
  REQUIRE(owns(current->streams, stream), CUDA_ERROR_INVALID_HANDLE);
  REQUIRE(allocated(device, bytes), CUDA_ERROR_INVALID_VALUE);
  stream->work.push_back([=] { return memcpy(to, from, bytes), std::string(); });
  return CUDA_SUCCESS;
}

// parameterBytes reads an entry's parameters from PTX. It is empty if there is no such entry.
std::vector<size_t> parameterBytes(const std::string &ptx, const std::string &name) {
  std::vector<size_t> sizes;
  size_t at = ptx.find(".visible .entry " + name + "("), end = ptx.find(')', at);
  while ((at = ptx.find(".param .", at)) < end) sizes.push_back(atoi(&ptx[at += strlen(".param .u")]) / 8);
  return sizes;
}

}  // namespace

CUresult cuInit(unsigned flags) {
  CALL();
  REQUIRE(flags == 0, CUDA_ERROR_INVALID_VALUE);
  started = cards() > 0;
  return started ? CUDA_SUCCESS : CUDA_ERROR_NO_DEVICE;
}

CUresult cuDeviceGetCount(int *count) {
  DEVICE_CALL(0);
  return *count = cards(), CUDA_SUCCESS;
}

CUresult cuDeviceGet(CUdevice *device, int ordinal) {
  DEVICE_CALL(ordinal);
  return *device = ordinal, CUDA_SUCCESS;
}

CUresult cuDeviceGetName(char *name, int length, CUdevice device) {
  DEVICE_CALL(device);
  return snprintf(name, length, "Stand-in (not a GPU)"), CUDA_SUCCESS;
}

CUresult cuDeviceTotalMem(size_t *bytes, CUdevice device) {
  DEVICE_CALL(device);
  return *bytes = capacity(), CUDA_SUCCESS;
}

CUresult cuDeviceGetAttribute(int *value, CUdevice_attribute attribute, CUdevice device) {
  DEVICE_CALL(device);
  switch (attribute) {
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR: return *value = 5, CUDA_SUCCESS;
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR: return *value = 0, CUDA_SUCCESS;
    case CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT: return *value = MULTIPROCESSORS, CUDA_SUCCESS;
    case CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK: return *value = MAX_SHARED, CUDA_SUCCESS;
    default: return CUDA_ERROR_INVALID_VALUE;
  }
}

CUresult cuDevicePrimaryCtxRetain(CUcontext *context, CUdevice device) {
  DEVICE_CALL(device);
  return (*context = &contexts[device])->holders++, CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRelease(CUdevice device) {
  DEVICE_CALL(device);
  CUctx_st &context = contexts[device];
  REQUIRE(context.holders > 0, CUDA_ERROR_INVALID_CONTEXT);
  if (--context.holders == 0) {
    for (auto &[at, memory] : context.memory) delete memory;
    context = {};
  }
  return CUDA_SUCCESS;
}

CUresult cuCtxSetCurrent(CUcontext context) {
  DEVICE_CALL(0);
  REQUIRE(!context || context->holders > 0, CUDA_ERROR_INVALID_CONTEXT);
  return current = context, CUDA_SUCCESS;
}

CUresult cuModuleLoadData(CUmodule *module, const void *image) {
  CONTEXT_CALL();
  REQUIRE(strstr((const char *)image, "\n.target sm_50\n"), CUDA_ERROR_INVALID_PTX);
  return *module = &current->modules.emplace_back(CUmod_st{(const char *)image, {}}), CUDA_SUCCESS;
}

CUresult cuModuleUnload(CUmodule module) {
  CONTEXT_CALL();
  return destroy(current->modules, module);
}

CUresult cuModuleGetFunction(CUfunction *function, CUmodule module, const char *name) {
  CONTEXT_CALL();
  REQUIRE(owns(current->modules, module), CUDA_ERROR_INVALID_HANDLE);
  for (const Kernel &kernel : hostKernels()) {
    if (kernel.name == name && kernel.parameterBytes == parameterBytes(module->ptx, name)) {
      return *function = &module->functions.emplace_back(CUfunc_st{&kernel}), CUDA_SUCCESS;
    }
  }
  return CUDA_ERROR_NOT_FOUND;
}

static bool loaded(CUfunction function) {
  return std::any_of(current->modules.begin(), current->modules.end(), [&](CUmod_st &m) { return owns(m.functions, function); });
}

CUresult cuOccupancyMaxActiveBlocksPerMultiprocessor(int *blocks, CUfunction function, int threads, size_t sharedBytes) {
  CONTEXT_CALL();
  REQUIRE(loaded(function), CUDA_ERROR_INVALID_HANDLE);
  return *blocks = threads > int(function->kernel->maxThreads) || sharedBytes > MAX_SHARED ? 0 : 2, CUDA_SUCCESS;
}

CUresult cuMemGetInfo(size_t *free, size_t *total) {
  CONTEXT_CALL();
  return *total = capacity(), *free = capacity() - std::min(capacity(), used()), CUDA_SUCCESS;
}

CUresult cuMemAlloc(CUdeviceptr *at, size_t bytes) {
  CONTEXT_CALL();
  REQUIRE(bytes > 0, CUDA_ERROR_INVALID_VALUE);
  REQUIRE(used() + bytes <= capacity(), CUDA_ERROR_OUT_OF_MEMORY);
  Memory *memory = new Memory(bytes);
  return current->memory[*at = CUdeviceptr(memory->data)] = memory, CUDA_SUCCESS;
}

CUresult cuMemFree(CUdeviceptr at) {
  CONTEXT_CALL();
  REQUIRE(current->memory.count(at), CUDA_ERROR_INVALID_VALUE);
  delete current->memory[at];
  return current->memory.erase(at), CUDA_SUCCESS;
}

CUresult cuStreamCreate(CUstream *stream, unsigned) {
  CONTEXT_CALL();
  return *stream = &current->streams.emplace_back(), CUDA_SUCCESS;
}

CUresult cuStreamDestroy(CUstream stream) {
  CONTEXT_CALL();
  return destroy(current->streams, stream);
}

CUresult cuMemcpyHtoDAsync(CUdeviceptr to, const void *from, size_t bytes, CUstream stream) {
  CONTEXT_CALL();
  return queueCopy(stream, to, (void *)to, from, bytes);
}

CUresult cuMemcpyDtoHAsync(void *to, CUdeviceptr from, size_t bytes, CUstream stream) {
  CONTEXT_CALL();
  return queueCopy(stream, from, to, (void *)from, bytes);
}

CUresult cuLaunchKernel(CUfunction function, unsigned blocks, unsigned gridY, unsigned gridZ, unsigned threads, unsigned blockY,
                        unsigned blockZ, unsigned sharedBytes, CUstream stream, void **parameters, void **extra) {
  CONTEXT_CALL();
  REQUIRE(loaded(function) && owns(current->streams, stream), CUDA_ERROR_INVALID_HANDLE);
  REQUIRE(gridY * gridZ * blockY * blockZ == 1 && !extra, CUDA_ERROR_NOT_SUPPORTED);
  const Kernel &kernel = *function->kernel;
  REQUIRE(blocks > 0 && threads > 0 && threads <= MAX_THREADS && threads <= kernel.maxThreads && sharedBytes <= MAX_SHARED,
          CUDA_ERROR_INVALID_VALUE);
  std::vector<uint64_t> arguments(kernel.parameterBytes.size());
  for (size_t i = 0; i < arguments.size(); i++) memcpy(&arguments[i], parameters[i], kernel.parameterBytes[i]);
  stream->work.push_back([=, &kernel]() -> std::string {
    for (size_t i = 0; i < arguments.size(); i++) {
      if (kernel.isPointer[i] && arguments[i] && !allocated(arguments[i], 1)) return "an argument points outside the card's memory";
    }
    std::string fault = runGrid(kernel, blocks, threads, sharedBytes, arguments.data());
    for (auto &[at, memory] : current->memory) {
      if (memory->overrun()) fault = "a write outside an allocation";
    }
    if (setting("STANDIN_CORRUPT") == kernel.name) ((uint64_t *)arguments[1])[1]++;
    return fault;
  });
  return CUDA_SUCCESS;
}

CUresult cuStreamSynchronize(CUstream stream) {
  CONTEXT_CALL();
  REQUIRE(owns(current->streams, stream), CUDA_ERROR_INVALID_HANDLE);
  for (auto &work : std::exchange(stream->work, {})) {
    if (std::string fault = work(); !fault.empty()) {
      fprintf(stderr, "stand-in driver: %s\n", fault.c_str());
      return current->spoilt = true, CUDA_ERROR_LAUNCH_FAILED;
    }
  }
  return CUDA_SUCCESS;
}
