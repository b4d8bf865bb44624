// What a worker of the pool runs: it answers each request with a reply.

import { run } from "./instance.js";
import { doJob, type Request } from "./jobs.js";
import { type ErrorCode, JpegError, type Warning } from "./types.js";

export interface Message {
  module: WebAssembly.Module;
  request: Request;
}

export type Reply = { outcome: [unknown, Warning[]] } | { code: ErrorCode; message: string };

const port: MessagePort =
  (globalThis.process?.getBuiltinModule?.("node:worker_threads").parentPort as never) ?? self;
let compiled: Promise<WebAssembly.Module> | undefined;

function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return typeof value === "object" && value ? Object.values(value).flatMap(buffersIn) : [];
}

port.onmessage = async ({ data: { module, request } }: MessageEvent<Message>) => {
  compiled ??= Promise.resolve(module);
  const reply: Reply = await run(compiled, (call) => doJob(call, request)).then(
    (outcome) => ({ outcome }),
    (error) => ({
      code: error instanceof JpegError ? error.code : "internal",
      message: error.message,
    }),
  );
  port.postMessage(reply, buffersIn(reply));
};
