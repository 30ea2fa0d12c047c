// Applies changes to a set of files without overwriting anything that their author had not seen.
//
// Files are a `Map` from absolute path to `{stamp, blob}`. A stamp names one version of a file's
// contents. A change is `{path, base, entry}`: `base` is the stamp that its author saw at the path,
// if any, and a change without an `entry` is a removal.

import { WORKING_DIRECTORY, freeName, isBelow, parentOf } from "./paths.js";

/** The entry of a folder. Only an empty folder needs one. */
export const FOLDER = { stamp: "folder", blob: null };

const COMPARED_BYTES = 4 * 1024 * 1024;

export function newStamp() {
  return crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
}

/** Resolves to a new set of files. Of two rival versions, the one that was there gets a new name. */
export async function applyChanges(before, changes) {
  const files = new Map(before);
  for (const { path, base, entry } of changes) {
    if (!entry && files.get(path)?.stamp === base) files.delete(path);
  }
  const folders = new Set([WORKING_DIRECTORY, ...[...files.keys()].flatMap(foldersAbove)]);
  const isTaken = (path) => files.has(path) || folders.has(path);
  const setAside = (path) => {
    files.set(freeName(path, isTaken), files.get(path));
    files.delete(path);
  };

  for (const { path, base, entry } of changes.filter((change) => change.entry)) {
    for (const folder of foldersAbove(path)) {
      if (files.get(folder)?.blob) setAside(folder);
      folders.add(folder);
    }
    const present = files.get(path);
    if (present?.blob && present.stamp !== base && !(await isSame(present.blob, entry.blob))) {
      setAside(path);
    }
    const meetsFolder = entry.blob && (folders.has(path) || present?.stamp === FOLDER.stamp);
    files.set(meetsFolder ? freeName(path, isTaken) : path, entry);
  }
  return files;
}

/** The changes that turn `before` into `after`. */
export function differences(before, after) {
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((path) => ({ path, base: before.get(path)?.stamp, entry: after.get(path) }))
    .filter(({ base, entry }) => base !== entry?.stamp);
}

/** The `[path, entry]` pairs at `root` and below it. */
export function subtree(files, root) {
  return [...files].filter(([path]) => path === root || isBelow(path, root));
}

function foldersAbove(path) {
  const parent = parentOf(path);
  return parent === "" ? [] : [...foldersAbove(parent), parent];
}

async function isSame(blob, other) {
  if (blob.size !== other?.size) return false;
  for (let start = 0; start < blob.size; start += COMPARED_BYTES) {
    const read = (source) => source.slice(start, start + COMPARED_BYTES).arrayBuffer();
    const pieces = await Promise.all([blob, other].map(read)).catch(() => null);
    const [ours, theirs] = pieces?.map((piece) => new Uint8Array(piece)) ?? [];
    if (!ours?.every((byte, index) => byte === theirs[index])) return false;
  }
  return true;
}
