// Turns a public function's arguments into a request, at the moment of the call.

import type { Job, Request, Results } from "./jobs.js";
import { integer, kindOf, readOptions, type Settings } from "./options.js";
import type { CommonOptions, Input, Pixels, Warning } from "./types.js";

/** A Blob is read only when its turn comes, so that a long queue holds little memory. */
export type LoadRequest<J extends Job> = () => Promise<Request<J>>;

function bytesOfPixels(pixels: Pixels, settings: Settings): Uint8Array {
  const data = pixels?.data;
  if (!["Uint8ClampedArray", "Uint8Array"].includes(kindOf(data))) {
    throw new TypeError("the pixels must be {data, width, height}, with a byte for each channel");
  }
  const [width, height] = [integer("width", pixels.width), integer("height", pixels.height)];
  if (data.length !== 4 * width * height) {
    throw new TypeError(
      `${width}x${height} pixels of RGBA need ${4 * width * height} bytes, not ${data.length}`,
    );
  }
  settings.pixelSize = [width, height];
  const { colorSpace = "srgb" } = pixels;
  if (colorSpace === "display-p3") settings.set("display_p3", 1);
  else if (colorSpace !== "srgb") throw new TypeError('colorSpace must be "srgb" or "display-p3"');
  return new Uint8Array(data.buffer, data.byteOffset, data.length);
}

function bytesOfFile(input: Input): Uint8Array | Blob {
  const kind = kindOf(input);
  if (kind === "ArrayBuffer") return new Uint8Array(input as ArrayBuffer);
  if (["Uint8Array", "Blob", "File"].includes(kind)) return input as Uint8Array | Blob;
  throw new TypeError(`the input must be a Uint8Array, an ArrayBuffer or a Blob, not ${kind}`);
}

/** Checks and copies the options before it returns, has `schedule` do the job, and reports warnings. */
export async function perform<J extends Job>(
  job: J,
  input: Input | Pixels,
  options: CommonOptions,
  schedule: (load: LoadRequest<J>) => Promise<[Results[J], Warning[]]>,
): Promise<Results[J]> {
  const settings = readOptions(job, options);
  const tell = options.onWarning ?? (({ message }) => console.warn(`huffjpeg: ${message}`));
  if (typeof tell !== "function") throw new TypeError("onWarning must be a function");
  const source =
    job === "encode" ? bytesOfPixels(input as Pixels, settings) : bytesOfFile(input as Input);
  const [result, warnings] = await schedule(async () => {
    const bytes = "arrayBuffer" in source ? new Uint8Array(await source.arrayBuffer()) : source;
    return { job, bytes, settings };
  });
  for (const warning of warnings) tell(warning);
  return result;
}
