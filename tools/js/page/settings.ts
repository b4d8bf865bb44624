// Reads the form. Nothing else holds its values, so results cannot follow anything but what it shows.

import type { Size } from "../src/worker.js";
import { find } from "./elements.js";

export interface Settings {
  fit?: Size;
  aim: { quality: number } | { mostBytes: number };
  removesLocation: boolean;
  removesDetails: boolean;
}

export const form = find<HTMLFormElement>("#settings");

/** The settings, or else what is wrong with them. A field that is not in use cannot be wrong. */
export function readSettings(): Settings | string {
  const [width, height] = [find("#width"), find("#height")];
  const aim = find(find("#by-size").checked ? "#size" : "#quality");
  const wrong = [width, height, aim].find((field) => !field.validity.valid);
  for (const field of form.querySelectorAll("input")) field.ariaInvalid = String(field === wrong);
  if (wrong) return `${wrong.ariaLabel} must be a whole number from ${wrong.min} to ${wrong.max}.`;
  const fit = {
    width: width.valueAsNumber || undefined,
    height: height.valueAsNumber || undefined,
  };
  return {
    fit: fit.width || fit.height ? fit : undefined,
    aim:
      aim.id === "size" ? { mostBytes: 1000 * aim.valueAsNumber } : { quality: aim.valueAsNumber },
    removesLocation: find("#strip-location").checked,
    removesDetails: find("#strip").checked,
  };
}

for (const aim of ["quality", "size"]) {
  find(`#${aim}`).oninput = () => {
    find(`#by-${aim}`).checked = true;
  };
}
form.onsubmit = (event) => event.preventDefault();
