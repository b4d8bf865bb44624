// Races the package against other JPEG codecs for JavaScript: tools/dev npm-bench IMAGE.png...
//
// The runners of a row take turns, from memory. Each keeps its best time for each image, and its
// speed is all the pixels over the sum of those. The files to decode are libjpeg-turbo's bytes, at
// quality 90 and 4:2:0. The peers encode likewise, while effort "balanced" chooses its subsampling.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import sharp from "sharp";

const QUALITY = 90;
const PASSES = 5;
const built = join(import.meta.dirname, "../../build-wasm/package");
const require = createRequire(import.meta.url);

/** @type {typeof import("./src/index.js")} */
const huffjpeg = await import(join(built, "index.js"));
/** @type {typeof import("./src/worker.js")} */
const pooled = await import(join(built, "worker.js"));
const jpegJs = require("jpeg-js");
const turbo = await require("@cornerstonejs/codec-libjpeg-turbo-8bit/wasmjs")();

/** @type {(job: string, file: string) => Promise<(...all: unknown[]) => Promise<any>>} */
async function jsquash(job, file) {
  const peer = await import(`@jsquash/jpeg/${job}.js`);
  const bytes = readFileSync(require.resolve(`@jsquash/jpeg/codec/${file}`));
  await peer.init(await WebAssembly.compile(bytes));
  return peer.default;
}
const jsquashDecode = await jsquash("decode", "dec/mozjpeg_dec.wasm");
const jsquashEncode = await jsquash("encode", "enc/mozjpeg_enc.wasm");

/** It gives RGB, a quarter less than the others' RGBA. @type {(jpeg: Uint8Array) => Uint8Array} */
function turboDecode(jpeg) {
  const decoder = new turbo.JPEGDecoder();
  decoder.getEncodedBuffer(jpeg.length).set(jpeg);
  decoder.decode();
  const pixels = decoder.getDecodedBuffer().slice();
  decoder.delete();
  return pixels;
}

/** @typedef {{pixels: import("./src/index.js").Pixels, jpeg: Uint8Array}} Sample */
/** @type {Sample[]} */
const samples = [];
for (const path of process.argv.slice(2)) {
  const { data, width, height } = require("pngjs").PNG.sync.read(readFileSync(path));
  const pixels = { data, width, height };
  const jpeg = await huffjpeg.encode(pixels, { quality: QUALITY, effort: "fast" });
  const [ours, theirs] = [(await huffjpeg.decode(jpeg)).data, (await jsquashDecode(jpeg)).data];
  if (!ours.every((value, i) => value === theirs[i])) throw new Error(`${path}: other pixels`);
  samples.push({ pixels, jpeg });
}
if (samples.length === 0) throw new Error("give some PNG files");
const megapixels = samples.reduce((sum, { pixels }) => sum + pixels.data.length / 4e6, 0);

/** The first runner is ours. @type {(work: string, runners: Record<string, (sample: Sample) => any>) => Promise<void>} */
async function race(work, runners) {
  const rows = Object.entries(runners).map(([name, run]) => {
    return { name, run, best: samples.map(() => Infinity), bytes: 0 };
  });
  for (let pass = 0; pass < PASSES; ++pass) {
    for (const row of rows) {
      if (pass > 1 && row.best[0] > 200) continue; // so long a time varies little
      row.bytes = 0;
      for (const [i, sample] of samples.entries()) {
        const start = performance.now();
        const result = await row.run(sample);
        row.best[i] = Math.min(row.best[i], performance.now() - start);
        row.bytes += (result.data ?? result).byteLength;
      }
    }
  }
  const speeds = rows.map(({ best }) => (1000 * megapixels) / best.reduce((a, b) => a + b));
  for (const [i, { name, bytes }] of rows.entries()) {
    const kilobytes = work === "Encode" ? Math.round(bytes / 1000) : "";
    const ratio = (speeds[0] / speeds[i]).toFixed(2);
    console.log(`| ${work} | ${name} | ${speeds[i].toFixed(1)} | ${ratio} | ${kilobytes} |`);
  }
}

/** The first eight images, enlarged to 12 megapixels. */
async function largePhotographs() {
  const files = [];
  for (let i = 0; i < 8; ++i) {
    const { jpeg } = samples[i % samples.length];
    const large = await huffjpeg.decode(jpeg, { size: { width: 4000, height: 3000 } });
    files.push(await huffjpeg.encode(large, { quality: 95, effort: "fast" }));
  }
  return files;
}

/** Fits each file to 1600 at quality 80. A runner gives the time for all, and its longest stall is the worst of any pass. @param {Uint8Array[]} files */
async function raceOnAServer(files) {
  /** @typedef {(file: Uint8Array) => Promise<Uint8Array>} Shrinker */
  /** @type {Shrinker} */
  const onWorkers = (file) => pooled.recompress(file, { fit: 1600, quality: 80 });
  /** @type {(mozjpeg: boolean) => Shrinker} */
  const bySharp = (mozjpeg) => (file) =>
    sharp(file).resize(1600, 1600, { fit: "inside" }).jpeg({ quality: 80, mozjpeg }).toBuffer();
  sharp.cache(false);
  /** @type {[string, Shrinker, atOnce: number][]} */
  const runners = [
    ["`huffjpeg/worker`, all at once", onWorkers, 8],
    ["`huffjpeg/worker`, one at a time", onWorkers, 1],
    [
      "`huffjpeg`, on the main thread",
      (file) => huffjpeg.recompress(file, { fit: 1600, quality: 80 }),
      8,
    ],
    ["sharp", bySharp(false), 8],
    ["sharp, with `mozjpeg: true`", bySharp(true), 8],
  ];
  const rows = runners.map(() => ({ best: Infinity, stall: 0, bytes: 0 }));
  for (let pass = 0; pass < PASSES; ++pass) {
    for (const [i, [, shrink, atOnce]] of runners.entries()) {
      const delays = monitorEventLoopDelay({ resolution: 1 });
      delays.enable();
      await sleep(5);
      const start = performance.now();
      const made = [];
      for (let at = 0; at < files.length; at += atOnce) {
        made.push(...(await Promise.all(files.slice(at, at + atOnce).map(shrink))));
      }
      const best = Math.min(rows[i].best, performance.now() - start);
      await sleep(5);
      delays.disable();
      const bytes = made.reduce((sum, { length }) => sum + length, 0);
      rows[i] = { best, stall: Math.max(rows[i].stall, delays.max / 1e6), bytes };
    }
  }
  console.log("\n| Library | Time, ms | Longest stall, ms | kB written |\n|---|--:|--:|--:|");
  for (const [i, { best, stall, bytes }] of rows.entries()) {
    const figures = [best, stall, bytes / 1000].map(Math.round).join(" | ");
    console.log(`| ${runners[i][0]} | ${figures} |`);
  }
}

/** The memory of a fresh instance, after it has fitted this file to 1600. @param {Uint8Array} jpeg */
async function memoryToFit(jpeg) {
  const module = await WebAssembly.compile(readFileSync(join(built, "huffjpeg.wasm")));
  const instance = await WebAssembly.instantiate(module);
  Object.assign(WebAssembly, { instantiate: async () => instance });
  huffjpeg.useModule(module);
  await huffjpeg.recompress(jpeg, { fit: { width: 1600, height: 1600 } });
  return /** @type {WebAssembly.Memory} */ (instance.exports.memory).buffer.byteLength;
}

console.log(
  "| Work | Library | Megapixels per second | huffjpeg is this many times as fast | kB written |",
);
console.log("|---|---|--:|--:|--:|");
await race("Decode", {
  huffjpeg: ({ jpeg }) => huffjpeg.decode(jpeg),
  "@cornerstonejs/codec-libjpeg-turbo-8bit": ({ jpeg }) => turboDecode(jpeg),
  "@jsquash/jpeg": ({ jpeg }) => jsquashDecode(jpeg),
  "jpeg-js": ({ jpeg }) => jpegJs.decode(jpeg, { useTArray: true }),
});
await race("Encode", {
  "huffjpeg, balanced": ({ pixels }) => huffjpeg.encode(pixels, { quality: QUALITY }),
  "huffjpeg, fast": ({ pixels }) => huffjpeg.encode(pixels, { quality: QUALITY, effort: "fast" }),
  "@jsquash/jpeg": ({ pixels }) =>
    jsquashEncode(pixels, { quality: QUALITY, auto_subsample: false, chroma_subsample: 2 }),
  "jpeg-js": ({ pixels }) => jpegJs.encode(pixels, QUALITY),
});
const large = await largePhotographs();
await raceOnAServer(large);
const mebibytes = (await memoryToFit(large[0])) / 2 ** 20;
console.log(`\nFitting 12 megapixels to 1600 takes ${mebibytes.toFixed(1)} MiB.`);
