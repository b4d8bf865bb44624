// Makes the npm package and the page in build-wasm/, from the module that CMake has linked there.

import { execFileSync } from "node:child_process";
import { copyFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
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

function optimizeModule() {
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
}

/** @type {(path: string, options?: import("esbuild").BuildOptions) => string} */
function bundle(path, options) {
  const built = buildSync({
    entryPoints: [join(here, path)],
    bundle: true,
    target: "es2022",
    ...options,
    write: false,
  });
  return built.outputFiles[0].text;
}

/** The strings that src/ declares and this script supplies. */
function embedded() {
  const deflated = deflateRawSync(readFileSync(join(folder, "huffjpeg.wasm")), { level: 9 });
  return {
    DEFLATED_MODULE_IN_BASE64: JSON.stringify(deflated.toString("base64")),
    WORKER_SOURCE: JSON.stringify(bundle("src/in_worker.ts", { minify: true })),
  };
}

/** One file for each source, as an ES module, and again as CommonJS in cjs/. */
function compileSources() {
  npx("tsc", "--project", "tsconfig.package.json");
  const declarations = readdirSync(folder);
  optimizeModule();
  const sources = readdirSync(join(here, "src")).filter((name) => name !== "in_worker.ts");
  const common = {
    entryPoints: sources.map((name) => join(here, "src", name)),
    bundle: true, // only fflate, since our own files stay apart
    external: sources.map((name) => `./${name.replace(/ts$/, "js")}`),
    target: "es2022",
    define: embedded(),
  };
  buildSync({ ...common, format: "esm", outdir: folder });
  buildSync({ ...common, format: "cjs", outdir: join(folder, "cjs") });
  for (const name of declarations) cpSync(join(folder, name), join(folder, "cjs", name));
  writeFileSync(join(folder, "cjs/package.json"), '{ "type": "commonjs" }\n');
}

/** @type {(name: string) => object} */
const entryPoint = (name) => ({
  import: { types: `./${name}.d.ts`, default: `./${name}.js` },
  require: { types: `./cjs/${name}.d.ts`, default: `./cjs/${name}.js` },
});

function makePackage() {
  rmSync(folder, { recursive: true, force: true });
  compileSources();
  copyFileSync(join(here, "node_modules/fflate/LICENSE"), join(folder, "LICENSE.fflate"));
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
    main: "./cjs/index.js",
    exports: {
      ".": entryPoint("index"),
      "./worker": entryPoint("worker"),
      "./huffjpeg.wasm": "./huffjpeg.wasm",
      "./package.json": "./package.json",
    },
  };
  writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  execFileSync("npm", ["pack", "--silent", "--pack-destination", build], { cwd: folder });
}

function makePage() {
  /** @type {Record<string, string>} */
  const parts = {
    style: textOf(here, "page/style.css"),
    script: bundle("page/page.ts", { define: embedded() }),
  };
  const page = textOf(here, "page/page.html").replace(/@(\w+)@/g, (_, name) => parts[name]);
  writeFileSync(join(build, "huffjpeg.html"), page);
}

makePackage();
makePage();
