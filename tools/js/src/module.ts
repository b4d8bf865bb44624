// The compiled WebAssembly module. Its bytes are in this file, so that no bundler can lose them.

import { inflateSync } from "fflate"; // build.js compiles this in

// build.js defines it. Base64 of the plain module would gzip to a third more than the module does.
declare const DEFLATED_MODULE_IN_BASE64: string;

let compiled: Promise<WebAssembly.Module> | undefined;

/**
 * Hands over huffjpeg.wasm, compiled. Only a host that may not compile bytes needs this, such as
 * Cloudflare Workers.
 */
export function useModule(module: WebAssembly.Module): void {
  if (!(module instanceof WebAssembly.Module)) throw new TypeError("not a WebAssembly.Module");
  compiled = Promise.resolve(module);
}

async function compile(): Promise<WebAssembly.Module> {
  const text = atob(DEFLATED_MODULE_IN_BASE64);
  const deflated = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  return WebAssembly.compile(inflateSync(deflated));
}

export function compiledModule(): Promise<WebAssembly.Module> {
  compiled ??= compile();
  return compiled;
}
