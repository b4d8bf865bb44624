import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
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

/** Opens a file. Any error, console message or request for another file fails the test. */
export async function openFile(browser, t, path, width = 1200) {
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  const url = pathToFileURL(path).href;
  const mishaps = [];
  page.on("pageerror", (error) => mishaps.push(error));
  page.on("console", (message) => mishaps.push(message.text()));
  page.on("request", (request) => {
    if (!/^(blob|data):/.test(request.url()) && request.url() !== url) mishaps.push(request.url());
  });
  t.after(async () => {
    await page.close();
    assert.deepEqual(mishaps, []);
  });
  await page.goto(url);
  return page;
}

/** Checks that nothing sticks out sideways. SCREENSHOTS names a folder for pictures of the pages. */
export async function checkLayout(page, name) {
  const { width } = page.viewportSize();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
  if (!process.env.SCREENSHOTS) return;
  const path = join(process.env.SCREENSHOTS, `${name}-${width}.png`);
  await page.screenshot({ path, fullPage: true });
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
