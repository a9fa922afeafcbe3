#!/bin/sh
# Builds the stand-in driver in a folder: cuda.h, libcuda.so, and asan/libcuda.so.
set -eu
mkdir -p "$1/asan"
out=$(cd "$1" && pwd)
cd "$(dirname "$0")"

# The header is NVIDIA's, so it is derived here and never checked in.
go mod download gorgonia.org/cu
{
	printf '#pragma once\n#include <stdint.h>\n#include <stdlib.h>\n'
	printf '#define CU_TRSF_READ_AS_INTEGER 0x01\n#define CU_TRSF_NORMALIZED_COORDINATES 0x02\n'
	sed -n '/^typedef uint32_t cuuint32_t;/,$p' "$(go list -m -f '{{.Dir}}' gorgonia.org/cu)/cmd/genlib/cuda.h"
} >"$out/cuda.h"

# Every call that driver.cpp does not define answers "not supported".
grep -oE '\bcu[A-Z][A-Za-z0-9_]* *\(' "$out/cuda.h" | tr -d ' (' | sort -u |
	sed 's/.*/extern "C" __attribute__((weak)) int &() { return 801; }/' >"$out/unsupported.cpp"

build() {
	g++ -std=c++17 -shared -fPIC -g -Wall -Wextra -Werror -Wno-unknown-pragmas -ffp-contract=off -fcf-protection=none \
		-I"$out" driver.cpp grid.cpp kernels.cpp "$out/unsupported.cpp" "$@"
}
build -O2 -o "$out/libcuda.so"
build -O1 -fsanitize=address,alignment,bounds -fno-sanitize-recover=all -o "$out/asan/libcuda.so"
