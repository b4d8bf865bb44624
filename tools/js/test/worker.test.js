// huffjpeg/worker in Node.js. installed.test.js runs it through bundlers and in a browser.

import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { test } from "node:test";
import { load, sample } from "./support.js";

const direct = await load("index.js");
const pooled = await load("worker.js");
const jpeg = sample("jpeg/metadata.jpg");
const SLOW = { size: { width: 6000, height: 6000 }, effort: "best", onWarning() {} };

test("it exports what the package does, and gives the same results and warnings", async () => {
  assert.deepEqual(Object.keys(pooled), Object.keys(direct));
  const pixels = await direct.decode(jpeg);
  for (const [job, input, options] of [
    ["decode", new Blob([jpeg]), { fit: 20 }],
    ["decode", jpeg.subarray(0, -200), { strict: false }],
    ["encode", pixels, { quality: 60 }],
    ["recompress", jpeg, { fit: 30 }],
    ["optimize", jpeg, { progressive: true }],
    ["transform", jpeg, { rotate: 90, trim: true }],
    ["probe", jpeg],
    ["coefficients", jpeg],
  ]) {
    const outcomeOf = async (api) => {
      const warnings = [];
      return [await api[job](input, { ...options, onWarning: (w) => warnings.push(w) }), warnings];
    };
    assert.deepEqual(await outcomeOf(pooled), await outcomeOf(direct));
  }
  assert.ok(jpeg.length > 0 && pixels.data.length > 0, "an input was transferred away");
});

test("errors keep their class and code", async () => {
  await assert.rejects(
    pooled.decode(jpeg.subarray(0, -200)),
    (error) => error instanceof direct.JpegError && error.code === "truncated",
  );
  await assert.rejects(pooled.decode(jpeg, { qualty: 1 }), TypeError);
  await assert.rejects(pooled.decode(jpeg, null), TypeError);
});

test("a signal cancels calls that run and calls that wait, and spares the others", async () => {
  const controller = new AbortController();
  const { signal } = controller;
  await pooled.probe(jpeg, { signal });
  assert.deepEqual(getEventListeners(signal, "abort"), []);
  const doomed = Array.from({ length: 8 }, () => pooled.recompress(jpeg, { ...SLOW, signal }));
  const spared = pooled.probe(jpeg);
  setTimeout(() => controller.abort(), 100);
  await Promise.all(doomed.map((call) => assert.rejects(call, { name: "AbortError" })));
  await assert.rejects(pooled.probe(jpeg, { signal }), { name: "AbortError" });
  assert.equal((await spared).width, 44);
});
