// A download that the page makes into shared memory, for a worker that cannot await it.

/** The status while it lasts. It ends as one of HTTP's, or as `UNREACHABLE`. */
export const PENDING = 0;
const UNREACHABLE = -1;
const OK = 200;

export class SharedDownload {
  #status;
  #bytes;

  static ofSize(size) {
    return new SharedDownload(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT + size));
  }

  constructor(buffer) {
    this.buffer = buffer;
    this.#status = new Int32Array(buffer, 0, 1);
    this.#bytes = new Uint8Array(buffer, this.#status.byteLength);
  }

  get status() {
    return Atomics.load(this.#status, 0);
  }

  /** The page's part: puts the files at `urls` end to end. The worker checks what it got. */
  async fill(urls) {
    Atomics.store(this.#status, 0, await this.#fetch(urls).catch(() => UNREACHABLE));
  }

  /** The worker's part: gives the bytes, or throws as a blocking request would. */
  result() {
    const { status } = this;
    if (status === UNREACHABLE) throw new DOMException("No connection.", "NetworkError");
    if (status !== OK) throw Object.assign(new Error(`Status ${status}.`), { status });
    return this.#bytes.slice();
  }

  async #fetch(urls) {
    let room = this.#bytes;
    for (const url of urls) {
      const response = await fetch(url);
      if (!response.ok) return response.status;
      const part = new Uint8Array(await response.arrayBuffer()).subarray(0, room.length);
      room.set(part);
      room = room.subarray(part.length);
    }
    return OK;
  }
}
