// Races the package against other JPEG codecs for JavaScript: tools/dev npm-bench IMAGE.png...
//
// The runners of a row take turns, from memory. Each keeps its best time for each image, and its
// speed is all the pixels over the sum of those. The files to decode are libjpeg-turbo's bytes, at
// quality 90 and 4:2:0. The peers encode likewise, while effort "balanced" chooses its subsampling.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

const QUALITY = 90;
const PASSES = 5;
const built = join(import.meta.dirname, "../../build-wasm/package");
const require = createRequire(import.meta.url);

/** @type {typeof import("./src/index.js")} */
const huffjpeg = await import(join(built, "index.js"));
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

/** The memory of a fresh instance, after it has fitted a baseline file of 12 megapixels to 1600. */
async function memoryToFit() {
  const large = await huffjpeg.decode(samples[0].jpeg, { size: { width: 4000, height: 3000 } });
  const jpeg = await huffjpeg.encode(large, { quality: 95, effort: "fast" });
  const module = await WebAssembly.compile(readFileSync(join(built, "huffjpeg.wasm")));
  const instance = await WebAssembly.instantiate(module);
  Object.assign(WebAssembly, { instantiate: async () => instance });
  huffjpeg.useModule(module);
  await huffjpeg.recompress(jpeg, { fit: { width: 1600, height: 1600 } });
  return /** @type {WebAssembly.Memory} */ (instance.exports.memory).buffer.byteLength;
}

console.log("| Work | Library | Megapixels a second | Ours, times that | kB written |");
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
const gzipped = gzipSync(readFileSync(join(built, "huffjpeg.wasm"))).length;
console.log(`\nThe module is ${Math.round(gzipped / 1000)} kB gzipped.`);
console.log(
  `Fitting 12 megapixels to 1600 takes ${((await memoryToFit()) / 2 ** 20).toFixed(1)} MiB.`,
);
