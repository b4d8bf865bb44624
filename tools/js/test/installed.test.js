// The packed package, installed outside the checkout, runs the manual's examples wherever it is to.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { after, before, test } from "node:test";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import * as vite from "vite";
import webpack from "webpack";
import { built, launchBrowser, root, sample } from "./support.js";

const app = mkdtempSync(join(tmpdir(), "huffjpeg-"));
const write = (name, text) => writeFileSync(join(app, name), text);
const inApp = (program, ...words) =>
  execFileSync(program, words, { cwd: app, encoding: "utf8", timeout: 60_000 });
const examplesIn = (page) =>
  [...readFileSync(join(root, page), "utf8").matchAll(/```js\n(.*?)```/gs)].map(
    (found) => found[1],
  );

const photo = sample("jpeg/metadata.jpg");
const example = `const file = new Blob([new Uint8Array([${photo.join()}])]);
${examplesIn("README.md")[0]}
const shown = [width, height, data.length].join();`;
const EXPECTED = "44,61,10736";
let browser;

// A program that uses both entry points, once it has imported them as `direct` and `pooled`.
const USES_BOTH = `(async () => {
  const small = await pooled.recompress(new Uint8Array([${photo.join()}]), { fit: 1600, onWarning() {} });
  const { width, height, data } = await direct.decode(small);
  const shown = [width, height, data.length].join();
  if (globalThis.document) document.title = shown;
  else console.log(shown);
})();`;

/** Runs a bundle where it can find no file of the package. A worker that kept Node alive would time out. */
function outputOfBundle(name) {
  const alone = mkdtempSync(join(tmpdir(), "huffjpeg-bundle-"));
  copyFileSync(join(app, name), join(alone, name));
  const output = inApp("node", join(alone, name)).trim();
  rmSync(alone, { recursive: true });
  return output;
}

function titleOfBundle(name, t) {
  const folder = join(app, `site-${name}`);
  mkdirSync(folder);
  copyFileSync(join(app, name), join(folder, name));
  writeFileSync(join(folder, "index.html"), `<body><script src="${name}"></script>`);
  return titleIn(folder, t);
}

before(async () => {
  write("package.json", '{"type": "module"}');
  const packed = readdirSync(built)
    .filter((name) => name.endsWith(".tgz"))
    .sort()
    .at(-1);
  inApp("npm", "install", "--offline", "--no-audit", "--no-fund", join(built, packed));
  write("photo.jpg", photo);
  write("worker.js", `${example} postMessage(shown);`);
  write("main.js", `${example} document.title = shown;`);
  write(
    "both.js",
    `import * as direct from "huffjpeg"; import * as pooled from "huffjpeg/worker"; ${USES_BOTH}`,
  );
  write(
    "both.cjs",
    `const direct = require("huffjpeg"), pooled = require("huffjpeg/worker"); ${USES_BOTH}`,
  );
  browser = await launchBrowser();
});

after(async () => {
  await browser?.close();
  rmSync(app, { recursive: true });
});

async function titleAt(url) {
  const page = await browser.newPage();
  const failed = new Promise((_, reject) => page.on("pageerror", reject));
  await page.goto(url);
  await Promise.race([failed, page.waitForFunction(() => document.title)]);
  return page.title();
}

async function titleIn(folder, t) {
  const types = { ".html": "text/html", ".js": "text/javascript" };
  const server = createServer(({ url }, response) => {
    try {
      const body = readFileSync(join(folder, url));
      response.writeHead(200, { "content-type": types[extname(url)] }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  t.after(() => server.close());
  return titleAt(`http://127.0.0.1:${server.address().port}/index.html`);
}

test("it brings no other package", () => {
  const installed = readdirSync(join(app, "node_modules")).filter((name) => name[0] !== ".");
  assert.deepEqual(installed, ["huffjpeg"]);
});

test("in Node", () => {
  write("node.js", `${example} console.log(shown);`);
  assert.equal(inApp("node", "node.js").trim(), EXPECTED);
  const [first, withWorkers] = examplesIn("docs/javascript.md");
  write("manual.js", first);
  assert.match(inApp("node", "manual.js"), /truncated/);
  assert.ok(readFileSync(join(app, "small.jpg")).length > 0);
  write("manual.js", withWorkers);
  assert.match(inApp("node", "manual.js"), /^\d+ bytes\n\d+ bytes/);
  assert.equal(inApp("node", "both.js").trim(), EXPECTED);
});

test("by require, in a Node that cannot require an ES module", () => {
  assert.equal(inApp("node", "--no-experimental-require-module", "both.cjs").trim(), EXPECTED);
});

for (const [format, outfile] of [
  ["esm", "esbuild.mjs"],
  ["cjs", "esbuild.cjs"],
]) {
  test(`through esbuild, for Node as ${format}`, async () => {
    const options = { absWorkingDir: app, bundle: true, platform: "node", format, outfile };
    assert.deepEqual((await esbuild.build({ ...options, entryPoints: ["both.js"] })).warnings, []);
    assert.equal(outputOfBundle(outfile), EXPECTED);
  });
}

test("through esbuild, for a browser, which downloads at most 350 kB gzipped", async (t) => {
  const options = { absWorkingDir: app, bundle: true, minify: true, outfile: "esbuild.js" };
  assert.deepEqual((await esbuild.build({ ...options, entryPoints: ["both.js"] })).warnings, []);
  assert.equal(await titleOfBundle("esbuild.js", t), EXPECTED);
  const { length } = gzipSync(readFileSync(join(app, "esbuild.js")));
  t.diagnostic(`${length} bytes gzipped`);
  assert.ok(length <= 350_000);
});

for (const [target, filename] of [
  ["node", "webpack.cjs"],
  ["web", "webpack.js"],
]) {
  test(`through webpack, for ${target}`, async (t) => {
    const output = { path: app, filename };
    const config = { mode: "production", context: app, entry: "./both.js", target, output };
    const { compilation } = await promisify(webpack)({ ...config, performance: false });
    assert.deepEqual([...compilation.errors, ...compilation.warnings], []);
    const shown = target === "node" ? outputOfBundle(filename) : await titleOfBundle(filename, t);
    assert.equal(shown, EXPECTED);
  });
}

test("in a host that may not compile bytes", () => {
  const prelude = `import { readFileSync } from "node:fs";
    import { useModule } from "huffjpeg";
    useModule(new WebAssembly.Module(readFileSync(new URL(import.meta.resolve("huffjpeg/huffjpeg.wasm")))));
    delete WebAssembly.compile;`;
  write("host.js", `${prelude} ${example} console.log(shown);`);
  assert.equal(inApp("node", "host.js").trim(), EXPECTED);
});

test("its types fit a canvas and a Blob, and catch a wrong option", () => {
  write(
    "typed.ts",
    `${example}
    new ImageData(data, width, height);
    new Blob([small]);
    // @ts-expect-error
    await recompress(file, { effort: "slow" });`,
  );
  const tsc = join(root, "tools/js/node_modules/.bin/tsc");
  assert.equal(inApp(tsc, "--strict", "--noEmit", "--module", "nodenext", "typed.ts"), "");
  write(
    "typed.cts",
    `import { probe } from "huffjpeg";
    import { recompress } from "huffjpeg/worker";
    recompress(new Blob(), { fit: 1600, signal: AbortSignal.abort() }).then(probe);
    // @ts-expect-error
    recompress(new Blob(), { effort: "slow" });`,
  );
  assert.equal(inApp(tsc, "--strict", "--noEmit", "--module", "node16", "typed.cts"), "");
});

test("in a plain page", async (t) => {
  write(
    "index.html",
    `<script type="importmap">{"imports": {"huffjpeg": "./node_modules/huffjpeg/index.js"}}</script>
    <script type="module" src="main.js"></script>`,
  );
  assert.equal(await titleIn(app, t), EXPECTED);
});

test("through Vite's development server, and its build", async (t) => {
  write("index.html", '<script type="module" src="both.js"></script>');
  const config = { root: app, logLevel: "error", server: { host: "127.0.0.1", port: 0 } };
  const server = await (await vite.createServer(config)).listen();
  t.after(() => server.close());
  assert.equal(await titleAt(server.resolvedUrls.local[0]), EXPECTED);
  await vite.build(config);
  assert.equal(await titleIn(join(app, "dist"), t), EXPECTED);
});

test("in a worker, through Vite's build", async (t) => {
  write(
    "index.html",
    `<script type="module">
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => { document.title = data; };</script>`,
  );
  await vite.build({ root: app, logLevel: "error", worker: { format: "es" } });
  assert.equal(await titleIn(join(app, "dist"), t), EXPECTED);
});
