// The page's state. Every event changes it and calls update(), which starts by reading the form.

import { compare } from "./comparison.js";
import { downloadName, save, saveZip } from "./downloads.js";
import { find } from "./elements.js";
import { Row, savingText } from "./row.js";
import { form, readSettings, type Settings } from "./settings.js";
import { type Failure, shrink } from "./shrink.js";

const FILES_AT_ONCE = 3;
const FOLDER: Failure = {
  problem: "a folder",
  advice: "open it, select the photographs inside, and drop those here",
};

let rows: Row[] = [];
const folders = new WeakSet<File>();
let compared: Row | undefined;
let wantsZip = false;
/** The settings that the rows' outcomes are for, and what cancels the work under way on them. */
let current = { key: "", controller: new AbortController() };

function startWork(settings: Settings): void {
  const { signal } = current.controller;
  for (const row of rows.filter((each) => !each.outcome).slice(0, FILES_AT_ONCE)) {
    if (row.isStarted) continue;
    row.isStarted = true;
    const work = folders.has(row.file)
      ? Promise.resolve(FOLDER)
      : shrink(row.file, settings, signal);
    work.then((outcome) => {
      if (!signal.aborted) row.outcome = outcome;
      update();
    });
  }
}

function saveWhatWasAskedFor(isValid: boolean): void {
  for (const row of rows) {
    if (row.wantsDownload && row.shrunk) save(row.downloadName, row.shrunk.jpeg, "image/jpeg");
    if (row.outcome || !isValid) row.wantsDownload = false;
  }
  if (isValid && rows.some((row) => !row.outcome)) return;
  const files = rows.flatMap(({ downloadName, shrunk }): [string, Uint8Array][] =>
    shrunk ? [[downloadName, shrunk.jpeg]] : [],
  );
  if (wantsZip && files.length > 0) saveZip(files);
  wantsZip = false;
}

function showSummary(isValid: boolean): void {
  const finished = rows.filter((row) => row.outcome).length;
  const shrunk = rows.filter((row) => row.shrunk);
  const before = shrunk.reduce((sum, row) => sum + row.file.size, 0);
  const after = shrunk.reduce((sum, row) => sum + (row.shrunk?.jpeg.length ?? 0), 0);
  const totals = shrunk.length > 0 ? `: ${savingText(before, after)}` : "";
  const isBusy = finished < rows.length;
  let status = `${shrunk.length} of ${rows.length} done${totals}`;
  if (isBusy) status = `Working on ${finished + 1} of ${rows.length}…`;
  if (wantsZip) status += " The download starts when all are ready.";
  find("#summary").hidden = rows.length === 0;
  find("#status").textContent = isValid ? status : "No results until the settings are valid.";
  Object.assign(find("#progress"), { max: rows.length, value: finished });
  find("#download-all").disabled = !isValid || (!isBusy && shrunk.length === 0);
  document.body.classList.toggle("busy", isBusy);
  if (isBusy) return;
  const failures = rows.flatMap(({ file, failure }) =>
    failure ? [`${file.name} (${failure.problem})`] : [],
  );
  find("#failures").textContent = failures.length > 0 ? `Left out: ${failures.join(", ")}` : "";
}

function update(): void {
  const settings = readSettings();
  const key = JSON.stringify(settings);
  if (key !== current.key) {
    current.controller.abort();
    current = { key, controller: new AbortController() };
    for (const row of rows) Object.assign(row, { outcome: undefined, isStarted: false });
  }
  const isValid = typeof settings !== "string";
  find("#problem").textContent = isValid ? "" : settings;
  if (isValid) startWork(settings);
  saveWhatWasAskedFor(isValid);

  if (!compared || compared.failure) compared = rows.find((row) => !row.failure);
  if (!compared || compared.shrunk) compare(compared?.file, compared?.shrunk);
  find("#comparison").classList.toggle("waiting", !compared?.shrunk);
  for (const row of rows) row.show(!isValid, row === compared);
  showSummary(isValid);
}

/** The second click of a double click does nothing. */
function onClick(button: HTMLElement, action: () => void): void {
  button.onclick = ({ detail }) => {
    if (detail > 1) return;
    action();
    update();
  };
}

function add(files: Iterable<File>): void {
  for (const file of files) {
    const names = rows.map((each) => each.downloadName);
    const row = new Row(file, downloadName(file.name, names));
    rows.push(row);
    onClick(row.button("download"), () => {
      row.wantsDownload = true;
    });
    onClick(row.button("compare"), () => {
      compared = row;
      find("#wipe").focus({ preventScroll: true });
      find("#comparison").scrollIntoView({ block: "nearest" });
    });
    onClick(row.button("remove"), () => {
      rows = rows.filter((each) => each !== row);
      if (compared === row) compared = undefined;
      row.remove();
    });
  }
  update();
}

function addDropped(items: Iterable<DataTransferItem>): void {
  add(
    [...items].flatMap((item) => {
      const file = item.getAsFile();
      if (file && item.webkitGetAsEntry()?.isDirectory) folders.add(file);
      return file ?? [];
    }),
  );
}

// After the Back button, a browser may restore the fields with no event but pageshow.
addEventListener("pageshow", update);
form.oninput = form.onchange = update;
onClick(find("#download-all"), () => {
  wantsZip = true;
});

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
    if (name === "drop") addDropped(event.dataTransfer?.items ?? []);
  });
}
