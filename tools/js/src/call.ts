// One use of the C API: a context, and the module's memory that is lent to it.

import { FACTS, FIRST, METADATA, OPTIONS, STATUSES, WARNINGS } from "./constants.js";
import { type ErrorCode, JpegError, type Warning } from "./types.js";

export interface Exports {
  memory: WebAssembly.Memory;
  _initialize(): void;
  malloc(size: number): number;
  free(address: number): void;
  [name: `huffjpeg_${string}`]: (...numbers: (number | bigint)[]) => number;
}

export type Option = (typeof OPTIONS)[number];
type MetadataKind = (typeof METADATA)[number];

export class Call {
  readonly #exports: Exports;
  readonly #context: number;
  readonly #lent: number[] = [];

  constructor(exports: Exports) {
    this.#exports = exports;
    this.#context = exports.huffjpeg_create();
  }

  end(): void {
    this.#ask("destroy");
    for (const address of this.#lent) this.#exports.free(address);
  }

  /** Calls huffjpeg_NAME on the context, and throws if it fails. Its status may also be below 0. */
  run(name: string, ...numbers: (number | bigint)[]): number {
    const status = this.#ask(name, ...numbers);
    if (status <= 0) return status;
    throw new JpegError(STATUSES[status] as ErrorCode, this.#text(this.#ask("message")));
  }

  /** `label` is the caller's name for the option. */
  set(option: Option, value: number, label: string = option): void {
    if (this.#ask("set", FIRST.option + OPTIONS.indexOf(option), BigInt(value)) === 0) return;
    const inC = `the option HUFFJPEG_${option.toUpperCase()}`;
    throw new JpegError("bad_argument", this.#text(this.#ask("message")).replace(inC, label));
  }

  setMetadata(kind: MetadataKind, bytes: Uint8Array): void {
    this.run("set_metadata", FIRST.metadata + METADATA.indexOf(kind), ...this.lend(bytes));
  }

  /** Room that lasts until the call ends. */
  allocate(size: number): number {
    const address = size < 2 ** 31 ? this.#exports.malloc(Math.max(size, 1)) : 0;
    if (address === 0) throw new JpegError("out_of_memory", "out of memory");
    this.#lent.push(address);
    return address;
  }

  /** Copies the bytes in, and gives their address and size. */
  lend(bytes: Uint8Array): [number, number] {
    const address = this.allocate(bytes.length);
    this.view(address, bytes.length).set(bytes);
    return [address, bytes.length];
  }

  /** It is void after the next call into the module, whose memory may then grow. */
  view(address: number, size?: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.#exports.memory.buffer, address, size);
  }

  get(fact: (typeof FACTS)[number]): number {
    return Number(this.#ask("get", FIRST.fact + FACTS.indexOf(fact)));
  }

  planeSize(component: number): number[] {
    const facts = [FIRST.planeWidth, FIRST.planeHeight];
    return facts.map((first) => Number(this.#ask("get", first + component)));
  }

  output(): Uint8Array<ArrayBuffer> {
    return this.#copyOf("output");
  }

  metadata(kind: MetadataKind): Uint8Array<ArrayBuffer> {
    return this.#copyOf("metadata", FIRST.metadata + METADATA.indexOf(kind));
  }

  warnings(): Warning[] {
    const found: Warning[] = [];
    for (let code = this.#ask("warning_code", 0); code !== 0; ) {
      const message = this.#text(this.#ask("warning", found.length));
      found.push({ code: WARNINGS[code - FIRST.warning], message });
      code = this.#ask("warning_code", found.length);
    }
    return found;
  }

  #ask(name: string, ...numbers: (number | bigint)[]): number {
    return this.#exports[`huffjpeg_${name}`](this.#context, ...numbers);
  }

  #copyOf(name: string, ...numbers: number[]): Uint8Array<ArrayBuffer> {
    const sizeAt = this.allocate(4);
    const address = this.#ask(name, ...numbers, sizeAt);
    const size = new DataView(this.#exports.memory.buffer).getUint32(sizeAt, true);
    return this.view(address, size).slice();
  }

  /** The library's messages are short, and ASCII. */
  #text(address: number): string {
    const bytes = this.view(address);
    return String.fromCharCode(...bytes.subarray(0, bytes.indexOf(0)));
  }
}
