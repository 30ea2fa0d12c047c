// Which paths of the kernel's file system are the learner's, and how they are written.

export const WORKING_DIRECTORY = "/workspace";

/** The folders at the root that are neither listed nor kept. `protocol::work` has the same list. */
const SYSTEM_FOLDERS = ["course", "dev", "lessons", "lib", "proc", "tmp"];

/**
 * Where the engine gathers the files of a write that is not yet complete, and where importing
 * pyarrow puts the time zones.
 */
const PASSING_FOLDER = /(\/_temporary-[^/]*|^\/usr\/share\/zoneinfo)(\/|$)/;

/** The plain absolute form of a path from the working directory. */
export function absolute(path) {
  const names = [];
  for (const name of (path.startsWith("/") ? path : `${WORKING_DIRECTORY}/${path}`).split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}

/** Relative inside the working directory, and absolute outside it. */
export function shortened(path) {
  return isBelow(path, WORKING_DIRECTORY) ? path.slice(WORKING_DIRECTORY.length + 1) : path;
}

export function isLearners(path) {
  return path !== "/" && !SYSTEM_FOLDERS.includes(path.split("/")[1]) && !PASSING_FOLDER.test(path);
}

export function isBelow(path, folder) {
  return path.startsWith(`${folder}/`);
}

/** The parent of a name at the root is the empty string. */
export function parentOf(path) {
  return path.slice(0, path.lastIndexOf("/"));
}

/** `/a/b.csv` gives `/a/b (2).csv`, or the first such name that is not taken. */
export function freeName(path, isTaken) {
  const extension = /(?<=[^/])\.[^./]*$/.exec(path)?.[0] ?? "";
  const stem = path.slice(0, path.length - extension.length);
  for (let number = 2; ; number++) {
    const name = `${stem} (${number})${extension}`;
    if (!isTaken(name)) return name;
  }
}
