// Runs calls on an instance of the module. Its memory can only grow, and a trap leaves it in any
// state, so after a large image or a trap the instance is dropped, and the next call makes another.

import { Call, type Exports } from "./call.js";
import { JpegError, type Warning } from "./types.js";

const MOST_MEMORY_KEPT = 32 << 20;

type Compiled = Promise<WebAssembly.Module>;

let idle: { compiled: Compiled; exports: Exports } | undefined;

async function instantiate(compiled: Compiled): Promise<Exports> {
  const exports = (await WebAssembly.instantiate(await compiled)).exports as unknown as Exports;
  exports._initialize();
  return exports;
}

export async function run<T>(compiled: Compiled, work: (call: Call) => T): Promise<[T, Warning[]]> {
  const exports = idle?.compiled === compiled ? idle.exports : await instantiate(compiled);
  idle = undefined;
  const call = new Call(exports);
  const finish = () => {
    call.end();
    if (exports.memory.buffer.byteLength <= MOST_MEMORY_KEPT) idle = { compiled, exports };
  };
  try {
    const outcome: [T, Warning[]] = [work(call), call.warnings()];
    finish();
    return outcome;
  } catch (cause) {
    if (cause instanceof JpegError) finish();
    if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
    throw new JpegError("internal", `the module stopped: ${cause.message}`, { cause });
  }
}
