# The arm64 build, under an emulator. It proves bits, and says nothing of speed.
QEMU_ARM64 ?= qemu-aarch64
ARM64 := GOOS=linux GOARCH=arm64
ARM64_TESTS := Quantiser|Philox|FloatGaussians|EveryShape|LacksARule

.PHONY: test-arm64 neon-costs

# NEON must give, on the conformance suite, what this machine's plain Go gives. The kernel tests
# then tie it to the twins as arm64 compiles them. SCLDPC_DEEP=1 leaves out no case and no test.
test-arm64:
	go -C kernels/gen test ./neon
	mkdir -p bin
	go run ./internal/testkit/answers -simd go $(if $(SCLDPC_DEEP),-all) > bin/answers-host.txt
	$(ARM64) go run -exec $(QEMU_ARM64) ./internal/testkit/answers -simd neon $(if $(SCLDPC_DEEP),-all) > bin/answers-arm64.txt
	diff bin/answers-host.txt bin/answers-arm64.txt
	$(ARM64) go test -exec $(QEMU_ARM64) -timeout 0 -vet asmdecl $(if $(SCLDPC_DEEP),,-run '$(ARM64_TESTS)') ./kernels/...

# The table of docs/benchmarks.md.
neon-costs:
	@go -C kernels/gen run ./neon -costs
