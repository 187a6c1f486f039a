#!/usr/bin/env bash
# Builds Tandem.Upgrade.TestNode on the Tandem of a commit, with that commit's client, in artifacts/releases/<commit>.
# What is there already is used again. Exits with 3 if the checkout lacks the commit.
set -euo pipefail
cd "$(dirname "$0")/../.."
commit=$1
release=artifacts/releases/$commit
node=tests/Tandem.Upgrade.TestNode

if [ ! -f "$release/node_modules/.package-lock.json" ]; then
  git cat-file -e "$commit^{commit}" || exit 3
  mkdir -p "$release"
  git archive "$commit" -- . ':!benchmarks' ':!docs' ':!samples' ':!tests' | tar -x -C "$release"
  (cd "$release" && npm ci --workspace client --prefer-offline --no-audit --no-fund)
fi

mkdir -p "$release/$node"
cat $node/*.cs* | cksum >"$release/wanted"
if ! cmp -s "$release/wanted" "$release/built"; then
  rm -f "$release/$node"/*.cs*
  cp $node/*.cs* "$release/$node"
  dotnet build "$release/$node" --verbosity quiet --disable-build-servers -p:RunAnalyzers=false -p:NuGetAudit=false
  cp "$release/wanted" "$release/built"
fi
