// Keeps the worker's file system in step with the page's saved files: takes the page's changes, and
// finds those that the learner's code makes. `file-changes.js` has the shapes.

import { FOLDER, newStamp } from "./file-changes.js";
import { mountBlob } from "./mounts.js";
import { isLearners } from "./paths.js";

/** During a run, the journal rests this many times as long as its last report took. */
const REST_FACTOR = 20;

/** A cautious speed for the disk, so that a growing file is not sent faster than it is stored. */
const STORED_BYTES_PER_MILLISECOND = 20_000;

export class Journal {
  #fs;
  #send;
  /** By path, the `{node, stamp}` that the page knows of. */
  #known = new Map();
  /** The `{stamp, blob}` of each node that has not been written to since the page had it. */
  #clean = new WeakMap();
  #changed = false;
  #dueAt = 0;

  /** `send` gets changes, in which a new entry has `bytes` in place of a `blob`. */
  constructor(fs, send) {
    this.#fs = fs;
    this.#send = send;
    this.#watch();
    for (const [path, node] of this.#walk()) this.#known.set(path, { node, stamp: FOLDER.stamp });
  }

  /** Makes the page's changes here. Returns the paths of those that could not be made. */
  apply(changes) {
    const removals = changes.filter(({ entry }) => !entry);
    removals.sort((a, b) => b.path.length - a.path.length);
    const failed = [];
    for (const { path, entry } of [...removals, ...changes.filter(({ entry }) => entry)]) {
      try {
        this.#make(path, entry);
      } catch (error) {
        if (error.errno === undefined) throw error;
        if (entry) failed.push(path);
      }
    }
    return failed;
  }

  /** No timer fires while Python runs, so the worker calls this whenever Python gives it a turn. */
  flushIfDue() {
    if (this.#changed && performance.now() >= this.#dueAt) this.flush();
  }

  flush() {
    if (!this.#changed) return;
    const began = performance.now();
    const present = this.#walk();
    const changes = [];
    for (const [path, { stamp }] of this.#known) {
      if (!present.has(path)) changes.push({ path, base: stamp });
    }
    const known = new Map();
    for (const [path, node] of present) {
      const before = this.#known.get(path);
      const isUnchanged = before?.node === node && (node.isFolder || this.#clean.has(node));
      const entry = isUnchanged ? before : this.#entryOf(node);
      if (entry.stamp !== before?.stamp) changes.push({ path, base: before?.stamp, entry });
      known.set(path, { node, stamp: entry.stamp });
    }
    this.#known = known;
    this.#changed = false;
    const bytes = changes.reduce((sum, { entry }) => sum + (entry?.bytes?.length ?? 0), 0);
    if (changes.length > 0) this.#send(changes);
    const rest = (performance.now() - began) * REST_FACTOR + bytes / STORED_BYTES_PER_MILLISECOND;
    this.#dueAt = performance.now() + rest;
  }

  #make(path, entry) {
    const fs = this.#fs;
    const node = fs.analyzePath(path, true).object;
    this.#known.delete(path);
    if (!entry) return node?.isFolder ? fs.rmdir(path) : fs.unlink(path);
    if (node && node.isFolder !== !entry.blob) this.#make(path);
    if (entry.blob) mountBlob(fs, path, entry.blob);
    else fs.mkdirTree(path);
    const made = fs.lookupPath(path).node;
    this.#known.set(path, { node: made, stamp: entry.stamp });
    this.#clean.set(made, entry);
  }

  #entryOf(node) {
    if (node.isFolder) return FOLDER;
    // A file that was only renamed need not be read.
    if (this.#clean.get(node)?.blob) return this.#clean.get(node);
    const stamp = newStamp();
    const bytes = node.contents.slice(0, node.usedBytes);
    this.#clean.set(node, { stamp });
    return { stamp, bytes };
  }

  /** The learner's files and folders by path. Going by the nodes ignores locks, and opens no mount. */
  #walk() {
    const found = new Map([["", this.#fs.root]]);
    for (const [folder, parent] of found) {
      for (const [name, node] of parent.isFolder ? Object.entries(parent.contents) : []) {
        const path = `${folder}/${name}`;
        const isKept = node.isFolder || this.#fs.isFile(node.mode);
        if (isKept && isLearners(path)) found.set(path, node);
      }
    }
    found.delete("");
    return found;
  }

  /** All nodes of a kind share one table of operations, so a few hooks see every change. */
  #watch() {
    const { dir, file } = this.#fs.filesystems.MEMFS.ops_table;
    const hook = (table, name, editedNode) => {
      const plain = table[name];
      table[name] = (...args) => {
        const result = plain(...args);
        this.#changed = true;
        this.#clean.delete(editedNode?.(...args));
        return result;
      };
    };
    for (const name of ["mknod", "rename", "unlink", "rmdir"]) hook(dir.node, name);
    hook(file.node, "setattr", (node, { size }) => size !== undefined && node);
    hook(file.stream, "write", (stream) => stream.node);
  }
}
