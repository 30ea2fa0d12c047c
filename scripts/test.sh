# The parts of `./dev test`. Sourced by ./dev.

# Usage: run_tests [PART [ARGS]]
run_tests() {
  local part
  case ${1:-} in
    '') for part in lint rust python course browser; do run_tests "$part"; done ;;
    lint | rust | python | course | browser) say "test $1"; "test_$1" "${@:2}" ;;
    *) misuse ;;
  esac
}

# The quick checks come first.
test_lint() {
  need_rust
  need_node
  need_python_packages scripts/requirements.txt
  cargo fmt --all --check
  ruff format --check
  ruff check
  mypy
  npx eslint --max-warnings 0
  cargo clippy --workspace --all-targets -- -D warnings
  # In the profile that Trunk builds, so that the two share their build scripts and macros.
  cargo clippy --package kindling-workbench --target "$WASM_TARGET" --profile page -- -D warnings
  kernel_cargo clippy -- -D warnings
}

test_rust() {
  need_rust
  need_python_packages scripts/requirements.txt
  need_python_libraries
  cargo test --workspace "$@"
}

test_python() {
  build_binary
  need_python_packages scripts/requirements.txt
  target/release/kindling run -m pytest "$@"
}

test_course() {
  build_binary
  need_python_packages scripts/requirements.txt
  target/release/kindling course check lessons "$@"
}

# One file at a time, as each browser has threads of its own to keep busy.
test_browser() {
  build_binary
  need_chromium
  need_firefox
  node --test --test-concurrency=1 --test-reporter=spec "$@" tests/browser/*.test.js
}
