// The packed package, installed outside the checkout, runs the manual's examples wherever it is to.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { after, before, test } from "node:test";
import * as vite from "vite";
import { built, launchBrowser, root, sample } from "./support.js";

const app = mkdtempSync(join(tmpdir(), "huffjpeg-"));
const write = (name, text) => writeFileSync(join(app, name), text);
const inApp = (program, ...words) => execFileSync(program, words, { cwd: app, encoding: "utf8" });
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

/** From a server that does not even know the type of a .wasm file. */
async function titleIn(folder, t) {
  const types = { ".html": "text/html", ".js": "text/javascript" };
  const server = createServer(({ url }, response) => {
    try {
      const body = readFileSync(join(folder, url));
      response.writeHead(200, { "content-type": types[extname(url)] ?? "text/plain" }).end(body);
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
  write("manual.js", examplesIn("docs/javascript.md")[0]);
  assert.match(inApp("node", "manual.js"), /truncated/);
  assert.ok(readFileSync(join(app, "small.jpg")).length > 0);
});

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
  write("index.html", '<script type="module" src="main.js"></script>');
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
