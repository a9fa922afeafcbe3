# The arm64 build, under an emulator. It proves bits, and says nothing of speed.
QEMU_ARM64 ?= qemu-aarch64
ARM64 := GOOS=linux GOARCH=arm64
ARM64_QUICK := -run 'Quantiser|Philox|GaussKernels|EveryShape|LacksARule' ./kernels ./kernels/internal/sample ./kernels/internal/decode

.PHONY: test-arm64 neon-costs

# NEON must give, on the conformance suite, what this machine's plain Go gives. The kernel tests
# then tie it to the twins as arm64 compiles them. SCLDPC_DEEP=1 leaves out no case and no test.
test-arm64:
	go -C kernels/gen test ./neon
	$(ARM64) go vet ./kernels/internal/simd
	mkdir -p bin
	go run ./internal/testkit/answers -simd go $(if $(SCLDPC_DEEP),-all) > bin/answers-host.txt
	$(ARM64) go run -exec $(QEMU_ARM64) ./internal/testkit/answers -simd neon $(if $(SCLDPC_DEEP),-all) > bin/answers-arm64.txt
	diff bin/answers-host.txt bin/answers-arm64.txt
	$(ARM64) go test -exec $(QEMU_ARM64) -timeout 0 -vet off $(if $(SCLDPC_DEEP),./kernels/...,$(ARM64_QUICK))

# The table of docs/benchmarks.md.
neon-costs:
	@go -C kernels/gen run ./neon -costs
