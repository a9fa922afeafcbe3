#!/bin/bash
# Installs scldpc outside the checkout, from an archive and with go install from a git URL,
# and has each copy design, measure and plot a code. go install gets the last commit.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT
version=v0.0.1-test module=$(cd "$checkout" && go list -m)

main_job() (
  mkdir "$work/job-$1" && cd "$work/job-$1"
  scldpc=$2
  "$scldpc" --version | grep -F "version $version "
  "$scldpc" design --gamma 3 --kappa 7 --memory 3 --z 13 --replicas 10 -o mine.json >/dev/null
  "$scldpc" simulate mine.json mr-gd-4-20 --at 2.5,2.7 --errors 20 --out rates.csv
  "$scldpc" floor mine.json --at 8 --effort 0.002 --rounds 2 --out rates.csv >/dev/null
  "$scldpc" plot rates.csv -o rates.png
  test -s rates.png
  test "$("$scldpc" merge rates.csv --json | grep -c '"frame_errors":20,')" = 4
)

"$checkout/mk/dist.sh" "$work/dist" $version "$(go env GOOS)/$(go env GOARCH)"
tar -xzf "$work"/dist/*.tar.gz -C "$work"
main_job archive "$work"/scldpc-$version-*/scldpc

# git is told to find the module in a local clone, and may open nothing but files. A module
# cache of its own keeps the made-up version out of the user's, which supplies the libraries.
git init -q --bare "$work/origin.git"
git -C "$work/origin.git" fetch -q --update-shallow "$checkout" "HEAD:refs/tags/$version"
cd "$work"
GIT_ALLOW_PROTOCOL=file GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/origin.git.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
  GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)" GOPRIVATE="${module%/*}" GOSUMDB=off GOFLAGS='' \
  GOMODCACHE="$work/modules" GOBIN="$work/bin" CGO_ENABLED=0 go install -trimpath "$module/cmd/scldpc@$version" 2>&1 | { grep -v '^go: downloading' || true; }
main_job go-install "$work/bin/scldpc"
echo "install: 2 passed, 0 failed"
