import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

export const root = join(import.meta.dirname, "../../..");
export const built = join(root, "build-wasm");

export const load = (file) => import(join(built, "package", file));
export const sample = (name) => readFileSync(join(root, "testdata", name));

/** Debian's, or the one that CHROMIUM names. */
export function launchBrowser() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });
}

/** The file with another size in its frame header. */
export function claiming(jpeg, width, height) {
  const copy = Buffer.from(jpeg);
  let at = 2;
  while (![0xc0, 0xc2].includes(copy[at + 1])) at += 2 + copy.readUInt16BE(at + 2);
  copy.writeUInt16BE(height, at + 5);
  copy.writeUInt16BE(width, at + 7);
  return copy;
}
