// A queue of requests, and the workers that take them. Workers start as they are needed.

import type { Message, Reply } from "./in_worker.js";
import type { Job, Results } from "./jobs.js";
import { compiledModule } from "./module.js";
import type { LoadRequest } from "./request.js";
import { startThread, type Thread, usableCores } from "./thread.js";
import { JpegError, type Warning } from "./types.js";

const MOST_WORKERS = 4; // each may hold a whole picture

interface Task {
  load: LoadRequest<Job>;
  resolve(outcome: [unknown, Warning[]]): void;
  reject(reason: unknown): void;
}

const waiting = new Set<Task>();
const workers = new Set<PoolWorker>();

class PoolWorker {
  task: Task | undefined;
  /** Absent until the first request is sent. */
  #thread: Thread | undefined;

  async start(task: Task): Promise<void> {
    this.task = task;
    try {
      const [module, request] = await Promise.all([compiledModule(), task.load()]);
      if (this.task !== task) return; // it was cancelled meanwhile
      // Posting the caller's view would copy the whole buffer that it lies in.
      const bytes = new Uint8Array(request.bytes);
      const message: Message = { module, request: { ...request, bytes } };
      this.#thread ??= startThread(
        (reply) => this.#finish(reply),
        (error) => this.stop(error),
      );
      this.#thread.setBusy(true);
      this.#thread.post(message, [bytes.buffer]);
    } catch (error) {
      this.stop(error);
    }
  }

  /** Running WebAssembly cannot be interrupted, so this ends the thread. */
  stop(reason: unknown): void {
    this.#thread?.terminate();
    workers.delete(this);
    this.task?.reject(reason);
    this.task = undefined;
    dispatch();
  }

  #finish(reply: Reply): void {
    if ("outcome" in reply) this.task?.resolve(reply.outcome);
    else this.task?.reject(new JpegError(reply.code, reply.message));
    this.task = undefined;
    this.#thread?.setBusy(false);
    dispatch();
  }
}

function dispatch(): void {
  for (const task of waiting) {
    let worker = [...workers].find((each) => !each.task);
    if (!worker && workers.size >= Math.min(usableCores(), MOST_WORKERS)) return;
    worker ??= new PoolWorker();
    workers.add(worker);
    waiting.delete(task);
    worker.start(task);
  }
}

export function runInPool<J extends Job>(
  load: LoadRequest<J>,
  signal?: AbortSignal,
): Promise<[Results[J], Warning[]]> {
  signal?.throwIfAborted();
  let cancel: () => void;
  return new Promise<[Results[J], Warning[]]>((resolve, reject) => {
    const task: Task = { load, resolve: resolve as Task["resolve"], reject };
    cancel = () => {
      waiting.delete(task);
      reject(signal?.reason);
      [...workers].find((each) => each.task === task)?.stop(signal?.reason);
    };
    signal?.addEventListener("abort", cancel);
    waiting.add(task);
    dispatch();
  }).finally(() => signal?.removeEventListener("abort", cancel));
}
