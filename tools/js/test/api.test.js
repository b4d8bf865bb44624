import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { PNG } from "pngjs";
import { load, sample } from "./support.js";

const { coefficients, decode, encode, JpegError, optimize, probe, recompress, transform } =
  await load("index.js");
const jpeg = sample("jpeg/baseline_420.jpg");
const sideways = sample("jpeg/metadata.jpg");
const stored = PNG.sync.read(sample("jpeg/baseline_420.png")); // libjpeg-turbo's pixels, of both
const pixelAt = ({ data, width }, x, y) => [...data.subarray(4 * (y * width + x)).subarray(0, 4)];
const sizeOf = ({ width, height }) => `${width}x${height}`;

test("any kind of input gives libjpeg-turbo's pixels, in memory of their own", async () => {
  const buffer = Uint8Array.from(jpeg).buffer;
  const foreign = runInNewContext("Uint8Array.from(jpeg)", { jpeg });
  const inputs = [jpeg, buffer, foreign, new Blob([jpeg]), new File([jpeg], "a.jpg")];
  for (const decoded of await Promise.all(inputs.map((input) => decode(input)))) {
    const data = Uint8ClampedArray.from(stored.data);
    assert.deepEqual(decoded, { data, width: 61, height: 44, damaged: false });
    assert.equal(decoded.data.buffer.byteLength, data.length);
  }
});

test("a picture comes upright, then cropped, resized and flipped", async () => {
  assert.deepEqual(pixelAt(await decode(sideways), 43, 5), pixelAt(stored, 5, 0));
  assert.deepEqual(pixelAt(await decode(sideways, { orient: false }), 5, 0), pixelAt(stored, 5, 0));
  const part = await decode(jpeg, { crop: { x: 3, y: 5, width: 9, height: 7 }, flip: true });
  assert.deepEqual([sizeOf(part), pixelAt(part, 8, 0)], ["9x7", pixelAt(stored, 3, 5)]);
  assert.equal(sizeOf(await decode(sideways, { fit: { width: 22 } })), "22x31");
  assert.equal(sizeOf(await decode(sideways, { fit: 31 })), "22x31");
  assert.equal(sizeOf(await decode(jpeg, { fill: { width: 9, height: 200 } })), "9x200");
  assert.equal(sizeOf(await decode(jpeg, { size: { height: 88 }, filter: "bicubic" })), "122x88");
});

test("probe gives the upright size, and recompress updates the metadata", async () => {
  const seen = await probe(sideways);
  assert.deepEqual([sizeOf(seen), seen.orientation, seen.colorSpace], ["44x61", 1, "ycbcr"]);
  const before = await probe(sideways, { orient: false, srgb: false });
  assert.deepEqual([sizeOf(before), before.orientation], ["61x44", 6]);
  const after = await probe(await recompress(sideways, { progressive: true }), { srgb: false });
  assert.deepEqual([sizeOf(after), after.orientation, after.process], ["44x61", 1, "progressive"]);
  assert.ok(before.icc.length > 0 && after.exif.length > 0);
  assert.deepEqual(after.icc, before.icc);
  assert.equal((await probe(await recompress(sideways, { strip: true }))).exif.length, 0);
  assert.equal((await probe(await recompress(jpeg, { gray: true }))).components, 1);
  assert.deepEqual(
    (await probe(await encode(stored, { icc: before.icc }), { srgb: false })).icc,
    before.icc,
  );
  assert.equal(sizeOf(await probe(await transform(jpeg, { rotate: -90, trim: true }))), "44x48");
});

test("transparency is blended onto white, or onto a background, and the input is untouched", async () => {
  const clear = { data: new Uint8ClampedArray(4 * 70 * 70), width: 70, height: 70 };
  assert.deepEqual(pixelAt(await decode(await encode(clear)), 69, 69), [255, 255, 255, 255]);
  const onBlue = await encode(clear, { background: [0, 0, 254], effort: "fast", quality: 100 });
  assert.deepEqual(pixelAt(await decode(onBlue), 9, 9), [0, 0, 254, 255]);
  assert.ok(clear.data.every((value) => value === 0));
});

test("damage is an error, or on request a warning, which by default goes to the console", async (t) => {
  const cut = jpeg.subarray(0, -200);
  for (const call of [decode, recompress, optimize, transform]) {
    await assert.rejects(
      call(cut),
      (error) => error instanceof JpegError && error.code === "truncated",
    );
  }
  const warn = t.mock.method(console, "warn", () => {});
  const codes = [];
  await decode(cut, { strict: false, onWarning: ({ code }) => codes.push(code) });
  assert.deepEqual([codes, warn.mock.callCount()], [["cut_off"], 0]);
  assert.equal((await decode(cut, { strict: false })).damaged, true);
  assert.match(warn.mock.calls[0].arguments[0], /^huffjpeg: .*cut off/);
});

test("options are copied at the call, nested ones too", async () => {
  const options = { strip: true, keep: [], fit: { width: 22 }, onWarning() {} };
  const first = recompress(sideways, options);
  Object.assign(options, { strip: false, onWarning: assert.fail }).fit.width = 11;
  const made = await probe(await first);
  assert.deepEqual([made.width, made.exif.length], [22, 0]);
});

test("the event loop runs between queued calls", async () => {
  const events = [];
  const calls = [1, 2, 3].map(async (number) => {
    await probe(jpeg);
    events.push(`call ${number}`);
    setImmediate(() => events.push("other work"));
  });
  await Promise.all(calls);
  assert.deepEqual(events, ["call 1", "other work", "call 2", "other work", "call 3"]);
});

test("a flat picture has only DC coefficients, and probe gives their step and the quality", async () => {
  const flat = { data: new Uint8Array(4 * 24 * 16).fill(255), width: 24, height: 16 };
  const file = await encode(flat, { quality: 50, effort: "fast" });
  const { quality, subsampling, quantization } = await probe(file);
  assert.deepEqual([quality, subsampling, quantization.length], [50, "4:2:0", 3]);
  assert.deepEqual([...quantization[0].subarray(0, 3)], [16, 11, 10]); // T.81 table K.1
  const [luma, blue] = await coefficients(file);
  assert.deepEqual([luma.columns, luma.rows, blue.columns, blue.rows], [3, 2, 2, 1]);
  const dc = Math.round((8 * 127) / 16);
  assert.deepEqual(
    luma.data,
    Int16Array.from({ length: 6 * 64 }, (_, i) => (i % 64 === 0 ? dc : 0)),
  );
});

test("an image that leaves out its tables is decoded with shared ones", async () => {
  const start = jpeg.indexOf("ffdb", "hex");
  const end = jpeg.indexOf("ffc0", "hex");
  const tile = Buffer.concat([jpeg.subarray(0, start), jpeg.subarray(end)]);
  const tables = Buffer.concat([jpeg.subarray(0, end), Buffer.from("ffd9", "hex")]);
  await assert.rejects(decode(tile), JpegError);
  assert.deepEqual((await decode(tile, { tables })).data, Uint8ClampedArray.from(stored.data));
});

test("a wrong argument is named", async () => {
  const wrongType = (message) => ({ name: "TypeError", message });
  const refused = (message, code = "bad_argument") => ({ name: "JpegError", code, message });
  for (const [call, expected] of [
    [() => decode("photo.jpg"), wrongType(/Blob, not String/)],
    [() => decode(jpeg, null), wrongType(/options must be an object/)],
    [() => decode(jpeg, { width: 9 }), wrongType(/fit.* but not "width"/)],
    [() => decode(jpeg, { fit: {} }), wrongType(/fit must have a width or a height/)],
    [() => decode(jpeg, { fit: { width: 9, heigth: 9 } }), wrongType(/fit may .* not "heigth"/)],
    [() => decode(jpeg, { crop: { left: 1 } }), wrongType(/crop may .* not "left"/)],
    [() => decode(jpeg, { size: 9 }), wrongType(/size must be an object/)],
    [() => decode(jpeg, { fit: [9, 9] }), wrongType(/fit must be an object with width, height/)],
    [() => decode(jpeg, { onWarning: true }), wrongType(/onWarning must be a function/)],
    [() => recompress(jpeg, { targetSize: 0 }), refused(/targetSize must be at least 1/)],
    [() => decode(jpeg, { fit: { width: 0.5 } }), wrongType(/fit.width must be an integer/)],
    [() => decode(jpeg, { filter: "toString" }), wrongType(/lanczos/)],
    [() => decode(jpeg, { flip: "vertical" }), wrongType(/true or false/)],
    [() => decode(jpeg, { crop: { x: 2 ** 32, y: 0, width: 1, height: 1 } }), refused(/crop.x/)],
    [() => decode(jpeg, { crop: { x: 60, y: 0, width: 9, height: 1 } }), refused(/not inside/)],
    [() => decode(jpeg, { maxPixels: 99 }), refused(/99 pixels/, "over_limit")],
    [() => decode(new Uint8Array()), refused(/empty/, "not_jpeg")],
    [() => encode(jpeg), wrongType(/data, width, height/)],
    [() => encode({ ...stored, width: 62 }), wrongType(/62x44 pixels of RGBA need 10912 bytes/)],
    [() => encode({ data: new Uint8Array(), width: 0, height: 0 }), refused(/0x0/)],
    [() => encode(stored, { quality: 0.8 }), wrongType(/quality must be an integer/)],
    [() => encode(stored, { quality: 101 }), refused(/^quality must be from 1 to 100/)],
    [() => encode(stored, { background: "white" }), wrongType(/red, green, blue/)],
    [() => transform(jpeg, { rotate: 45 }), refused(/^rotate must be/)],
  ]) {
    await assert.rejects(call, expected);
  }
});
