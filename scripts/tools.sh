# Finds the tools that ./dev needs, and installs those that are missing. Sourced by ./dev.
#
# Each `need_` function leaves its tool on PATH, and costs next to nothing once the tool is there.

CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/kindling
WASM_TARGET=wasm32-unknown-unknown
CONDA_RUST_VERSION=1.96.0

say() {
  echo "dev: $*" >&2
}

fail() {
  say "$@"
  exit 1
}

has() {
  command -v "$1" >/dev/null
}

# Usage: at_least MINIMUM VERSION
at_least() {
  printf '%s\n' "$1" "$2" | sort -C -t . -k 1,1n -k 2,2n -k 3,3n
}

# Usage: from_conda NAME PACKAGE...
# Puts the environment NAME on PATH, and first makes it if it is not there.
from_conda() {
  local prefix=$CACHE/$1
  if ! compgen -G "$prefix/conda-meta/*.json" >/dev/null; then
    has micromamba || fail "cannot go on without ${*:2}. Install that, or micromamba to fetch it."
    say "installing ${*:2} from conda-forge into $prefix"
    micromamba create --yes --quiet --prefix "$prefix" --root-prefix "$CACHE/micromamba" \
      --override-channels --channel conda-forge "${@:2}" >&2 ||
      { rm -rf "$prefix"; fail "micromamba could not install ${*:2}"; }
  fi
  PATH=$prefix/bin:$PATH
}

# Usage: from_cargo NAME CRATE [ARGS]
# The same for a program that cargo builds.
from_cargo() {
  local prefix=$CACHE/$1
  if ! compgen -G "$prefix/bin/*" >/dev/null; then
    say "building $2 into $prefix"
    cargo install --root "$prefix" "${@:2}" >&2
  fi
  PATH=$prefix/bin:$PATH
}

# Usage: from_apt PACKAGE...
# Fails unless run as root, which is likely on a bare machine that lacks a browser's libraries too.
from_apt() {
  [[ $EUID -eq 0 ]] && has apt-get || return 1
  say "installing $* on the system, with apt-get"
  { apt-get update -qq &&
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"; } >&2
}

need_rust() {
  [[ -z ${RUST_FOUND:-} ]] || return 0
  RUST_FOUND=yes
  local name=rust-$CONDA_RUST_VERSION
  # Once conda's toolchain is there it stays the choice, as a change would rebuild everything.
  if [[ -d $CACHE/$name ]] || ! complete_rustup_toolchain; then
    from_conda "$name" {rust,rust-src,rust-std-$WASM_TARGET}=$CONDA_RUST_VERSION trunk binaryen
  fi
  need_c_compiler
}

# Fails if there is no rustup, its Rust is too old, or it cannot download what its Rust lacks.
complete_rustup_toolchain() {
  has rustup || return 1
  local minimum version installed component missing=()
  minimum=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
  version=$(rustc --version | cut -d ' ' -f 2) || return 1
  if ! at_least "$minimum" "$version"; then
    say "Rust $version is older than $minimum; \`rustup update\` would mend that"
    return 1
  fi
  installed=$(rustup component list --installed)
  for component in "rust-std-$WASM_TARGET" rust-src clippy rustfmt; do
    [[ $installed == *"$component"* ]] || missing+=("$component")
  done
  [[ ${#missing[@]} -gt 0 ]] || return 0
  say "adding ${missing[*]} to your rustup toolchain"
  rustup component add "${missing[@]}" >&2 || { say "rustup could not add them"; return 1; }
}

# Rust links with `cc`, and some crates compile C.
need_c_compiler() {
  has cc || from_conda c-compiler c-compiler binutils
}

# Parquet's zstd codec is C, and only clang compiles C to WebAssembly. Apple's build of it cannot.
need_wasm_clang() {
  [[ $(clang --print-targets 2>/dev/null) == *wasm32* ]] || from_conda clang clang llvm-tools
}

# The program must be the very version of the crate.
need_wasm_bindgen() {
  local version
  version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  [[ $(wasm-bindgen --version 2>/dev/null) == "wasm-bindgen $version" ]] ||
    from_cargo "wasm-bindgen-$version" "wasm-bindgen-cli@$version" --bin wasm-bindgen
}

# A Trunk that finds no wasm-opt downloads its own.
need_trunk() {
  if has trunk; then
    return
  elif has micromamba; then
    from_conda trunk trunk binaryen
  else
    from_cargo trunk-0.21.14 trunk@0.21.14 --locked
  fi
}

# Node, and the packages of package-lock.json.
need_node() {
  { has node && has npm && at_least 20.19 "$(node --version | tr -d v)"; } ||
    from_conda node 'nodejs>=22'
  if is_stale node_modules/.package-lock.json package-lock.json; then
    say "installing the packages of package-lock.json into node_modules"
    npm ci --no-audit --no-fund --ignore-scripts >&2
  fi
}

# Installs the libraries that the binary and the site carry beside our own Python.
need_python_libraries() {
  local folder=$ROOT/target/python-libraries
  is_stale "$folder/complete" python/requirements.txt || return 0
  need_python_packages scripts/requirements.txt
  say "installing the packages of python/requirements.txt into $folder"
  rm -rf "$folder"
  python -m pip install --quiet --disable-pip-version-check --no-deps --no-compile \
    --target "$folder" --requirement python/requirements.txt >&2
  touch "$folder/complete"
}

# Usage: need_python_packages REQUIREMENTS_FILE
# Puts a virtual environment with those packages on PATH. A changed list gets a new one.
need_python_packages() {
  local prefix
  prefix=$CACHE/venv-$(cksum <"$1" | cut -d ' ' -f 1)
  if [[ ! -f $prefix/complete ]] || ! "$prefix/bin/python" -c '' 2>/dev/null; then
    python3 -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null ||
      from_conda python python=3.12
    say "installing the packages of $1 into $prefix"
    python3 -m venv --clear "$prefix"
    "$prefix/bin/python" -m pip install --quiet --disable-pip-version-check --requirement "$1" >&2
    touch "$prefix/complete"
  fi
  PATH=$prefix/bin:$PATH
  export KINDLING_PYTHON=$prefix/bin/python
}

# Apache Spark 4 needs Java 17 or later, and takes the one in JAVA_HOME before the one on PATH.
need_java() {
  local version
  version=$("${JAVA_HOME:+$JAVA_HOME/bin/}java" -version 2>&1 |
    sed -n 's/.* version "\([0-9]*\).*/\1/p') || true
  if [[ ${version:-0} -lt 17 ]]; then
    [[ -d $CACHE/java ]] || say "Apache Spark needs Java 17 or later, and this machine has none"
    from_conda java openjdk=21
    unset JAVA_HOME
  fi
}

# Sets KINDLING_CHROMIUM. Call `need_node` first.
need_chromium() {
  find_chromium && return
  from_apt chromium fonts-dejavu-core && find_chromium && return
  export PLAYWRIGHT_BROWSERS_PATH=$CACHE/browsers
  KINDLING_CHROMIUM=$(node --print 'require("playwright-core").chromium.executablePath()')
  export KINDLING_CHROMIUM
  [[ ! -x $KINDLING_CHROMIUM ]] || return 0
  say "installing Playwright's Chromium into $PLAYWRIGHT_BROWSERS_PATH"
  npx playwright-core install --no-shell chromium >&2 ||
    fail "cannot go on without Chromium or Chrome. Install one, or name it in KINDLING_CHROMIUM."
}

find_chromium() {
  find_program KINDLING_CHROMIUM chromium google-chrome chromium-browser \
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
}

# Sets KINDLING_FIREFOX.
need_firefox() {
  find_firefox && return
  from_apt firefox-esr && find_firefox && return
  # The package leaves it to the system to have Firefox's libraries, and a server has none.
  (from_conda firefox firefox gtk3 alsa-lib dbus xorg-libxtst)
  export KINDLING_FIREFOX=$CACHE/firefox/bin/firefox KINDLING_FIREFOX_LIBRARIES=$CACHE/firefox/lib
}

find_firefox() {
  find_program KINDLING_FIREFOX firefox-esr firefox /Applications/Firefox.app/Contents/MacOS/firefox
}

# Usage: find_program VARIABLE NAME...
# Exports VARIABLE as the path of the program that it names, or else of the first NAME that exists.
find_program() {
  local name path
  [[ -z ${!1:-} ]] || has "${!1}" || fail "$1 names no program: ${!1}"
  for name in "${!1:-$2}" "${@:3}"; do
    if path=$(command -v "$name"); then
      export "$1=$path"
      return 0
    fi
  done
  return 1
}

# Usage: is_stale PRODUCT SOURCE...
# Whether PRODUCT is missing, or older than a SOURCE or anything below one that a build reads.
is_stale() {
  [[ -e $1 ]] || return 0
  local unread=(-name __pycache__ -o -name tests -o -path python/tools)
  [[ -n $(find "${@:2}" \( "${unread[@]}" \) -prune -o -newer "$1" -print -quit) ]]
}
