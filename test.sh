#!/usr/bin/env bash
# Installs what is missing, lints, builds, and runs every test. Arguments go to each test assembly, as in: ./test.sh -class '*Upload*'
set -euo pipefail
cd "$(dirname "$0")"

require() {
  command -v "$1" >/dev/null || { echo "test.sh needs $2 on the PATH." >&2; exit 1; }
}

install_system_packages() {
  local missing=() sudo=()
  PATH="$PATH:/usr/sbin"
  [ -n "${CHROMIUM:-}" ] || command -v chromium-headless-shell >/dev/null || missing+=(chromium-headless-shell)
  command -v firefox-esr >/dev/null || command -v firefox >/dev/null || missing+=(firefox-esr)
  command -v WebKitWebDriver >/dev/null || missing+=(webkit2gtk-driver)
  command -v Xvfb >/dev/null || missing+=(xvfb)
  command -v redis-server >/dev/null || missing+=(redis-server)
  command -v nginx >/dev/null || missing+=(nginx-light)
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || sudo=(sudo --non-interactive)
  if ! command -v apt-get >/dev/null || ! "${sudo[@]}" true 2>/dev/null; then
    echo "The tests need these programs: ${missing[*]}. On Debian: sudo apt-get install ${missing[*]}" >&2
    exit 1
  fi
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Sums an attribute over the <assembly> elements of the xUnit reports.
total() {
  cat "$results"/*.xml | grep -o '<assembly [^>]*>' | grep -o " $1=\"[0-9]*\"" | tr -dc '0-9\n' | awk '{ sum += $1 } END { print sum + 0 }'
}

require dotnet "the .NET 10 SDK"
require npm "Node.js 20 or newer"
install_system_packages

echo "== Build, with the .NET analyzers"
dotnet build Tandem.slnx --verbosity quiet --disable-build-servers -p:UseSharedCompilation=true

echo "== Lint"
# The build has applied the style rules and analyzers that the rest of dotnet format would.
dotnet format whitespace --folder --verify-no-changes --exclude node_modules '**/bin' '**/obj' artifacts
npm run --silent lint

results=artifacts/test-results
rm -rf "$results"
mkdir -p "$results"
broken=0
for project in tests/*.Tests; do
  name=$(basename "$project")
  echo "== $name"
  status=0
  dotnet "$project/bin/Debug/net10.0/$name.dll" -noLogo -noColor -xml "$results/$name.xml" "$@" || status=$?
  # An assembly that crashed, or failed outside any test, counts as one failure.
  if [ $status != 0 ] && ! grep -qs '<assembly [^>]* failed="[1-9]' "$results/$name.xml"; then
    broken=$((broken + 1))
  fi
done

failed=$(($(total failed) + broken))
echo "$(total passed) passed, $failed failed, $(total skipped) skipped"
[ $failed = 0 ]
