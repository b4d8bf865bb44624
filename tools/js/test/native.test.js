import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { crc32 } from "node:zlib";
import { load, root } from "./support.js";

const { decode, encode, optimize, probe, recompress, transform } = await load("index.js");
const { STATUSES, WARNINGS } = await load("constants.js");

/** As print_all() in native_results.cpp. */
async function linesFor(jpeg) {
  const lines = [];
  async function print(call, input, options, outputOf = (result) => result.data ?? result) {
    let told = "";
    const onWarning = ({ code, message }) => {
      told += ` | ${WARNINGS.indexOf(code) + 1} ${message}`;
    };
    try {
      const result = await call(input, { ...options, onWarning });
      lines.push(crc32(outputOf(result)) + told);
      return result;
    } catch (error) {
      lines.push(`error ${STATUSES.indexOf(error.code)} ${error.message}`);
    }
  }
  await print(probe, jpeg, {}, (info) => info.exif);
  await print(decode, jpeg);
  const decoded = await print(decode, jpeg, { strict: false });
  if (decoded) await print(encode, decoded, { quality: 70 });
  await print(recompress, jpeg, { fit: { width: 90, height: 90 }, strict: false });
  await print(optimize, jpeg, { progressive: true });
  await print(transform, jpeg, { rotate: 90, trim: true });
  return lines;
}

for (const folder of [join(root, "testdata"), ...(process.env.MORE_JPEGS?.match(/[^:]+/g) ?? [])]) {
  test(`the results are the native library's, whole and cut short, in ${folder}`, async (t) => {
    const names = readdirSync(folder, { recursive: true }).filter((name) => /\.jpe?g$/i.test(name));
    assert.ok(names.length > 0);
    let results = 0;
    for (const path of names.map((name) => join(folder, name))) {
      const jpeg = readFileSync(path);
      const lines = [];
      for (const tenths of [10, 9, 5, 1]) {
        lines.push(...(await linesFor(jpeg.subarray(0, Math.floor((jpeg.length * tenths) / 10)))));
      }
      const native = execFileSync(join(root, "build/native_results"), [path], { encoding: "utf8" });
      assert.deepEqual([path, ...lines], [path, ...native.trimEnd().split("\n")]);
      results += lines.length;
    }
    t.diagnostic(`${results} results of ${names.length} files`);
  });
}
