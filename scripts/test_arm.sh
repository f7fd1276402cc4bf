#!/usr/bin/env bash
# Builds the core's tests for 64-bit ARM and runs them under QEMU, so that the NEON code is tested
# on a Linux machine that has no ARM processor. Any arguments go to `cargo test`.
#
# ARM_RUST may name a folder that holds a Rust with the standard library for ARM. Otherwise the Rust
# on PATH is used if it has that library, and failing that, micromamba installs one into .arm-rust.
set -euo pipefail
cd "$(dirname "$0")/.."
target=aarch64-unknown-linux-gnu
# Without a version, micromamba may choose a compiler and a library that do not belong together.
conda_version=1.94.0

fail() {
    echo "error: $*" >&2
    exit 1
}

# It compiles an empty crate, since a library from another version of Rust is of no use.
has_arm_library() {
    "$1" --target $target --crate-type lib --emit metadata=- - </dev/null &>/dev/null
}

[ "$(uname -s)" = Linux ] ||
    fail "QEMU runs single programs only on Linux. On a Mac with Apple's chip, 'make test' tests NEON."
linker=$(command -v aarch64-linux-gnu-gcc) ||
    fail "the linker aarch64-linux-gnu-gcc is missing." \
        "On Debian or Ubuntu, install gcc-aarch64-linux-gnu and libc6-dev-arm64-cross."
qemu=$(command -v qemu-aarch64 || command -v qemu-aarch64-static) ||
    fail "the emulator qemu-aarch64 is missing. On Debian or Ubuntu, install qemu-user."
libc=$("$linker" -print-file-name=libc.so.6)
[ -f "$libc" ] ||
    fail "the C library for ARM is missing. On Debian or Ubuntu, install libc6-dev-arm64-cross."

if [ -z "${ARM_RUST:-}" ] && ! has_arm_library rustc; then
    ARM_RUST=$PWD/.arm-rust
    if ! has_arm_library "$ARM_RUST/bin/rustc"; then
        command -v micromamba >/dev/null ||
            fail "there is no Rust on PATH with the standard library for ARM." \
                "Run 'rustup target add $target', or install micromamba, which can fetch both."
        echo "Installing Rust with its library for ARM from conda-forge into $ARM_RUST"
        micromamba create --yes --quiet --prefix "$ARM_RUST" --override-channels \
            --channel conda-forge rust==$conda_version rust-std-$target==$conda_version
    fi
fi
if [ -n "${ARM_RUST:-}" ]; then
    has_arm_library "$ARM_RUST/bin/rustc" ||
        fail "ARM_RUST is $ARM_RUST, which has no bin/rustc with the standard library for $target."
    PATH=$(cd "$ARM_RUST" && pwd)/bin:$PATH
fi

# Two versions of Rust that shared a folder would rebuild each other's work.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-target}/arm
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=$linker
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=$qemu
export QEMU_LD_PREFIX=${QEMU_LD_PREFIX:-$(dirname "$libc")/..}
core=(--locked --package epmtools-core --target "$target")
built=$CARGO_TARGET_DIR/$target/debug

rustc --version
cargo build "${core[@]}" --profile test --lib --tests

# The tests run at each level that the core finds, so they would also pass if it overlooked NEON.
rustc --edition 2024 --target $target -C linker="$linker" -o "$built/simd-levels" \
    --extern epmtools_core="$built/libepmtools_core.rlib" \
    -L "$built/deps" -L "$CARGO_TARGET_DIR/debug/deps" - <<'RUST'
fn main() {
    let levels = epmtools_core::simd::Level::available();
    println!("{}", levels.iter().map(|level| level.name()).collect::<Vec<_>>().join(", "));
}
RUST
levels=$("$qemu" "$built/simd-levels")
[[ $levels == neon* ]] || fail "under QEMU the core does not choose NEON; its levels are: $levels"

cargo test "${core[@]}" --no-fail-fast "$@"
echo "The tests passed on ARM, where the core's SIMD levels are: $levels"
