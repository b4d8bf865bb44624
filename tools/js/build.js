// Makes the npm package and the page in build-wasm/, from the module that CMake has linked there.

import { execFileSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

const here = import.meta.dirname;
const root = join(here, "../..");
const build = join(root, "build-wasm");
const folder = join(build, "package");

/** @type {(...parts: string[]) => string} */
const textOf = (...parts) => readFileSync(join(...parts), "utf8");

/** @type {(tool: string, ...words: string[]) => void} */
const npx = (tool, ...words) => {
  execFileSync(join(here, "node_modules/.bin", tool), words, { cwd: here, stdio: "inherit" });
};

function makePackage() {
  rmSync(folder, { recursive: true, force: true });
  npx("tsc", "--project", "tsconfig.package.json");
  const features = [
    "simd",
    "bulk-memory",
    "nontrapping-float-to-int",
    "exception-handling",
    "sign-ext",
  ];
  const enable = features.map((feature) => `--enable-${feature}`);
  npx(
    "wasm-opt",
    "-Os",
    ...enable,
    join(build, "huffjpeg.wasm"),
    "-o",
    join(folder, "huffjpeg.wasm"),
  );
  copyFileSync(join(root, "LICENSE"), join(folder, "LICENSE"));
  const lcms = join(build, "lcms/source");
  for (const name of readdirSync(lcms).filter((name) => /^(COPYING|LICENSE)$/.test(name)))
    copyFileSync(join(lcms, name), join(folder, "LICENSE.LittleCMS"));
  copyFileSync(join(root, "docs/javascript.md"), join(folder, "README.md"));
  const manifest = {
    name: "huffjpeg",
    version: textOf(root, "CMakeLists.txt").match(/project\(huffjpeg VERSION ([\d.]+)/)?.[1],
    description: "JPEG for browsers and Node.js, with libjpeg-turbo's pixels and smaller files",
    license: "MIT",
    type: "module",
    sideEffects: false,
    engines: { node: ">=20.16" },
    types: "./index.d.ts",
    exports: {
      ".": { types: "./index.d.ts", default: "./index.js" },
      "./huffjpeg.wasm": "./huffjpeg.wasm",
      "./package.json": "./package.json",
    },
  };
  writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  execFileSync("npm", ["pack", "--silent", "--pack-destination", build], { cwd: folder });
}

/** @type {(name: string) => string} */
function bundle(name) {
  const [file] = buildSync({
    entryPoints: [join(here, "page", name)],
    bundle: true,
    write: false,
    target: "es2022",
    define: { "import.meta.url": '""' }, // the worker is handed its module
  }).outputFiles;
  return file.text;
}

function makePage() {
  /** @type {Record<string, string>} */
  const parts = {
    style: textOf(here, "page/style.css"),
    module: readFileSync(join(folder, "huffjpeg.wasm")).toString("base64"),
    worker: bundle("worker.ts"),
    script: bundle("page.ts"),
  };
  const page = textOf(here, "page/page.html").replace(/@(\w+)@/g, (_, name) => parts[name]);
  writeFileSync(join(build, "huffjpeg.html"), page);
}

makePackage();
makePage();
