// The engine's way into Pyodide's file system, so that `open()` and `spark.read` see the same
// files. Only the worker's own thread calls these; `crates/kernel/src/files.rs` is the other side.
// They throw Emscripten's errors, which carry an `errno`.

export const WORKING_DIRECTORY = "/workspace";

/** More than this many files would only slow the page's list of them. */
const MAX_LISTED_FILES = 2000;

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

/** The files below the working directory, as `kernel::FileInfo`. Links are not followed. */
export function listFiles() {
  const files = [];
  const directories = [WORKING_DIRECTORY];
  for (const directory of directories) {
    for (const { path, mode, size } of readableEntries(directory)) {
      if (fs.isDir(mode)) directories.push(path);
      else files.push({ path: path.slice(WORKING_DIRECTORY.length + 1), size });
      if (files.length === MAX_LISTED_FILES) return files;
    }
  }
  return files;
}

/** The learner's code may have removed or locked any directory, the working one too. */
function readableEntries(directory) {
  try {
    const paths = names(directory).map((name) => `${directory}/${name}`);
    return paths.sort().map((path) => ({ path, ...fs.lstat(path) }));
  } catch {
    return [];
  }
}
