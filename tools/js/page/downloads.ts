// Names the results, and saves them.

import { zipSync } from "fflate";

/** A name that none of `taken` has, even where file names ignore case. */
export function downloadName(original: string, taken: string[]): string {
  const stem = `${original.replace(/\.\w{1,5}$/, "").replace(/[\\/:*?"<>|\p{Cc}]/gu, "_")}-small`;
  const folded = (name: string) => name.normalize().toLowerCase();
  const used = new Set(taken.map(folded));
  let name = `${stem}.jpg`;
  for (let number = 2; used.has(folded(name)); ++number) name = `${stem}-${number}.jpg`;
  return name;
}

export function save(name: string, bytes: Uint8Array<ArrayBuffer>, type: string): void {
  const href = URL.createObjectURL(new Blob([bytes], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function saveZip(files: [name: string, bytes: Uint8Array][]): void {
  const zip = zipSync(Object.fromEntries(files), { level: 0 }); // JPEGs do not deflate
  save("photographs-small.zip", zip, "application/zip");
}
