// The learner's files in IndexedDB: one record for each path, `{version, path, stamp, blob}`.

import { absolute, isLearners } from "./paths.js";

const VERSION = 1;
const STORE = "files";

/** Some browsers never answer a request to open a database, and runs must not wait for ever. */
const PATIENCE_MILLIS = 10_000;

export class FileDatabase {
  #name;
  #connection = null;

  constructor(name) {
    this.#name = name;
  }

  /** Calls `work` while no other tab is at work on these files. */
  exclusively(work) {
    return navigator.locks?.request(this.#name, work) ?? work();
  }

  /** Resolves to `{files, unreadable}`. The second is the paths of damaged and newer records. */
  async read() {
    const records = await this.#transact("readonly", (store) => store.getAll());
    const entries = records
      .filter(isReadable)
      .map(({ path, stamp, blob }) => [path, { stamp, blob }]);
    const unreadable = records.filter((record) => !isReadable(record)).map(({ path }) => path);
    return { files: new Map(entries), unreadable };
  }

  /** Stores all of the changes, or none. */
  write(changes) {
    return this.#transact("readwrite", (store) => {
      for (const { path, entry } of changes) {
        if (entry) store.put({ version: VERSION, path, ...entry });
        else store.delete(path);
      }
    });
  }

  async #transact(mode, work) {
    const database = await (this.#connection ??= this.#open());
    const transaction = database.transaction(STORE, mode);
    return new Promise((resolve, reject) => {
      transaction.onabort = () => reject(transaction.error);
      try {
        const request = work(transaction.objectStore(STORE));
        transaction.oncomplete = () => resolve(request?.result);
      } catch (error) {
        reject(error);
        transaction.abort();
      }
    });
  }

  #open() {
    return new Promise((resolve, reject) => {
      setTimeout(reject, PATIENCE_MILLIS, new Error("The database did not open."));
      const request = indexedDB.open(this.#name, VERSION);
      request.onupgradeneeded = () => request.result.createObjectStore(STORE, { keyPath: "path" });
      request.onerror = () => reject(request.error);
      request.onsuccess = () => {
        const database = request.result;
        database.onclose = database.onversionchange = () => {
          database.close();
          this.#connection = null;
        };
        this.#connection = database;
        resolve(database);
      };
    });
  }
}

function isReadable({ version, path, stamp, blob }) {
  const hasPath = typeof path === "string" && path === absolute(path) && isLearners(path);
  const hasContents = typeof stamp === "string" && (blob === null || blob instanceof Blob);
  return version === VERSION && hasPath && hasContents;
}
