// The page, opened as a file. SCREENSHOTS names a folder for pictures of it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import jpegJs from "jpeg-js";
import { PNG } from "pngjs";
import { built, launchBrowser, load, sample } from "./support.js";

const { encode, probe } = await load("index.js");
const browser = await launchBrowser();
after(() => browser.close());

// The example, stored on its side under Exif's orientation 6.
const scene = PNG.sync.read(sample("example.png"));
const onItsSide = new PNG({ width: scene.height, height: scene.width });
for (let i = 0; i < scene.width * scene.height; ++i) {
  const [x, y] = [i % scene.width, Math.floor(i / scene.width)];
  scene.data.copy(onItsSide.data, 4 * ((scene.width - 1 - x) * scene.height + y), 4 * i, 4 * i + 4);
}
const plain = await encode(onItsSide, { quality: 97, effort: "fast" });
const exif = "ffe100224578696600004d4d002a00000008000101120003000000010006000000000000";
const sideways = Buffer.concat([plain.subarray(0, 2), Buffer.from(exif, "hex"), plain.subarray(2)]);

// Red on the left, and on the right black that is wholly transparent.
const logo = new PNG({ width: 64, height: 32 });
for (let i = 0; i < 64 * 32; ++i)
  logo.data.set(i % 64 < 32 ? [220, 0, 0, 255] : [0, 0, 0, 0], 4 * i);

const MARKUP = '<img src=x onerror="document.title=1">.jpg';
const FILES = {
  "sideways.jpg": sideways,
  "logo.png": PNG.sync.write(logo),
  [MARKUP]: Buffer.from("no picture"),
  "cut.jpg": sideways.subarray(0, sideways.length / 2),
};

async function open(t, width) {
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const mishaps = [];
  page.on("pageerror", (error) => mishaps.push(error));
  page.on("console", (message) => mishaps.push(message.text()));
  page.on(
    "request",
    (request) => /^(blob|data):|huffjpeg.html$/.test(request.url()) || mishaps.push(request.url()),
  );
  t.after(() => assert.deepEqual(mishaps, []));
  await page.goto(pathToFileURL(join(built, "huffjpeg.html")).href);
  return page;
}

const settled = (page) => page.locator("#status", { hasText: "done" }).waitFor();

async function drop(page) {
  const listed = Object.entries(FILES).map(([name, bytes]) => [name, bytes.toString("base64")]);
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of files) {
      transfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
    }
    return transfer;
  }, listed);
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
  await settled(page);
}

async function downloads(page, count, start) {
  const all = [];
  const enough = page.waitForEvent("download", (download) => all.push(download) === count);
  await Promise.all([enough, start()]);
  const read = async (each) => [each.suggestedFilename(), readFileSync(await each.path())];
  return Object.fromEntries(await Promise.all(all.map(read)));
}

function assertNear(image, x, y, expected) {
  const actual = [...image.data.subarray(4 * (y * image.width + x)).subarray(0, 3)];
  assert.ok(
    actual.every((value, c) => Math.abs(value - expected[c]) < 16),
    `${actual} at ${x},${y}`,
  );
}

for (const width of [1200, 360]) {
  test(`dropped files are shrunk or explained, at a width of ${width}`, async (t) => {
    const page = await open(t, width);
    await page.fill("#width", "384");
    await page.locator("#width").blur();
    await drop(page);
    assert.match(await page.textContent("#status"), /^3 of 4 done: .* saved/);
    const rows = await page.locator("#results > li").allInnerTexts();
    assert.match(rows[0], /384 × 256 .* saved/);
    assert.match(rows[1], /transparent parts became white/);
    assert.ok(rows[2].startsWith(MARKUP));
    assert.match(rows[2], /Not done: it is no JPEG/);
    assert.match(rows[3], /cut off/);

    const files = await downloads(page, 3, () => page.click("#download-all"));
    assert.deepEqual(Object.keys(files), ["sideways-small.jpg", "logo-small.jpg", "cut-small.jpg"]);
    assert.equal((await probe(files["sideways-small.jpg"])).orientation, 1);
    const upright = jpegJs.decode(files["sideways-small.jpg"]);
    assert.deepEqual([upright.width, upright.height], [384, 256]);
    assertNear(upright, 5, 5, scene.data.subarray(4 * (10 * scene.width + 10)));
    const flat = jpegJs.decode(files["logo-small.jpg"]);
    assertNear(flat, 8, 8, [220, 0, 0]);
    assertNear(flat, 56, 8, [255, 255, 255]);

    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    if (process.env.SCREENSHOTS) {
      await page.screenshot({
        path: join(process.env.SCREENSHOTS, `${width}.png`),
        fullPage: true,
      });
    }
  });
}

test("the keyboard alone chooses a file, sets a size, moves the wipe and downloads", async (t) => {
  const page = await open(t, 1200);
  async function tabTo(selector) {
    const hasFocus = () => page.evaluate((s) => document.activeElement.matches(s), selector);
    for (let presses = 0; !(await hasFocus()); ++presses) {
      assert.ok(presses < 20, `${selector} cannot be reached`);
      await page.keyboard.press("Tab");
    }
  }
  const asked = page.waitForEvent("filechooser");
  await tabTo("#files");
  await page.keyboard.press("Space");
  await (await asked).setFiles({ name: "a.jpg", mimeType: "image/jpeg", buffer: sideways });
  await settled(page);
  await tabTo("#size");
  await page.keyboard.type("30");
  await page.keyboard.press("Enter");
  await page.locator(".figures", { hasText: /→ (2\d|30) kB/ }).waitFor();
  await tabTo("#wipe");
  await page.keyboard.press("End");
  assert.match(await page.$eval("#after", (image) => getComputedStyle(image).clipPath), /100%/);
  await tabTo(".download");
  const { length } = (await downloads(page, 1, () => page.keyboard.press("Enter")))["a-small.jpg"];
  assert.ok(length > 25_000 && length <= 30_000, `${length} bytes`);
});
