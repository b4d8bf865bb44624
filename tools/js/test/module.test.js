// The module itself: its constants, its runtime, its arithmetic and its memory.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { built, claiming, load, root, sample } from "./support.js";

const huffjpeg = await load("index.js");
const constants = await load("constants.js");
const { run } = await load("instance.js");
const bytes = readFileSync(join(built, "package/huffjpeg.wasm"));
const module = await WebAssembly.compile(bytes);
const small = sample("jpeg/baseline_420.jpg");

test("the constants are the header's", () => {
  const header = readFileSync(join(root, "codec/include/huffjpeg/huffjpeg_c.h"), "utf8");
  const inC = (name) => Number(header.match(`HUFFJPEG_${name.toUpperCase()} = (\\d+)`)[1]);
  const { STATUSES, OPTIONS, FACTS, METADATA, WARNINGS, FIRST, RGBA } = constants;
  for (const [names, first] of [
    [STATUSES, 0],
    [OPTIONS, FIRST.option],
    [FACTS, FIRST.fact],
    [METADATA, FIRST.metadata],
    [WARNINGS.map((name) => `warning_${name}`), FIRST.warning],
    [["plane_width"], FIRST.planeWidth],
    [["plane_height"], FIRST.planeHeight],
    [["rgba"], RGBA],
  ]) {
    assert.deepEqual(
      names.map(inC),
      [...names.keys()].map((i) => first + i),
    );
  }
  assert.equal(header.match(/HUFFJPEG_WARNING_\w+ =/g).length, WARNINGS.length);
});

test("it imports nothing", () => assert.deepEqual(WebAssembly.Module.imports(module), []));

test("exceptions are thrown, caught and destroyed as C++ says, and leave no memory", async () => {
  const { instance } = await WebAssembly.instantiate(
    readFileSync(join(built, "exceptions_test.wasm")),
  );
  const { _initialize, run_case, memory } = instance.exports;
  _initialize();
  const trails = () => [0, 1, 2, 3, 4, 5, 6].map((number) => run_case(number));
  assert.deepEqual(trails(), [12, 139, 149, 15, 1349, 11596, 7]);
  const size = memory.buffer.byteLength;
  for (let i = 0; i < 5000; ++i) trails();
  assert.equal(memory.buffer.byteLength, size);
});

test("the pinned hashes hold", async () => {
  const [width, height] = [251, 163];
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let i = 0, random = 1; i < 3 * width * height; ++i) {
    // As pinned_picture().
    const [y, column, c] = [Math.floor(i / (3 * width)), Math.floor(i / 3) % width, i % 3];
    random = (Math.imul(random, 1664525) + 1013904223) >>> 0;
    const ramp = ((column * (1 + c) + 2 * y) % 300) - 20;
    const grain = y < 60 ? 0 : Math.floor(((random >>> 24) * (y - 60)) / 400);
    data[4 * (y * width + column) + c] = (column + y) % 47 < 3 ? 255 * (c === 0) : ramp + grain;
  }
  const hash = (all) => all.reduce((h, byte) => Math.imul(h ^ byte, 16777619), 2166136261) >>> 0;
  const hashes = [];
  for (const options of [
    { effort: "fast" },
    { quality: 40, effort: "fast", subsampling: "4:2:2" },
    {},
    { quality: 50, subsampling: "4:2:0" },
    { quality: 92, effort: "best", subsampling: "4:4:4" },
    { quality: 70, effort: "best", subsampling: "4:2:0", progressive: true },
    { targetSize: 9000 },
  ]) {
    const jpeg = await huffjpeg.encode({ data, width, height }, options);
    const scaled = [];
    for (const scale of [1, 2, 4, 8]) {
      await run(Promise.resolve(module), (call) => {
        call.set("scale_denominator", scale);
        call.run("borrow", ...call.lend(jpeg));
        call.run("read_header");
        const [across, down] = [call.get("width"), call.get("height")];
        const room = call.allocate(3 * across * down);
        call.run("read", room, across, down, 0, 1, 0);
        scaled.push(call.view(room, 3 * across * down).slice());
      });
    }
    hashes.push(hash(jpeg), hash(Buffer.concat(scaled)));
  }
  const pinned = readFileSync(join(root, "codec/testing/pinned.h"), "utf8");
  assert.deepEqual(hashes, pinned.match(/0x[0-9A-F]{8}/g).map(Number));
});

test("a huge claim is refused, whatever the limits", async () => {
  const limits = { maxPixels: 2 ** 52, maxMemory: 2 ** 52 };
  for (const [width, height] of [
    [32768, 65535],
    [46344, 46344],
    [61440, 61440],
  ]) {
    const progressive = claiming(sample("jpeg/progressive_gray.jpg"), width, height);
    for (const job of ["decode", "recompress", "optimize"]) {
      await assert.rejects(huffjpeg[job](progressive, limits), { code: "over_limit" });
    }
    const sequential = claiming(small, width, height);
    await assert.rejects(huffjpeg.recompress(sequential, limits), { code: "over_limit" });
    await assert.rejects(huffjpeg.decode(sequential, { ...limits, flip: true }), {
      code: "out_of_memory",
    });
  }
});

/** Starts afresh, and lists the exports of each instance that is made from then on. */
function watchInstances(t, change = (exports) => exports) {
  const made = [];
  t.mock.method(WebAssembly, "instantiate", async (given) => {
    made.push(change(new WebAssembly.Instance(given).exports, made.length));
    return { exports: made.at(-1) };
  });
  huffjpeg.useModule(module);
  return made;
}

test("one instance serves many calls at once, failed ones too, and stops growing", async (t) => {
  const made = watchInstances(t);
  const calls = () => [
    huffjpeg.recompress(small),
    huffjpeg.decode(small.subarray(0, 900)),
    huffjpeg.decode(small, { quality: 1 }),
  ];
  const round = () => Promise.allSettled(Array.from({ length: 500 }, calls).flat());
  await round();
  const size = made[0].memory.buffer.byteLength;
  await round();
  assert.deepEqual(
    made.map(({ memory }) => memory.buffer.byteLength),
    [size],
  );
});

test("the memory of a large image is let go", async (t) => {
  const made = watchInstances(t);
  await huffjpeg.decode(small, { size: { width: 4000, height: 3000 }, flip: true });
  await huffjpeg.decode(small);
  assert.deepEqual(
    made.map(({ memory }) => memory.buffer.byteLength > 8e6),
    [true, false],
  );
});

test("a trap spoils no other call", async (t) => {
  const expected = await huffjpeg.optimize(small);
  const made = watchInstances(t, (exports, number) => ({
    ...exports,
    huffjpeg_optimize(context, address, size) {
      return exports.huffjpeg_optimize(context, number === 0 ? 2 ** 31 - 8 : address, size);
    },
  }));
  const [first, second] = await Promise.allSettled([
    huffjpeg.optimize(small),
    huffjpeg.optimize(small),
  ]);
  assert.equal(first.reason.code, "internal");
  assert.ok(first.reason.cause instanceof WebAssembly.RuntimeError);
  assert.deepEqual([second.value, made.length], [expected, 2]);
});
