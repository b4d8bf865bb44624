// The page, opened as a file.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { unzipSync } from "fflate";
import jpegJs from "jpeg-js";
import {
  latitudeIn,
  logo,
  lowQuality,
  scene,
  sideways,
  sidewaysWebp,
  vividLogo,
} from "./pictures.js";
import { built, checkLayout, launchBrowser, load, openFile, root } from "./support.js";

const { probe } = await load("index.js");
const browser = await launchBrowser();
after(() => browser.close());

const open = (t, width) => openFile(browser, t, join(built, "huffjpeg.html"), width);
const settled = (page) => page.locator("#status", { hasText: "done" }).waitFor();
const rowsOf = (page) => page.locator("#results > li").allInnerTexts();
const frameOf = (page) => page.$eval("#frame", (canvas) => canvas.toDataURL());

/** As a real drop does, this leaves the focus where it is. */
async function drop(page, files = { "a.jpg": sideways }) {
  const listed = Object.entries(files).map(([name, bytes]) => [
    name,
    Buffer.from(bytes).toString("base64"),
  ]);
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of files) {
      transfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
    }
    return transfer;
  }, listed);
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
}

async function download(page, start = () => page.click(".download")) {
  const [saved] = await Promise.all([page.waitForEvent("download"), start()]);
  return readFileSync(await saved.path());
}

function assertNear(image, x, y, expected) {
  const actual = [...image.data.subarray(4 * (y * image.width + x)).subarray(0, 3)];
  assert.ok(
    actual.every((value, c) => Math.abs(value - expected[c]) < 16),
    `${actual} at ${x},${y}`,
  );
}

for (const width of [1200, 360]) {
  test(`dropped files are shrunk or explained, and saved as one ZIP, at a width of ${width}`, async (t) => {
    const page = await open(t, width);
    const markup = '<img src=x onerror="document.title=1">.jpg';
    await page.fill("#width", "384");
    await drop(page, {
      "a.jpg": sideways,
      "A.webp": sidewaysWebp,
      "logo.png": logo,
      [markup]: "no picture",
      "cut.jpg": sideways.subarray(0, sideways.length / 2),
      "phone.heic": "\0\0\0\x18ftypheic\0\0\0\0mif1heic",
    });
    await settled(page);
    assert.match(await page.textContent("#status"), /^3 of 6 done: .* saved/);
    assert.equal(
      await page.innerText("#failures"),
      `Left out: ${markup} (not opened), cut.jpg (damaged), phone.heic (not opened)`,
    );
    const rows = await rowsOf(page);
    assert.match(rows[0], /384 × 256 .* saved/);
    assert.match(rows[2], /transparent parts became white/);
    assert.doesNotMatch(rows[1] + rows[2], /P3/);
    assert.ok(rows[3].startsWith(markup));
    assert.match(rows[4], /Damaged: .*cut off/);
    assert.doesNotMatch(rows[4], /Download/);
    assert.match(rows[5], /export the photograph as a JPEG/);

    const files = unzipSync(await download(page, () => page.click("#download-all")));
    assert.deepEqual(Object.keys(files), ["a-small.jpg", "A-small-2.jpg", "logo-small.jpg"]);
    for (const name of ["a-small.jpg", "A-small-2.jpg"]) {
      assert.equal((await probe(files[name], { orient: false })).orientation, 1);
      const upright = jpegJs.decode(files[name]);
      assert.deepEqual([upright.width, upright.height], [384, 256]);
      assertNear(upright, 5, 5, scene.data.subarray(4 * (10 * scene.width + 10)));
    }
    const flat = jpegJs.decode(files["logo-small.jpg"]);
    assertNear(flat, 8, 8, [220, 0, 0]);
    assertNear(flat, 56, 8, [255, 255, 255]);
    await checkLayout(page, "page");
  });
}

test("the location goes unless it is asked for, and a row says when it stays", async (t) => {
  const page = await open(t);
  await drop(page, { "a.jpg": sideways, "nowhere.jpg": lowQuality });
  const first = () => page.click(".download >> nth=0");
  for (const side of ["384", ""]) {
    await page.fill("#width", side);
    await page.fill("#height", side);
    for (const removes of [true, false]) {
      if (!removes || side === "") await page.setChecked("#strip-location", removes);
      assert.equal(latitudeIn(await download(page, first)), removes ? "" : "48.5");
      await settled(page);
      const says = (await rowsOf(page)).map((row) => row.includes("contains the location"));
      assert.deepEqual(says, [!removes, false]);
    }
  }
});

test("after Back, the results follow the form as the browser restored it", async (t) => {
  const page = await open(t);
  await page.fill("#width", "300");
  await page.uncheck("#strip-location");
  await page.goto("data:text/html,elsewhere");
  await page.goBack();
  await drop(page);
  const file = await download(page);
  assert.equal(await page.inputValue("#width"), "300");
  assert.deepEqual([(await probe(file)).width, latitudeIn(file)], [300, "48.5"]);
});

test("an invalid field withholds the results, unless it is not in use", async (t) => {
  const page = await open(t);
  await page.uncheck("#strip-location");
  await drop(page);
  await settled(page);
  await page.fill("#size", "");
  assert.match(await page.innerText("#problem"), /^Size in kilobytes must be/);
  assert.doesNotMatch((await rowsOf(page))[0], /kB/);
  for (const button of [".download", "#download-all"]) assert.ok(await page.isDisabled(button));
  await page.check("#strip-location");
  await page.check("#by-quality");
  assert.equal(latitudeIn(await download(page)), "");
});

test("one click after typing downloads the result of what was typed", async (t) => {
  const page = await open(t);
  await drop(page);
  await settled(page);
  await page.fill("#width", "");
  await page.keyboard.type("200");
  const click = () => page.click(".download", { delay: 50 });
  assert.equal((await probe(await download(page, click))).width, 200);
});

test("a double click saves one ZIP, with the newest settings and without removed rows", async (t) => {
  const page = await open(t);
  await drop(page, { "a.jpg": sideways, "b.jpg": sideways, "c.jpg": sideways });
  await page.click(".remove >> nth=1");
  await settled(page);
  const names = [];
  page.on("download", (saved) => names.push(saved.suggestedFilename()));
  await download(page, () => page.dblclick("#download-all"));
  const changeWhileSaving = () =>
    page.$eval("#width", (field) => {
      for (const value of [300, 100]) {
        Object.assign(field, { value }).dispatchEvent(new Event("input", { bubbles: true }));
        if (value === 300) document.querySelector("#download-all").click();
      }
    });
  const files = unzipSync(await download(page, changeWhileSaving));
  assert.deepEqual(Object.keys(files), ["a-small.jpg", "c-small.jpg"]);
  assert.equal((await probe(files["c-small.jpg"])).width, 100);
  await download(page, () => page.click(".download >> nth=0"));
  assert.deepEqual(names, ["photographs-small.zip", "photographs-small.zip", "a-small.jpg"]);
});

test("a size limit holds for a file dropped while it is typed, and inflates no file", async (t) => {
  const page = await open(t);
  await page.fill("#width", "700");
  await page.fill("#size", "20");
  await drop(page);
  assert.ok((await download(page)).length <= 20_000);
  await page.click(".remove");
  await page.fill("#size", "5000");
  await drop(page, { "low.jpg": lowQuality });
  assert.ok((await download(page)).length <= lowQuality.length);
});

test("a PNG in Display P3 keeps its colors", async (t) => {
  const page = await open(t);
  await drop(page, { "vivid.png": await vividLogo() });
  const file = await download(page);
  assert.ok(Buffer.from((await probe(file, { srgb: false })).icc).includes("acsp"));
  assertNear(jpegJs.decode(file), 8, 8, [220, 0, 0]);
  assert.match((await rowsOf(page))[0], /saved in Display P3/);
});

test("a dropped folder gets advice", async (t) => {
  const page = await open(t);
  const devTools = await page.context().newCDPSession(page);
  const data = { items: [], files: [join(root, "testdata")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await devTools.send("Input.dispatchDragEvent", { type, x: 600, y: 150, data });
  }
  await settled(page);
  assert.match((await rowsOf(page))[0], /testdata\s+A folder: open it/);
});

test("the comparison starts at full size, and zooms and pans", async (t) => {
  const page = await open(t);
  await drop(page);
  await page.locator("output", { hasText: "100%" }).waitFor();
  await page.dblclick("#frame");
  assert.equal(await page.textContent("output"), "200%");
  const still = await frameOf(page);
  await page.dragAndDrop("#frame", "#frame", { targetPosition: { x: 300, y: 100 } });
  assert.notEqual(await frameOf(page), still);
});

test("the keyboard alone chooses a file, sets a size, moves the wipe and downloads", async (t) => {
  const page = await open(t);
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
  const halved = await frameOf(page);
  await page.keyboard.press("End");
  assert.notEqual(await frameOf(page), halved);
  await tabTo(".download");
  const { length } = await download(page, () => page.keyboard.press("Enter"));
  assert.ok(length > 25_000 && length <= 30_000, `${length} bytes`);
});
