// Starts the engine: its memory, its WebAssembly and its pool of threads.

const PAGE_BYTES = 64 * 1024;
const MEBIBYTE = 1024 * 1024;

/** Holds the module's data and the first thread's stack. */
const INITIAL_BYTES = 32 * MEBIBYTE;

/** A shared memory reserves its maximum at once, and phones refuse the larger ones. */
const MAXIMA = [4096, 2048, 1024, 512, 256].map((mebibytes) => mebibytes * MEBIBYTE);

/** `initThreadPool` never settles if a thread fails to start. */
const POOL_PATIENCE_MILLIS = 30_000;

/**
 * Resolves to `{handle, threads, stopFlag}`. With one thread, the caller's own does the work.
 * `siteVersion` is that of the offline copy, if this worker came from one.
 */
export async function startEngine(wantedThreads, crashChannel, siteVersion) {
  // Each thread imports this same URL, which tells the service worker what version it must get.
  const binding = await import(siteVersion ? `./wasm.js?kindling=${siteVersion}` : "./wasm.js");
  const { default: instantiate, Engine, initThreadPool } = binding;
  const { memory, maximum } = createMemory();
  await instantiate({ module_or_path: new URL("wasm_bg.wasm", import.meta.url), memory });
  const wantsPool = crossOriginIsolated && wantedThreads > 1;
  const pooled = wantsPool && (await startPool(initThreadPool, wantedThreads));
  const engine = new Engine(maximum, navigator.hardwareConcurrency || 1);
  if (pooled) engine.reportPoolCrashesTo(crashChannel);
  return {
    handle: (request) => engine.handle(request),
    threads: pooled ? wantedThreads : 1,
    stopFlag: new Int32Array(memory.buffer, engine.stopFlagAddress(), 1),
  };
}

/** A page that is not isolated may still make a shared memory. It only cannot pass it on. */
function createMemory() {
  for (const maximum of MAXIMA) {
    try {
      const pages = { initial: INITIAL_BYTES / PAGE_BYTES, maximum: maximum / PAGE_BYTES };
      return { memory: new WebAssembly.Memory({ ...pages, shared: true }), maximum };
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw new Error("The browser would not give the engine any memory. Close some tabs and reload.");
}

function startPool(initThreadPool, threads) {
  return new Promise((resolve) => {
    setTimeout(resolve, POOL_PATIENCE_MILLIS, false);
    initThreadPool(threads).then(
      () => resolve(true),
      () => resolve(false),
    );
  });
}
