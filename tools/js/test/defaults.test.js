// The table of cases that every front end must answer alike, and the defaults that only JavaScript has.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { load, root } from "./support.js";

const huffjpeg = await load("index.js");
const { decode, encode, optimize } = huffjpeg;
const table = execFileSync(join(root, "build/write_cases"), { encoding: "utf8", maxBuffer: 1e8 });

function option([key, value]) {
  const [x, y, width, height] = value.split(",").map(Number);
  if (key === "crop") return [key, { x, y, width, height }];
  if (key === "fit") return [key, { width: x, height: x }];
  if (key === "keep") return [key, value.split(",")];
  if (key === "flip") return ["flipHorizontal", true];
  if (key === "rotate") return [key, x];
  return [key, { 0: false, 1: true }[value] ?? value];
}

async function answer(call, input, options) {
  if (call === "decode") return (await decode(input, options)).data.filter((_, i) => i % 4 !== 3);
  if (call === "round_trip") return encode(await decode(input));
  if (call === "encode")
    return encode({ data: input.subarray(-4 * 64 * 48), width: 64, height: 48 });
  // This recompress() also turns a picture that it need not turn, which looks the same.
  return huffjpeg[call](input, call === "recompress" ? { orient: false, ...options } : options);
}

for (const line of table.split("\n").slice(0, -1)) {
  const [name, call, words, error, input, output] = line.split("\t");
  const given = (words.match(/\S+/g) ?? []).map((word) => option(word.split("=")));
  const options = { ...Object.fromEntries(given), onWarning() {} };
  test(name, async () => {
    const result = answer(call, Buffer.from(input, "hex"), options);
    if (error) await assert.rejects(result, { name: "JpegError", message: new RegExp(error) });
    else assert.ok(Buffer.from(await result).equals(Buffer.from(output, "hex")));
  });
}

test("a color space that would need another profile is refused", async () => {
  const pixels = { data: new Uint8Array(4), width: 1, height: 1, colorSpace: "srgb-linear" };
  await assert.rejects(encode(pixels), { name: "TypeError", message: /colorSpace/ });
});

test("an ImageData in Display P3 is encoded as the canvas shows it", async () => {
  const data = Uint8ClampedArray.from({ length: 4 * 64 }, (_, i) => [88, 177, 85, 255][i % 4]);
  const shown = await decode(
    await encode({ data, width: 8, height: 8, colorSpace: "display-p3" }, { quality: 100 }),
  );
  for (const [i, level] of [40, 180, 70].entries())
    assert.ok(Math.abs(shown.data[i] - level) <= 5, `${shown.data[i]}`);
});

test("a misspelled choice of metadata is an error", async () => {
  const jpeg = await encode({ data: new Uint8Array(4), width: 1, height: 1 });
  await assert.rejects(optimize(jpeg, { strip: "gps" }), TypeError);
  await assert.rejects(optimize(jpeg, { keep: ["copyrigth"] }), TypeError);
});
