.PHONY: cuda nvidia-tools standin test-cuda test-cuda-plain test-cuda-sanitized test-cuda-builds kernel-costs

# Needs a C compiler and NVIDIA's cuda.h; see docs/gpu.md.
cuda:
	mk/with-cuda.sh go build -tags cuda -o bin/scldpc ./cmd/scldpc

# The tests use pinned versions of NVIDIA's tools, which pip installs.
NVIDIA := $(CURDIR)/bin/nvidia
WITH_CUDA := CUDA_HOME="$(NVIDIA)/13" mk/with-cuda.sh

nvidia-tools: bin/nvidia/installed
bin/nvidia/installed: mk/nvidia-tools.sh
	mk/nvidia-tools.sh "$(NVIDIA)"
	touch $@

# The stand-in driver, plain and under the address sanitizer.
STANDIN := $(CURDIR)/bin/standin
STANDIN_SOURCES := $(wildcard gpu/testdriver/*.cpp gpu/testdriver/*.h kernels/cuda/*.cu kernels/cuda/*.cuh)
BUILD_STANDIN = mkdir -p $(@D) && g++ -std=c++17 -shared -fPIC -Wall -Wextra -Werror -Wno-unknown-pragmas -ffp-contract=off \
	-mssse3 -fno-semantic-interposition -fvisibility-inlines-hidden -fcf-protection=none \
	-isystem "$(NVIDIA)/13/nvidia/cu13/include" $(filter %.cpp,$^) -o $@

standin: bin/standin/libcuda.so.1
bin/standin/libcuda.so.1: $(STANDIN_SOURCES) bin/nvidia/installed
	$(BUILD_STANDIN) -O2
bin/standin/asan/libcuda.so.1: $(STANDIN_SOURCES) bin/nvidia/installed
	$(BUILD_STANDIN) -O1 -g1 -fsanitize=address,alignment,bounds -fno-sanitize-recover=all

# Under test-cuda, what runs with the sanitizer does not run again without it.
SANITIZED := CardConforms|DegreeConform
test-cuda: PLAIN_FLAGS := -skip '$(SANITIZED)'
test-cuda: test-cuda-sanitized test-cuda-plain
test-cuda-plain: standin
	LD_LIBRARY_PATH="$(STANDIN)" $(WITH_CUDA) go test -tags cuda -count=1 $(PLAIN_FLAGS) ./gpu
test-cuda-sanitized: bin/standin/asan/libcuda.so.1
	$(WITH_CUDA) go test -tags cuda -count=1 -run '$(SANITIZED)' ./gpu -exec \
		"env 'LD_LIBRARY_PATH=$(STANDIN)/asan' LD_PRELOAD=$$(g++ -print-file-name=libasan.so) ASAN_OPTIONS=detect_leaks=0:detect_stack_use_after_return=0"

test-cuda-builds: standin
	mk/test-cuda-builds.sh "$(NVIDIA)" "$(STANDIN)"

# Each kernel's registers, spills and machine instructions on five cards; and nvcc on the source.
kernel-costs: nvidia-tools
	$(WITH_CUDA) go test -tags cuda,nvidia -count=1 -v -run 'KernelCosts|Takes' ./gpu
