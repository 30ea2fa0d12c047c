// The engine's way into Pyodide's file system, so that `open()` and `spark.read` see the same
// files. Only the worker's own thread calls these; `crates/kernel/src/files.rs` is the other side.
// They throw Emscripten's errors, which carry an `errno`.

let fs;

export function useFileSystem(fileSystem) {
  fs = fileSystem;
}

export function metadata(path) {
  const { mode, size } = fs.stat(path);
  return { isDirectory: fs.isDir(mode), size };
}

export function names(directory) {
  return fs.readdir(directory).filter((name) => name !== "." && name !== "..");
}

export function readAt(path, offset, buffer) {
  const stream = fs.open(path, "r");
  try {
    return fs.read(stream, buffer, 0, buffer.length, offset);
  } finally {
    fs.close(stream);
  }
}

/** Returns a descriptor for `write` and `close`. */
export function create(path, exclusive) {
  const [writeOnly, creating, ifAbsent, truncating] = [0o1, 0o100, 0o200, 0o1000];
  return fs.open(path, writeOnly | creating | (exclusive ? ifAbsent : truncating)).fd;
}

export function write(descriptor, bytes) {
  return fs.write(fs.getStreamChecked(descriptor), bytes, 0, bytes.length);
}

export function close(descriptor) {
  fs.close(fs.getStreamChecked(descriptor));
}

export function createDirectory(path) {
  fs.mkdirTree(path);
  // `mkdirTree` is content with a file of that name. Listing it is not.
  fs.readdir(path);
}

export function rename(from, to) {
  fs.rename(from, to);
}

export function remove(path) {
  if (!fs.isDir(fs.lstat(path).mode)) {
    fs.unlink(path);
    return;
  }
  for (const name of names(path)) remove(`${path}/${name}`);
  fs.rmdir(path);
}
