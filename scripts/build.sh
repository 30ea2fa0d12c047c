# Builds the binary and the site. Sourced by ./dev.
#
# The site is two builds that share nothing, so that a change to a page never rebuilds the engine:
# Trunk makes the workbench, and `build_kernel` makes dist/kernel.

KERNEL_BUILD=$ROOT/target/kernel

# Plans are trees and the engine recurses over them, so each thread gets a native-sized stack.
KERNEL_STACK_BYTES=$((8 << 20))

# The binary carries the site, so that instructors need no Rust.
build_binary() {
  [[ -z ${BINARY_BUILT:-} ]] || return 0
  BINARY_BUILT=yes
  build_site
  pack_site
  KINDLING_SITE=$SITE_ARCHIVE cargo build --release --package kindling-cli
}

# Packs dist/ without its course and packages, and sets SITE_ARCHIVE. The archive is named by what
# is in it, so the binary is linked again only when that changes.
pack_site() {
  local folder=$ROOT/target/site files digest
  files=$(cd dist && find . -type f ! -path './course/*' ! -path './packages/*' \
    ! -path ./manifest.json | LC_ALL=C sort)
  digest=$(cd dist && xargs cksum <<<"$files" | cksum | cut -d ' ' -f 1)
  SITE_ARCHIVE=$folder/$digest.tar.gz
  [[ ! -f $SITE_ARCHIVE ]] || return 0
  rm -rf "$folder"
  mkdir -p "$folder"
  # Without the variable, macOS adds a file of attributes beside each file.
  COPYFILE_DISABLE=1 tar -czf "$folder/draft" -C dist -T - <<<"$files"
  mv "$folder/draft" "$SITE_ARCHIVE"
}

build_site() {
  need_rust
  need_wasm_bindgen
  need_trunk
  need_node
  # This empties dist/.
  trunk build --release
  build_kernel
  find_site_packages
  finish_site lessons ${SITE_PACKAGES:+"$SITE_PACKAGES"}
}

# Sets SITE_PACKAGES to the folder that KINDLING_PACKAGES names, or else to one of the pinned wheels.
# It is empty if that variable is, or if pip cannot get them.
find_site_packages() {
  if [[ -n ${KINDLING_PACKAGES+set} ]]; then
    SITE_PACKAGES=$KINDLING_PACKAGES
    [[ -z $SITE_PACKAGES || $SITE_PACKAGES == /* ]] || SITE_PACKAGES=$CALLER_DIRECTORY/$SITE_PACKAGES
    return 0
  fi
  local list=scripts/site-packages.txt abi python
  SITE_PACKAGES=$CACHE/wheels-$(cksum <$list | cut -d ' ' -f 1)
  [[ ! -f $SITE_PACKAGES/complete ]] || return 0
  read -r abi python < <(node --print \
    'const { info } = require("./node_modules/pyodide/pyodide-lock.json");
    `${info.abi_version} ${info.python}`')
  say "downloading the packages of $list into $SITE_PACKAGES"
  if python3 -m pip download --quiet --disable-pip-version-check --only-binary :all: \
    --platform "pyemscripten_${abi}_wasm32" --python-version "$python" \
    --requirement $list --dest "$SITE_PACKAGES" >&2; then
    touch "$SITE_PACKAGES/complete"
  else
    say "pip could not get them, so this site will have no Python packages"
    SITE_PACKAGES=
  fi
}

# Usage: finish_site [COURSE [PACKAGES]]
# Adds the course and the packages to dist/, and lists every file in the manifest.
finish_site() {
  need_rust
  cargo run --quiet --package kindling-course --bin finish-site -- dist "$@"
}

# Builds the kernel only if a source has changed, which is far quicker to learn than cargo makes it.
refresh_kernel() {
  if is_stale dist/kernel/downloads.json \
    Cargo.toml Cargo.lock package-lock.json assets/kernel assets/service-worker.js \
    crates python scripts; then
    build_kernel
    [[ ! -f dist/manifest.json ]] || finish_site
  fi
}

build_kernel() {
  need_node
  mkdir -p "$KERNEL_BUILD"
  touch "$KERNEL_BUILD/began"
  build_engine
  pack_python

  rm -rf dist/kernel
  mkdir -p dist/kernel/pyodide
  cp assets/service-worker.js dist/
  cp -R assets/kernel/. "$KERNEL_BUILD"/bound/. "$KERNEL_BUILD/python/python.zip" dist/kernel/
  cp node_modules/pyodide/pyodide{.mjs,.asm.mjs,.asm.wasm,-lock.json} \
    "$KERNEL_BUILD/python/python_stdlib.zip" dist/kernel/pyodide/
  list_downloads wasm_bg.wasm python.zip pyodide/{pyodide.asm.wasm,python_stdlib.zip} \
    >"$KERNEL_BUILD/downloads.json"
  # It comes last, and is dated from the start, so it also says what the kernel is as new as.
  touch -r "$KERNEL_BUILD/began" "$KERNEL_BUILD/downloads.json"
  mv "$KERNEL_BUILD/downloads.json" dist/kernel/
}

# Compiles the engine, and writes the JavaScript that binds it.
build_engine() {
  local compiled=$KERNEL_BUILD/$WASM_TARGET/release/kindling_kernel.wasm bound=$KERNEL_BUILD/bound
  # wasm-bindgen reads a section that a full strip would take, and then does the stripping itself.
  kernel_cargo rustc --release --crate-type cdylib -- -C strip=debuginfo
  is_stale "$bound/wasm.js" "$compiled" scripts/build.sh || return 0
  need_wasm_bindgen
  rm -rf "$bound"
  wasm-bindgen --target web --no-typescript --remove-name-section --remove-producers-section \
    --out-dir "$bound" --out-name wasm "$compiled"
  # wasm-bindgen-rayon cannot pass a stack size to its threads, so the default is changed instead.
  mv "$bound/wasm.js" "$KERNEL_BUILD/binding.js"
  grep -q '^ *let thread_stack_size$' "$KERNEL_BUILD/binding.js" ||
    fail "wasm-bindgen's output has changed: see how it now takes a thread's stack size"
  sed "s/^ *let thread_stack_size$/& = $KERNEL_STACK_BYTES;/" "$KERNEL_BUILD/binding.js" \
    >"$bound/wasm.js"
}

# Usage: kernel_cargo SUBCOMMAND [ARGS]
#
# The standard library that ships for WebAssembly has no atomics, so it is built again; that takes
# an unstable flag, which RUSTC_BOOTSTRAP allows on a stable compiler. These flags would make cargo
# rebuild what it shares with other builds, so the kernel has a target directory of its own.
kernel_cargo() {
  need_rust
  need_wasm_clang
  local flags="-C target-feature=+atomics,+bulk-memory,+simd128" argument
  for argument in --shared-memory --import-memory --max-memory=4294967296 \
    "-zstack-size=$KERNEL_STACK_BYTES" \
    --export=__wasm_init_tls --export=__tls_size --export=__tls_align --export=__tls_base; do
    flags+=" -C link-arg=$argument"
  done
  RUSTC_BOOTSTRAP=1 RUSTFLAGS=$flags \
    CFLAGS_wasm32_unknown_unknown="-matomics -mbulk-memory -msimd128" \
    cargo "$1" --package kindling-kernel --target "$WASM_TARGET" \
    --target-dir "$KERNEL_BUILD" -Z build-std=panic_abort,std "${@:2}"
}

pack_python() {
  local packed=$KERNEL_BUILD/python
  need_python_libraries
  is_stale "$packed" python scripts/pack* package-lock.json || return 0
  rm -rf "$packed" "$packed.new"
  mkdir "$packed.new"
  node scripts/pack-python.js "$packed.new"
  mv "$packed.new" "$packed"
}

# Prints the sizes of these files of dist/kernel as JSON, for the page's progress bar.
list_downloads() {
  local file separator='{'
  for file in "$@"; do
    printf '%s"%s": %d' "$separator" "$file" $(($(wc -c <"dist/kernel/$file")))
    separator=', '
  done
  echo '}'
}
