// Before and after in one frame, with a wipe. Zoom and pan are those of jpegtool's report.

import { Viewer } from "../../jpegtool/compare/page/viewer.js";
import { find } from "./elements.js";
import { drawPicture } from "./picture.js";
import type { Shrunk } from "./shrink.js";

const viewer = new Viewer(find("#zoom-controls"));
let images: (OffscreenCanvas | ImageBitmap)[] = [];
let shown: { original?: File; shrunk?: Shrunk } = {};

viewer.addWipe(find<HTMLCanvasElement>("#frame"), find("#wipe"), () => images);

export async function compare(original?: File, shrunk?: Shrunk): Promise<void> {
  if (shrunk === shown.shrunk) return;
  const isAnotherFile = original !== shown.original;
  shown = { original, shrunk };
  if (!original || !shrunk) {
    find("#comparison").hidden = true;
    return;
  }
  const box = { width: 2 * shrunk.width, height: 2 * shrunk.height };
  const pictures = await Promise.all([
    drawPicture(original, box, ["display-p3"]).then(([{ canvas }]) => canvas),
    createImageBitmap(new Blob([shrunk.jpeg])),
  ]).catch(() => []); // browsers do not open every kind of JPEG that the library does
  if (shrunk !== shown.shrunk) return;
  images = pictures;
  find("#comparison").hidden = images.length === 0;
  find("#compared").textContent = original.name;
  viewer.setPicture(shrunk.width, shrunk.height);
  if (isAnotherFile) viewer.show(1);
}
