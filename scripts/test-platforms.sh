#!/usr/bin/env bash
# npm run test:platforms: checks the platforms that this machine is not. It needs root on Debian 12 for
# x86-64, and installs Debian's compilers, Wine and QEMU.
#
#   Windows with MSVC, macOS   the Rust code is type-checked
#   Linux on arm64             the addon is built, and the smoke test runs under QEMU
#   Windows with MinGW         the addon is built, and the tests run under Wine
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
work=$root/.cache/platforms
copy=$work/project

packages=(
  rustc-web cargo-web rust-web-src
  gcc-aarch64-linux-gnu libc6-dev-arm64-cross libstdc++6-arm64-cross libatomic1-arm64-cross qemu-user
  gcc-mingw-w64-x86-64 wine wine64
)
if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
fi

installed() { dpkg -L "$1" | grep "/$2\$" | sed -n 1p; }

# Prints the path of Node 22 for a platform. Node 24 does not start under Wine 8.
node_for() {
  local folder=$work/node-$1
  if [ ! -d "$folder/package" ]; then
    mkdir -p "$folder"
    (cd "$folder" && tar xzf "$(npm pack --silent "node-$1@22")")
  fi
  echo "$folder"/package/bin/node*
}

# Debian's Rust has the standard library's source, and so needs no download for another target.
cargo_for() {
  RUSTC=$(installed rustc-web bin/rustc) RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$work/target \
    "$(installed cargo-web bin/cargo)" "$2" --target "$1" "${@:3}" --quiet --locked -Zbuild-std=std,panic_unwind
}

# A copy, because Windows needs other builds of the tests' libraries.
rm -rf "$copy"
mkdir -p "$copy"
git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$copy"
cp -r dist "$copy"
cd "$copy"

for target in x86_64-pc-windows-msvc aarch64-apple-darwin x86_64-apple-darwin; do
  cargo_for $target check
  echo "$target: type-checked"
done

arm=aarch64-unknown-linux-gnu
CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc cargo_for $arm build --release
cp "$work/target/$arm/release/libnanoset.so" nanoset.linux-arm64-gnu.node
cp __test__/support/smoke.mjs .
libraries=$(dirname "$(installed libc6-arm64-cross ld-linux-aarch64.so.1)")
result=$(qemu-aarch64 -L "$libraries/.." "$(node_for linux-arm64)" smoke.mjs)
echo "$arm: $result"
[ "$result" = 'ok with the addon' ]

windows=x86_64-pc-windows-gnu
dll() { x86_64-w64-mingw32-gcc -shared -xc - -o "$@"; }
# napi-build looks for this library with MinGW, but the addon imports nothing from it.
dll "$work/libnode.dll" <<<'int placeholder;'
LIBNODE_PATH=$work cargo_for $windows build --release
cp "$work/target/$windows/release/nanoset.dll" nanoset.win32-x64-msvc.node

export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' NO_COLOR=1
wine winecfg -v win10 2>/dev/null
# Rust seeds its hashes through ProcessPrng, which Wine 8 lacks. SystemFunction036 is RtlGenRandom.
dll "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" -ladvapi32 <<'C'
unsigned char SystemFunction036(void *buffer, unsigned long length);
__declspec(dllexport) int ProcessPrng(void *buffer, unsigned long long length) {
  return SystemFunction036(buffer, length);
}
C
npm ci --silent --ignore-scripts --os=win32 --cpu=x64
npm ci --silent --ignore-scripts --os=win32 --cpu=x64 --prefix __test__

# Under Wine, Node can write to a file but not to a pipe.
log=$work/windows.log
if wine "$(node_for win-x64)" node_modules/vitest/vitest.mjs run --project addon behaviour native \
  --testNamePattern '^(?!.*Node 24)' </dev/null >"$log" 2>&1; then
  echo "$windows: $(grep -o 'Tests .*' "$log")"
else
  cat "$log"
  exit 1
fi
