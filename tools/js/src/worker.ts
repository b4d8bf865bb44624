/**
 * The functions of "huffjpeg", run on a pool of workers so that the calling thread stays responsive.
 * Each also takes a `signal`, which cancels it. Idle workers do not keep Node.js alive.
 * @module
 */

import type * as direct from "./index.js";
import type { Job, Results } from "./jobs.js";
import { kindOf } from "./options.js";
import { runInPool } from "./pool.js";
import { perform } from "./request.js";

export { useModule } from "./module.js";
export * from "./types.js";

export interface Cancellable {
  /** Aborting it stops the work, and rejects the promise with the signal's reason. */
  signal?: AbortSignal;
}

type Arguments<J extends Job> = Required<Parameters<(typeof direct)[J]>>;
type Pooled<J extends Job> = (
  input: Arguments<J>[0],
  options?: Arguments<J>[1] & Cancellable,
) => Promise<Results[J]>;

function pooled<J extends Job>(job: J): Pooled<J> {
  return async (input, options = {}) => {
    if (kindOf(options) !== "Object") throw new TypeError("options must be an object");
    const { signal, ...others } = options;
    return perform(job, input, others, (load) => runInPool(load, signal));
  };
}

export const decode: Pooled<"decode"> = pooled("decode");
export const encode: Pooled<"encode"> = pooled("encode");
export const recompress: Pooled<"recompress"> = pooled("recompress");
export const optimize: Pooled<"optimize"> = pooled("optimize");
export const transform: Pooled<"transform"> = pooled("transform");
export const probe: Pooled<"probe"> = pooled("probe");
export const coefficients: Pooled<"coefficients"> = pooled("coefficients");
