/** index.html: the explorer, fed from the examples, a file, a link or the editor. */

import "../js/src/widget/index.js";
import { MAX_BYTES } from "../js/src/engine/stringify.js";
import { shownSettings } from "../js/src/widget/settings.js";
import { decode } from "./decode.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { type Attributes, readLink, setAttributes } from "./link.js";
import { attempt, byId, explorer } from "./page.js";
import { setUpSharing } from "./sharing.js";

const TYPING_MS = 400;

const examples = byId<HTMLSelectElement>("examples");
const filePicker = byId<HTMLInputElement>("file");
const ownModel = new Option("Your model");
const encoder = new TextEncoder();

/** What the engine reads: a file's own bytes, until its text is edited. */
let bytes = new Uint8Array();
/** Set while there are edits that the explorer has not been given. */
let typing: ReturnType<typeof setTimeout> | undefined;

const editor = new Editor(byId("editor"), () => {
  clearTimeout(typing);
  typing = setTimeout(latestBytes, TYPING_MS);
});
const offerSolution = setUpSharing(latestBytes);

function latestBytes(): Uint8Array<ArrayBuffer> {
  if (typing !== undefined) {
    if (!ownModel.selected) nameOwnModel("Your model");
    forgetLink();
    solve(encoder.encode(editor.text));
  }
  return bytes;
}

function solve(model: Uint8Array<ArrayBuffer>): void {
  clearTimeout(typing);
  typing = undefined;
  explorer.model = bytes = model;
  offerSolution(undefined);
}

/** Shows another model, in the view that is open unless the attributes name one. */
function open(model: Uint8Array<ArrayBuffer>, attributes: Attributes): void {
  editor.open(decode(model));
  setAttributes(explorer, { view: shownSettings.get(explorer)?.view, ...attributes, tabs: "" });
  solve(model);
}

function nameOwnModel(name: string): void {
  ownModel.text = name;
  examples.add(ownModel);
  ownModel.selected = true;
}

/** The address must not go on naming a model that is no longer shown. */
function forgetLink(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

function openExample(): void {
  const example = EXAMPLES[examples.selectedIndex];
  if (!example) return;
  ownModel.remove();
  open(encoder.encode(example.text), { epsilon: example.epsilon });
}

function openFile(file: File | undefined): void {
  if (!file) return;
  attempt(`${file.name} cannot be opened`, async () => {
    if (file.size > MAX_BYTES) throw new Error(`it is past the limit of ${MAX_BYTES / 2 ** 20} MiB`);
    open(new Uint8Array(await file.arrayBuffer()), {});
    nameOwnModel(file.name);
    forgetLink();
  });
}

function openLink(): Promise<void> {
  return attempt("This link cannot be opened", async () => {
    const link = await readLink(location.hash);
    if (!link) return;
    open(link.model, link.attributes);
    nameOwnModel("Shared model");
  });
}

function acceptDrops(): void {
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    const handle = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") openFile(event.dataTransfer.files[0]);
    };
    // Capturing keeps the editor from pasting the file into the model.
    addEventListener(type, handle, { capture: true });
  }
}

explorer.addEventListener("mdp-solved", ({ detail }) => {
  editor.mark([]);
  offerSolution(detail);
});
explorer.addEventListener("mdp-error", ({ detail }) => {
  if (typing === undefined) editor.mark(detail.errors);
  offerSolution(undefined);
});

examples.append(...EXAMPLES.map(({ name }) => new Option(name)));
examples.onchange = () =>
  attempt("The example cannot be opened", () => {
    forgetLink();
    openExample();
  });
byId("open").onclick = () => filePicker.click();
filePicker.onchange = () => {
  openFile(filePicker.files?.[0]);
  // Choosing the same file again, after a change to it, must count as a change.
  filePicker.value = "";
};
acceptDrops();
addEventListener("hashchange", openLink);

openLink().then(() => {
  if (explorer.model === undefined) openExample();
  explorer.hidden = false;
});
