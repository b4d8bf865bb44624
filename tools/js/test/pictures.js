// Files for the page's tests, made here from testdata/example.png.

import { execFileSync } from "node:child_process";
import { crc32, deflateSync } from "node:zlib";
import { PNG } from "pngjs";
import { load, sample } from "./support.js";

const { encode, probe } = await load("index.js");

export const scene = PNG.sync.read(sample("example.png"));

const onItsSide = new PNG({ width: scene.height, height: scene.width });
for (let i = 0; i < scene.width * scene.height; ++i) {
  const [x, y] = [i % scene.width, Math.floor(i / scene.width)];
  scene.data.copy(onItsSide.data, 4 * ((scene.width - 1 - x) * scene.height + y), 4 * i, 4 * i + 4);
}

function exiftool(file, ...words) {
  return execFileSync("exiftool", [...words, "-"], { input: file });
}

export const latitudeIn = (file) => String(exiftool(file, "-s3", "-n", "-GPSLatitude")).trim();

/** The scene, stored on its side under Exif's orientation 6, with a GPS position. */
export const sideways = exiftool(
  await encode(onItsSide, { quality: 97, effort: "fast" }),
  "-Orientation#=6",
  "-GPSLatitude=48.5",
);

const cwebp = ["-quiet", "-o", "-", "--", "-"];
export const sidewaysWebp = exiftool(
  execFileSync("cwebp", cwebp, { input: PNG.sync.write(onItsSide) }),
  "-Orientation#=6",
);

export const lowQuality = await encode(scene, { quality: 30, effort: "fast" });

// Red on the left, and on the right black that is wholly transparent.
const halfRed = new PNG({ width: 64, height: 32 });
for (let i = 0; i < 64 * 32; ++i)
  halfRed.data.set(i % 64 < 32 ? [220, 0, 0, 255] : [0, 0, 0, 0], 4 * i);
export const logo = PNG.sync.write(halfRed);

/** The logo with a Display P3 profile, which makes its red too vivid for sRGB. */
export async function vividLogo() {
  const tagged = await encode({ ...halfRed, colorSpace: "display-p3" });
  const { icc } = await probe(tagged, { srgb: false });
  const body = Buffer.concat([Buffer.from("iCCPP3\0\0"), deflateSync(icc)]);
  const [length, check] = [body.length - 4, crc32(body)].map((number) =>
    Buffer.from(number.toString(16).padStart(8, "0"), "hex"),
  );
  const END_OF_IHDR = 33;
  const parts = [logo.subarray(0, END_OF_IHDR), length, body, check, logo.subarray(END_OF_IHDR)];
  return Buffer.concat(parts);
}
