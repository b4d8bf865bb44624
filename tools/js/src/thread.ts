// One worker, in Node.js or in a browser. It starts from a string, so that no bundler can lose its file.

import type { Reply } from "./in_worker.js";
import { JpegError } from "./types.js";

declare const WORKER_SOURCE: string; // build.js defines it, as the bundle of in_worker.ts

// Unlike an import, this is invisible to a bundler that targets browsers.
const nodeThreads = globalThis.process?.getBuiltinModule?.("node:worker_threads");

export interface Thread {
  post(message: unknown, transfer: ArrayBuffer[]): void;
  /** Only a busy thread keeps Node.js alive. */
  setBusy(isBusy: boolean): void;
  terminate(): void;
}

export function usableCores(): number {
  return nodeThreads
    ? process.getBuiltinModule("node:os").availableParallelism()
    : navigator.hardwareConcurrency;
}

let sourceUrl: string | undefined;

export function startThread(
  onReply: (reply: Reply) => void,
  onStop: (error: Error) => void,
): Thread {
  const stopped = (why: string) => onStop(new JpegError("internal", `the worker stopped: ${why}`));
  if (nodeThreads) {
    const worker = new nodeThreads.Worker(WORKER_SOURCE, { eval: true, execArgv: [] });
    worker.on("message", onReply).on("error", (error: Error) => stopped(error.message));
    return {
      post: (message, transfer) => worker.postMessage(message, transfer),
      setBusy: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
      terminate: () => worker.terminate(),
    };
  }
  sourceUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  const worker = new Worker(sourceUrl);
  worker.onmessage = ({ data }) => onReply(data);
  worker.onerror = ({ message }) =>
    stopped(message ?? "check that the Content Security Policy allows worker-src blob:");
  return {
    post: (message, transfer) => worker.postMessage(message, transfer),
    setBusy() {},
    terminate: () => worker.terminate(),
  };
}
