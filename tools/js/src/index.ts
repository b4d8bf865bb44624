/**
 * JPEG decoding, encoding and rewriting, with libjpeg-turbo's pixels and smaller files.
 *
 * These functions work on the calling thread; "huffjpeg/worker" has the same ones on other threads.
 * Options are copied at the call, but do not change an input's bytes until the promise settles.
 * Results are your own copies.
 * @module
 */

import { run } from "./instance.js";
import { doJob, type Job, type Results } from "./jobs.js";
import { compiledModule } from "./module.js";
import { perform } from "./request.js";
import type {
  Blocks,
  CoefficientOptions,
  CommonOptions,
  Decoded,
  DecodeOptions,
  EncodeOptions,
  Info,
  Input,
  Jpeg,
  OptimizeOptions,
  Pixels,
  ProbeOptions,
  RecompressOptions,
  TransformOptions,
} from "./types.js";

export { useModule } from "./module.js";
export * from "./types.js";

let lastTurn: Promise<unknown> = Promise.resolve();

/** Lets the event loop run. A message is used where possible, since a hidden tab delays timers. */
function nextTask(): Promise<unknown> {
  return new Promise((resume) => {
    if (typeof MessageChannel === "undefined") return void setTimeout(resume);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resume(port1.close());
    port2.postMessage(null);
  });
}

/** Calls take turns, so that many at once need no more memory than one. */
function inTurn<J extends Job>(
  job: J,
  input: Input | Pixels,
  options: CommonOptions,
): Promise<Results[J]> {
  return perform(job, input, options, (load) => {
    const turn = lastTurn.then(nextTask).then(async () => {
      const request = await load();
      return run(compiledModule(), (call) => doJob(call, request));
    });
    const forget = () => {};
    lastTurn = turn.then(forget, forget);
    return turn;
  });
}

/** Gives upright RGBA in sRGB, ready for `new ImageData(data, width, height)`. */
export function decode(input: Input, options: DecodeOptions = {}): Promise<Decoded> {
  return inTurn("decode", input, options);
}

/** Takes RGBA, such as a canvas's ImageData. Transparency is blended onto white. */
export function encode(pixels: Pixels, options: EncodeOptions = {}): Promise<Jpeg> {
  return inTurn("encode", pixels, options);
}

/**
 * Decodes, turns upright, resizes and encodes. The metadata is updated to match. A copy with a
 * crop or a size is for sharing: it loses its location, its video and its embedded thumbnails.
 */
export function recompress(input: Input, options: RecompressOptions = {}): Promise<Jpeg> {
  return inTurn("recompress", input, options);
}

/** The same pixels in fewer bytes, or else the file as it was. A damaged file is rejected. */
export function optimize(input: Input, options: OptimizeOptions = {}): Promise<Jpeg> {
  return inTurn("optimize", input, options);
}

/** Turns, flips and crops the picture as people see it, without loss. A damaged file is rejected. */
export function transform(input: Input, options: TransformOptions = {}): Promise<Jpeg> {
  return inTurn("transform", input, options);
}

/** Describes what decode() gives before any crop or resize, and decodes no pixels. */
export function probe(input: Input, options: ProbeOptions = {}): Promise<Info> {
  return inTurn("probe", input, options);
}

/** The quantized DCT coefficients of each component, as the file stores them. */
export function coefficients(input: Input, options: CoefficientOptions = {}): Promise<Blocks[]> {
  return inTurn("coefficients", input, options);
}
