// The life of the WebAssembly module. Its memory can only grow, and a trap leaves it in any state,
// so after a large image or a trap the instance is dropped, and the next call makes another.

import { Call, type Exports } from "./call.js";
import { JpegError, type Warning } from "./types.js";

const MOST_MEMORY_KEPT = 32 << 20;

let compiled: Promise<WebAssembly.Module> | undefined;
let idle: Exports | undefined;
let lastTurn: Promise<unknown> = Promise.resolve();

/**
 * Hands over huffjpeg.wasm, compiled. Only a host that may not compile bytes needs this, such as
 * Cloudflare Workers, or one that keeps the file elsewhere.
 */
export function useModule(module: WebAssembly.Module): void {
  if (!(module instanceof WebAssembly.Module)) throw new TypeError("not a WebAssembly.Module");
  compiled = Promise.resolve(module);
  idle = undefined;
}

async function compile(): Promise<WebAssembly.Module> {
  // Bundlers know this form, and take the file along. They do not see Node's module, as they would
  // in an import.
  const url = new URL("./huffjpeg.wasm", import.meta.url);
  const files = url.protocol === "file:" && globalThis.process?.getBuiltinModule?.("node:fs");
  if (files) return WebAssembly.compile(await files.promises.readFile(url));
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

async function instantiate(): Promise<Exports> {
  compiled ??= compile().catch((error) => {
    compiled = undefined; // the network may be back for the next call
    throw error;
  });
  const exports = (await WebAssembly.instantiate(await compiled)).exports as unknown as Exports;
  exports._initialize();
  return exports;
}

async function takeTurn<T>(work: (call: Call) => T): Promise<[T, Warning[]]> {
  const exports = idle ?? (await instantiate());
  idle = undefined;
  const call = new Call(exports);
  const finish = () => {
    call.end();
    if (exports.memory.buffer.byteLength <= MOST_MEMORY_KEPT) idle = exports;
  };
  try {
    const outcome: [T, Warning[]] = [work(call), call.warnings()];
    finish();
    return outcome;
  } catch (cause) {
    if (cause instanceof JpegError || cause instanceof TypeError) finish();
    if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
    throw new JpegError("internal", `the module stopped: ${cause.message}`, { cause });
  }
}

/** Calls take turns, so that many at once need no more memory than one. */
export function run<T>(work: (call: Call) => T): Promise<[T, Warning[]]> {
  const turn = lastTurn.then(() => takeTurn(work));
  const forget = () => {};
  lastTurn = turn.then(forget, forget);
  return turn;
}
