// Makes one file's smaller copy, or says why it cannot.

import {
  type CodingOptions,
  encode,
  type Jpeg,
  JpegError,
  optimize,
  probe,
  recompress,
  type Warning,
} from "../src/worker.js";
import { pixelsOf } from "./picture.js";
import type { Settings } from "./settings.js";

export interface Shrunk {
  jpeg: Jpeg;
  width: number;
  height: number;
  notes: string[];
  holdsLocation: boolean;
}

export interface Failure {
  /** One or two words, for the summary. */
  problem: string;
  advice: string;
}

type Made = { jpeg: Jpeg; notes: string[] };
type Maker = (coding: CodingOptions & { onWarning(warning: Warning): void }) => Promise<Jpeg>;

/** Under a size limit the quality is at most the usual one, so a small file is not inflated to reach it. */
async function meetAim(make: Maker, aim: Settings["aim"], originalBytes: number): Promise<Made> {
  async function attempt(coding: CodingOptions): Promise<Made> {
    const notes: string[] = [];
    const onWarning = ({ message }: Warning) => notes.push(message);
    return { jpeg: await make({ ...coding, progressive: true, onWarning }), notes };
  }
  if ("quality" in aim) return attempt(aim);
  const usual = await attempt({});
  const targetSize = Math.min(aim.mostBytes, originalBytes);
  if (usual.jpeg.length <= targetSize) return usual;
  return attempt({ targetSize }).catch((error) => {
    if (usual.jpeg.length > aim.mostBytes) throw error;
    return usual;
  });
}

/** Whether removing the location would change the file. */
async function holdsLocation(jpeg: Jpeg, signal: AbortSignal): Promise<boolean> {
  const [kept, removed] = await Promise.all(
    ([false, "location"] as const).map((strip) =>
      optimize(jpeg, { strip, signal, onWarning() {} }),
    ),
  );
  return kept.length !== removed.length || kept.some((byte, i) => byte !== removed[i]);
}

function fromJpeg(file: File, settings: Settings, signal: AbortSignal): Promise<Made> {
  const { fit, removesLocation, removesDetails } = settings;
  const strip = removesDetails || (removesLocation && "location");
  const keep = removesLocation ? [] : (["location"] as const);
  const make: Maker = (coding) => recompress(file, { ...coding, fit, strip, keep, signal });
  return meetAim(make, settings.aim, file.size);
}

async function fromOtherFormat(file: File, settings: Settings, signal: AbortSignal): Promise<Made> {
  const notes = ["Any metadata or animation was left out"];
  const pixels = await pixelsOf(file, settings.fit ?? {}, notes);
  // The size of a drawing's PNG says nothing of what its JPEG needs.
  const made = await meetAim(
    (coding) => encode(pixels, { ...coding, signal }),
    settings.aim,
    Infinity,
  );
  return { jpeg: made.jpeg, notes: [...notes, ...made.notes] };
}

function explain(error: Error, asJpeg?: JpegError): Failure {
  if (error instanceof JpegError && ["truncated", "corrupt"].includes(error.code)) {
    return { problem: "damaged", advice: `${error.message}. Look for a complete copy` };
  }
  if (error instanceof WebAssembly.CompileError) {
    return { problem: "not done", advice: "this browser is too old. Try a current one" };
  }
  if (!asJpeg || !(error instanceof DOMException)) {
    return { problem: "not done", advice: error.message };
  }
  const advice = asJpeg.message.includes("HEIC")
    ? "this browser cannot open HEIC. Use this page in Safari, or export the photograph as a JPEG from your photo app"
    : "it is not a JPEG, nor another kind of picture that this browser can open";
  return { problem: "not opened", advice };
}

export async function shrink(
  file: File,
  settings: Settings,
  signal: AbortSignal,
): Promise<Shrunk | Failure> {
  let asJpeg: JpegError | undefined;
  try {
    const made = await fromJpeg(file, settings, signal).catch((error) => {
      if (!(error instanceof JpegError && error.code === "not_jpeg")) throw error;
      asJpeg = error;
      return fromOtherFormat(file, settings, signal);
    });
    const { width, height } = await probe(made.jpeg, { signal, onWarning() {} });
    const located = !settings.removesLocation && (await holdsLocation(made.jpeg, signal));
    return { ...made, width, height, holdsLocation: located };
  } catch (error) {
    return explain(error as Error, asJpeg);
  }
}
