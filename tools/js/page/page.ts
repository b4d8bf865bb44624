// Takes files and settings, and feeds the worker whichever file waits.

import { find } from "./elements.js";
import type { Reply, Request, Settings } from "./messages.js";
import { Row, savingText } from "./row.js";
import { compare } from "./wipe.js";

const form = find<HTMLFormElement>("#settings");
const rows: Row[] = [];
let settings = readSettings();
let compared: Row | undefined;
let worker: Worker | undefined;
let isWorking = false;

function readSettings(): Settings {
  const numberIn = (selector: string) => find(selector).valueAsNumber || undefined;
  const fit = { width: numberIn("#width"), height: numberIn("#height") };
  const aim = find("#by-size").checked
    ? { targetSize: 1000 * find("#size").valueAsNumber }
    : { quality: numberIn("#quality") };
  return { fit: fit.width || fit.height ? fit : undefined, ...aim, strip: find("#strip").checked };
}

function startWorker(): Worker {
  const source = new Blob([find("#worker").textContent], { type: "text/javascript" });
  const started = new Worker(URL.createObjectURL(source));
  started.postMessage(Uint8Array.from(atob(find("#module").textContent), (c) => c.charCodeAt(0)));
  return started;
}

function ask(request: Request): Promise<Reply> {
  return new Promise((resolve) => {
    worker ??= startWorker();
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = () => {
      worker?.terminate();
      worker = undefined;
      resolve({ error: "the page's worker stopped" });
    };
    worker.postMessage(request);
  });
}

function showComparison(row: Row): void {
  compared = row;
  for (const each of rows) each.markCompared(each === row);
  compare(row.file, row.shrunk);
}

function showSummary(): void {
  const finished = rows.filter((row) => row.reply).length;
  const shrunk = rows.filter((row) => row.shrunk);
  const before = shrunk.reduce((sum, row) => sum + row.file.size, 0);
  const after = shrunk.reduce((sum, row) => sum + (row.shrunk?.jpeg.size ?? 0), 0);
  const totals = shrunk.length > 0 ? `: ${savingText(before, after)}` : "";
  const isBusy = finished < rows.length;
  find("#summary").hidden = rows.length === 0;
  find("#status").textContent = isBusy
    ? `Working on ${finished + 1} of ${rows.length}…`
    : `${shrunk.length} of ${rows.length} done${totals}`;
  Object.assign(find("#progress"), { max: rows.length, value: finished, hidden: !isBusy });
  find("#download-all").disabled = isBusy || shrunk.length === 0;
}

async function work(): Promise<void> {
  showSummary();
  if (isWorking) return;
  isWorking = true;
  const next = () => rows.find((row) => !row.reply);
  for (let row = next(); row; row = next()) {
    const used = settings;
    const reply = await ask({ file: row.file, settings });
    if (used !== settings) continue;
    row.show(reply);
    if (row === compared || (row.shrunk && !compared)) showComparison(row);
    showSummary();
  }
  isWorking = false;
}

function add(files: Iterable<File>): void {
  const onCompare = (row: Row) => {
    showComparison(row);
    find("#wipe").focus({ preventScroll: true });
    find("#comparison").scrollIntoView({ block: "nearest" });
  };
  for (const file of files) rows.push(new Row(file, onCompare));
  work();
}

function applySettings(): void {
  if (!form.reportValidity()) return;
  settings = readSettings();
  for (const row of rows) row.show(null);
  work();
}

form.onchange = applySettings;
form.onsubmit = (event) => event.preventDefault();
for (const aim of ["quality", "size"]) {
  find(`#${aim}`).oninput = () => {
    find(`#by-${aim}`).checked = true;
  };
}

const chooser = find("#files");
chooser.onchange = () => {
  add(chooser.files ?? []);
  chooser.value = ""; // so that the same file can be chosen again
};

// The whole window takes a drop, since a near miss would otherwise open the picture in its place.
for (const name of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(name, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", name === "dragover");
    if (name === "drop") add(event.dataTransfer?.files ?? []);
  });
}

find("#download-all").onclick = async () => {
  for (const row of rows.filter((each) => each.shrunk)) {
    row.download();
    await new Promise((resume) => setTimeout(resume, 250)); // browsers drop downloads that crowd
  }
};
