LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)
CLANG ?= clang-19

.PHONY: build test test-purego test-deep bench reference lint generate check-generated

build:
	go build -o bin/scldpc ./cmd/scldpc

test:
	go test ./...

# The ordinary tests run the twins too. These show that a build with nothing else works.
test-purego:
	go test -tags purego ./kernels ./kernels/internal/decode ./host/simulate -run 'Quantiser|SumProduct|Seed|Useless|Degenerate|Repetition'

# The checks against outside truth that take too long for CI. docs/floor-checks.md has their results.
test-deep:
	SCLDPC_DEEP=1 go test -p 1 -count=1 -timeout 0 -v -run 'Deep|Published' ./host/simulate ./internal/measure/search ./host/floor ./host/threshold

# AFF3CT names the peer's executables, one for each of its builds, and OLDER an older scldpc.
# BENCHFLAGS takes -rounds N, -seconds N and -only REGEXP, and leaves out the kernels' own benchmark.
bench: build
	go run ./bench $(addprefix -aff3ct ,$(AFF3CT)) $(addprefix -older ,$(OLDER)) $(BENCHFLAGS)
	$(if $(BENCHFLAGS),,go test -run '^$$' -bench 'Iterate/gd-4/./avx/picked' -benchtime 0.5s ./kernels/internal/decode)

# docs/commands.md, and the list of exported names.
reference:
	SCLDPC_UPDATE=1 go test -count=1 -run IsCurrent ./cmd/scldpc ./internal/testkit/promises

$(LINT):
	GOBIN="$(CURDIR)/bin" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

lint: $(LINT) nvidia-tools
	go build ./... && go vet ./... && go vet -tags purego ./...
	$(WITH_CUDA) go vet -tags cuda,slurm,nvidia ./...
	GOOS=windows go vet ./... && GOOS=darwin GOARCH=arm64 go vet ./...
	$(LINT) run ./...
	$(WITH_CUDA) $(LINT) run --build-tags cuda,slurm,nvidia ./gpu/... ./kernels ./internal/campaigns/slurm
	cd kernels/gen && go vet ./... && ../../$(LINT) run ./...

COMPILE_PTX = cd kernels/cuda && $(CLANG) -x cuda -std=c++17 --cuda-device-only --cuda-gpu-arch=sm_50 --cuda-feature=+ptx63 \
	-nocudainc -nocudalib -fcuda-short-ptr -mllvm --nvptx-short-ptr \
	-O3 -Wall -Wextra -Werror -Wno-unknown-cuda-version -S kernels.cu -o

# The assembly and the PTX.
generate:
	go generate ./kernels
	$(COMPILE_PTX) kernels.ptx

# It writes to a folder that Go ignores, so that other targets can build meanwhile.
GENERATED := $(CURDIR)/bin/_generated
check-generated:
	mkdir -p "$(GENERATED)"
	go -C kernels/gen run . "$(GENERATED)"
	go -C kernels/gen run ./neon "$(GENERATED)"
	for file in "$(GENERATED)"/*64.*; do cmp "$$file" "kernels/internal/simd/$${file##*/}" || exit; done
	$(COMPILE_PTX) "$(GENERATED)/kernels.ptx"
	cmp "$(GENERATED)/kernels.ptx" kernels/cuda/kernels.ptx

include $(wildcard mk/*.mk)
