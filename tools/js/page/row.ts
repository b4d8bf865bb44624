// One file in the list of results. Whatever comes from the file is set as text, never as markup.

import { find } from "./elements.js";
import type { Reply, Shrunk } from "./messages.js";

function bytesText(bytes: number): string {
  if (bytes < 1000) return `${bytes} bytes`;
  return bytes < 999_500 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function savingText(before: number, after: number): string {
  const change = `${bytesText(Math.abs(before - after))} ${after <= before ? "saved" : "larger"}`;
  const percent = Math.floor((100 * Math.abs(before - after)) / before);
  return `${bytesText(before)} → ${bytesText(after)}, ${change} (${percent}%)`;
}

export class Row {
  readonly file: File;
  /** Null while it waits. */
  reply: Reply | null = null;
  readonly #item: HTMLElement;
  readonly #link: HTMLAnchorElement;

  constructor(file: File, onCompare: (row: Row) => void) {
    this.file = file;
    this.#item = find("li", find<HTMLTemplateElement>("#row").content).cloneNode(
      true,
    ) as HTMLElement;
    this.#link = find(".download", this.#item);
    this.#link.download = `${file.name.replace(/\.\w{1,5}$/, "")}-small.jpg`;
    this.#link.ariaLabel = `Download ${file.name}`;
    find(".name", this.#item).textContent = file.name;
    find(".compare", this.#item).ariaLabel = `Compare ${file.name}`;
    find(".compare", this.#item).onclick = () => onCompare(this);
    find("#results").append(this.#item);
    this.show(null);
  }

  get shrunk(): Shrunk | undefined {
    return this.reply && "jpeg" in this.reply ? this.reply : undefined;
  }

  show(reply: Reply | null): void {
    this.reply = reply;
    const { shrunk } = this;
    const error = reply && "error" in reply ? reply.error : null;
    this.#item.classList.toggle("failed", error !== null);
    find(".figures", this.#item).textContent = shrunk
      ? `${shrunk.width} × ${shrunk.height} · ${savingText(this.file.size, shrunk.jpeg.size)}`
      : error === null
        ? "Waiting…"
        : `Not done: ${error}`;
    const notes = (shrunk?.notes ?? []).map((note) =>
      Object.assign(document.createElement("li"), { textContent: note }),
    );
    find(".notes", this.#item).replaceChildren(...notes);
    find(".actions", this.#item).hidden = !shrunk;
    URL.revokeObjectURL(this.#link.href);
    if (shrunk) this.#link.href = URL.createObjectURL(shrunk.jpeg);
  }

  markCompared(isCompared: boolean): void {
    find(".compare", this.#item).ariaPressed = String(isCompared);
  }

  download(): void {
    if (this.shrunk) this.#link.click();
  }
}
