// What passes between the page and its worker.

import type { Size } from "../src/index.js";

export interface Settings {
  fit?: Size;
  quality?: number;
  targetSize?: number;
  strip: boolean;
}

export interface Request {
  file: File;
  settings: Settings;
}

export interface Shrunk {
  jpeg: Blob;
  width: number;
  height: number;
  notes: string[];
}

export type Reply = Shrunk | { error: string };
