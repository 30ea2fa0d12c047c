// Puts outside files into Pyodide's in-memory file system by reference: none is read before it is
// used, and writing to one changes only the kernel's copy.

import { absolute, parentOf } from "./paths.js";

/** A larger file is read from its source range by range, and never held whole for reading. */
const MAX_HELD_BYTES = 256 * 1024 * 1024;

const FILE_MODE = 0o100666;
const DIRECTORY_MODE = 0o040777;
const INPUT_OUTPUT_ERRNO = 29;

/** Makes `blob` the file at `path`, in place of any file that is there. */
export function mountBlob(fs, path, blob) {
  const read = (start, end) => new FileReaderSync().readAsArrayBuffer(blob.slice(start, end));
  mountFile(fs, path, blob.size, read);
}

/** Makes the course's own files appear in `/course`. A site without a course has none. */
export async function mountCourse(fs) {
  const listing = await fetch(new URL("../course/files.json", import.meta.url));
  fs.mkdirTree("/course");
  // Some hosts answer with a page of their own for a file that is not there.
  const sizes = listing.ok ? await listing.json().catch(() => ({})) : {};
  for (const [path, size] of Object.entries(sizes)) {
    const encoded = path.split("/").map(encodeURIComponent).join("/");
    const url = new URL(`../course/files/${encoded}`, import.meta.url);
    // Asked for whole, since a host that compresses a file may not serve ranges of it.
    let blob;
    const read = (start, end) =>
      new FileReaderSync().readAsArrayBuffer((blob ??= download(url, "blob")).slice(start, end));
    mountFile(fs, `/course/${path}`, size, read);
  }
}

/**
 * Makes the folder at `url` appear at `path`.
 *
 * A folder's URL ends in `/` and answers with JSON: `[{name, isDirectory, size}]`. A file's URL
 * honours `Range`.
 */
export function mountFolder(fs, path, url) {
  fs.mkdirTree(absolute(path));
  fillDirectoryLazily(fs, fs.lookupPath(absolute(path)).node, url);
}

function mountFile(fs, path, size, readRange) {
  fs.mkdirTree(parentOf(path));
  if (fs.analyzePath(path, true).exists) fs.unlink(path);
  fillFileLazily(fs, fs.mknod(path, FILE_MODE, 0), size, readRange);
}

function fillFileLazily(fs, node, size, readRange) {
  const read = (start, end) => new Uint8Array(orInputOutputError(fs, () => readRange(start, end)));
  const plainOperations = node.stream_ops;
  let held = size === 0 ? new Uint8Array(0) : null;
  node.usedBytes = size;
  Object.defineProperty(node, "contents", {
    get: () => (held ??= read(0, size)),
    set(contents) {
      held = contents;
    },
  });
  if (size <= MAX_HELD_BYTES) return;
  node.stream_ops = {
    ...plainOperations,
    read(stream, buffer, offset, length, position) {
      if (held) return plainOperations.read(stream, buffer, offset, length, position);
      if (length === 0 || position >= size) return 0;
      const bytes = read(position, Math.min(position + length, size));
      buffer.set(bytes, offset);
      return bytes.length;
    },
  };
}

function fillDirectoryLazily(fs, node, url) {
  const plainOperations = node.node_ops;

  function fill() {
    const entries = orInputOutputError(fs, () => download(url, "json"));
    node.node_ops = plainOperations;
    for (const { name, isDirectory, size } of entries) {
      const child = plainOperations.mknod(node, name, isDirectory ? DIRECTORY_MODE : FILE_MODE, 0);
      const childUrl = url + encodeURIComponent(name);
      const read = (start, end) => download(childUrl, "arraybuffer", `bytes=${start}-${end - 1}`);
      if (isDirectory) fillDirectoryLazily(fs, child, `${childUrl}/`);
      else fillFileLazily(fs, child, size, read);
    }
  }

  node.node_ops = {
    ...plainOperations,
    lookup(parent, name) {
      fill();
      return fs.lookupNode(parent, name);
    },
    readdir(directory) {
      fill();
      return plainOperations.readdir(directory);
    },
  };
}

/** Python is waiting in a system call, so the request cannot be asynchronous. */
export function download(url, responseType, range) {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  request.responseType = responseType;
  if (range) request.setRequestHeader("Range", range);
  request.send();
  const { status } = request;
  if (status >= 400) throw Object.assign(new Error(`${url}: ${status}`), { status });
  return request.response;
}

/** Any other kind of exception inside a system call would be fatal to Pyodide. */
function orInputOutputError(fs, read) {
  try {
    return read();
  } catch {
    throw new fs.ErrnoError(INPUT_OUTPUT_ERRNO);
  }
}
