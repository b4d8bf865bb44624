// The report of `jpegtool compare --html`, which shares its viewer with the page.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { after, test } from "node:test";
import { built, checkLayout, launchBrowser, openFile, root } from "./support.js";

const browser = await launchBrowser();
after(() => browser.close());

async function openReport(t, width, ...words) {
  const path = join(built, "report.html");
  const command = ["compare", ...words, "--json", "--html", path];
  const printed = execFileSync(join(root, "build/jpegtool"), command, {
    cwd: join(root, "testdata"),
  });
  const page = await openFile(browser, t, path, width);
  await page.locator("#verdict", { hasText: /reaches|differs|same/ }).waitFor();
  return [page, JSON.parse(printed)];
}

for (const width of [1200, 360]) {
  test(`it shows the command's own figures, and can be read at a width of ${width}`, async (t) => {
    const [page, { huffjpeg, stb }] = await openReport(t, width, "example.png", "-q", "83");
    const both = `${huffjpeg.bytes}\\s+${huffjpeg.psnr.toFixed(2)} dB.*${stb.bytes}`;
    assert.match(await page.innerText("#measured"), new RegExp(`quality 83.*${both}`, "s"));
    assert.match(await page.innerText("#figures"), new RegExp(`^83\\s+${both}`, "m"));
    assert.ok(await page.isHidden("#reencoded"));
    await checkLayout(page, "report");
    await page.locator("#ssim").scrollIntoViewIfNeeded();
    const bar = await page.locator(width < 700 ? "#zoom-controls" : "nav").boundingBox();
    assert.ok(bar.y === 0 && bar.height < 100, JSON.stringify(bar));
    assert.ok((await page.locator("#ssim text").last().boundingBox()).height >= 12);
  });
}

test("it says that a JPEG is encoded again, and gives the decoders' difference", async (t) => {
  const [page, printed] = await openReport(t, 1200, "jpeg/baseline_420.jpg");
  assert.ok(await page.isVisible("#reencoded"));
  assert.match(await page.innerText("#measured"), new RegExp(`${printed.psnr.toFixed(2)} dB`));
});

test("two pictures are shown alone", async (t) => {
  const [page] = await openReport(t, 1200, "jpeg/baseline_420.png", "jpeg/baseline_420.jpg");
  assert.match(await page.innerText("#verdict"), /has the same pixels/);
  assert.ok((await page.isHidden("#curves")) && (await page.isHidden("#level-control")));
});
