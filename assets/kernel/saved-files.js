// The learner's files as the page holds them. They outlive any kernel, which gets a copy by
// reference and reports what its code changes. `file-changes.js` has the shapes.

import { applyChanges, differences, newStamp, subtree } from "./file-changes.js";
import { FileDatabase } from "./file-database.js";
import { WORKING_DIRECTORY, absolute, freeName, isBelow, isLearners } from "./paths.js";

/** Fires `change` when `files`, `unsaved` or `unreadable` may have changed, and `add` in `add`. */
class SavedFiles extends EventTarget {
  files = new Map();
  /** Whether some changes are in memory only, though they were meant to be stored. */
  unsaved = false;
  /** Whether some of what is stored could not be read. */
  unreadable = false;
  /** Resolves when all that was asked for so far is in `files`, and stored if it can be. */
  settled = Promise.resolve();

  #database = null;
  #otherTabs = null;
  #stored = new Map();
  /** Changes that are not stored yet, in groups that must be stored whole. No two share a path. */
  #groups = [];
  /** Changes from the kernel that wait for their turn. */
  #reported = [];

  /** Stores the files under `name`, beginning with those already there. Until then, nothing is. */
  keep(name) {
    this.#database = new FileDatabase(name);
    this.#otherTabs = new BroadcastChannel(name);
    this.#otherTabs.onmessage = () => this.record([]);
    this.record([]);
  }

  /** Takes changes whose author knows their `base`. */
  record(changes) {
    // A kernel may report faster than the disk can follow, so one turn takes all that has come.
    if (this.#reported.push(changes) > 1) return this.settled;
    return this.#change(async () => {
      let files = this.files;
      for (const report of this.#reported.splice(0)) files = await applyChanges(files, report);
      return differences(this.files, files);
    });
  }

  add(path, blob) {
    this.dispatchEvent(new Event("add"));
    return this.#change(() => [this.#changeAt(ownPath(path), { stamp: newStamp(), blob })]);
  }

  async read(path) {
    await this.settled;
    const blob = this.files.get(absolute(path))?.blob;
    if (!blob) throw new Error(`There is no file ${path}.`);
    return blob;
  }

  remove(path) {
    return this.#change(() => this.#existing(path).map(([path]) => this.#changeAt(path)));
  }

  move(from, to) {
    return this.#change(() => {
      const [source, target] = [ownPath(from), ownPath(to)];
      if (source === target) return [];
      if (isBelow(target, source)) throw new Error(`${from} cannot be moved into itself.`);
      if (subtree(this.files, target).length > 0) throw new Error(`${to} already exists.`);
      return this.#existing(from).flatMap(([path, entry]) => [
        this.#changeAt(path),
        this.#changeAt(target + path.slice(source.length), entry),
      ]);
    });
  }

  #existing(path) {
    const found = subtree(this.files, ownPath(path));
    if (found.length === 0) throw new Error(`There is no file ${path}.`);
    return found;
  }

  #changeAt(path, entry) {
    return { path, base: this.files.get(path)?.stamp, entry };
  }

  /** Calls `describe` when its turn comes, and makes the changes that it returns. */
  #change(describe) {
    const done = this.settled.then(async () => {
      const wanted = await applyChanges(this.files, await describe());
      this.#gather(differences(this.files, wanted));
      await this.#database
        ?.exclusively(() => this.#store())
        .catch((error) => {
          this.unreadable ||= error?.name === "VersionError";
        });
      const pending = this.#groups.flatMap((group) => [...group.values()]);
      this.files = await applyChanges(this.#stored, pending);
      this.unsaved = this.#database !== null && pending.length > 0;
      this.dispatchEvent(new Event("change"));
    });
    this.settled = done.catch(() => {});
    return done;
  }

  #gather(changes) {
    const touched = this.#groups.filter((group) => changes.some(({ path }) => group.has(path)));
    const joined = new Map(touched.flatMap((group) => [...group]));
    for (const change of changes) {
      const { base } = joined.get(change.path) ?? change;
      joined.set(change.path, { ...change, base });
    }
    this.#groups = this.#groups.filter((group) => !touched.includes(group));
    if (joined.size > 0) this.#groups.push(joined);
  }

  /** A group that is refused stays for the next try, and does not hold up the others. */
  async #store() {
    const unreadable = await this.#load();
    for (const group of this.#groups) {
      const wanted = await applyChanges(this.#stored, [...group.values()]);
      for (const path of unreadable.filter((path) => wanted.has(path))) {
        const isTaken = (name) => wanted.has(name) || unreadable.includes(name);
        wanted.set(freeName(path, isTaken), wanted.get(path)).delete(path);
      }
      try {
        await this.#database.write(differences(this.#stored, wanted));
      } catch {
        continue;
      }
      this.#groups = this.#groups.filter((other) => other !== group);
      this.#stored = wanted;
      this.#otherTabs.postMessage("changed");
      // A dropped file's blob is only a reference to the disk. The database's is a copy.
      await this.#load();
    }
  }

  async #load() {
    const { files, unreadable } = await this.#database.read();
    this.#stored = files;
    this.unreadable = unreadable.length > 0;
    return unreadable;
  }
}

export const savedFiles = new SavedFiles();

function ownPath(path) {
  const whole = absolute(path);
  if (isLearners(whole) && whole !== WORKING_DIRECTORY) return whole;
  throw new Error(`${path} is a place of the system's, where files are not kept.`);
}
