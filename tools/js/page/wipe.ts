// Before and after, in one frame. The slider moves the wipe, and so does a pointer on the picture.

import { find } from "./elements.js";
import type { Shrunk } from "./messages.js";

const frame = find("#frame");
const slider = find("#wipe");

function moveTo(percent: number): void {
  slider.valueAsNumber = percent;
  frame.style.setProperty("--wipe", `${slider.value}%`);
}

function follow(event: PointerEvent): void {
  const { left, width } = frame.getBoundingClientRect();
  moveTo((100 * (event.clientX - left)) / width);
}

slider.oninput = () => moveTo(slider.valueAsNumber);
frame.onpointerdown = (event) => {
  frame.setPointerCapture(event.pointerId);
  follow(event);
};
frame.onpointermove = (event) => frame.hasPointerCapture(event.pointerId) && follow(event);
moveTo(50);

function paint(selector: string, picture: Blob): void {
  const image = find<HTMLImageElement>(selector);
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(picture);
}

export function compare(original: File, shrunk?: Shrunk): void {
  find("#comparison").hidden = !shrunk;
  if (!shrunk) return;
  find("#compared").textContent = original.name;
  frame.style.setProperty("--shape", `${shrunk.width / shrunk.height}`);
  paint("#before", original);
  paint("#after", shrunk.jpeg);
}
