// One file in the list of results. Whatever comes from the file is set as text, never as markup.

import { find } from "./elements.js";
import type { Failure, Shrunk } from "./shrink.js";

function bytesText(bytes: number): string {
  if (bytes < 1000) return `${bytes} bytes`;
  return bytes < 999_500 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function savingText(before: number, after: number): string {
  const change = `${bytesText(Math.abs(before - after))} ${after <= before ? "saved" : "larger"}`;
  const percent = Math.floor((100 * Math.abs(before - after)) / before);
  return `${bytesText(before)} → ${bytesText(after)}, ${change} (${percent}%)`;
}

function capitalized(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

export class Row {
  readonly file: File;
  readonly downloadName: string;
  /** For the settings as they are now. It is absent until that is made. */
  outcome: Shrunk | Failure | undefined;
  isStarted = false;
  /** Download was clicked, and the result is saved as soon as there is one. */
  wantsDownload = false;
  readonly #item: HTMLElement;

  constructor(file: File, downloadName: string) {
    this.file = file;
    this.downloadName = downloadName;
    const template = find("li", find<HTMLTemplateElement>("#row").content);
    this.#item = template.cloneNode(true) as HTMLElement;
    find(".name", this.#item).textContent = file.name;
    for (const button of this.#item.querySelectorAll("button")) {
      button.ariaLabel = `${button.textContent} ${file.name}`;
    }
    find("#results").append(this.#item);
  }

  get shrunk(): Shrunk | undefined {
    return this.outcome && "jpeg" in this.outcome ? this.outcome : undefined;
  }

  get failure(): Failure | undefined {
    return this.outcome && "problem" in this.outcome ? this.outcome : undefined;
  }

  button(name: "compare" | "download" | "remove"): HTMLButtonElement {
    return find(`.${name}`, this.#item);
  }

  remove(): void {
    this.#item.remove();
  }

  /** While it waits, the old notes keep their space, so that no button moves from under a click. */
  show(isWithheld: boolean, isCompared: boolean): void {
    const { shrunk, failure } = this;
    let figures = isWithheld ? "Waiting for valid settings" : "Working…";
    if (failure) figures = `${capitalized(failure.problem)}: ${failure.advice}.`;
    if (shrunk) {
      figures = `${shrunk.width} × ${shrunk.height} · ${savingText(this.file.size, shrunk.jpeg.length)}`;
    }
    find(".figures", this.#item).textContent = figures;
    this.#item.classList.toggle("failed", failure !== undefined);
    this.#item.classList.toggle("waiting", !this.outcome);
    this.button("compare").ariaPressed = String(isCompared);
    for (const name of ["compare", "download"] as const) {
      Object.assign(this.button(name), { disabled: isWithheld, hidden: failure !== undefined });
    }
    if (!this.outcome) return;
    find(".location", this.#item).hidden = !shrunk?.holdsLocation;
    const notes = (shrunk?.notes ?? []).map((note) =>
      Object.assign(document.createElement("li"), { textContent: capitalized(note) }),
    );
    find(".notes", this.#item).replaceChildren(...notes);
  }
}
