/** The buttons that take work off the page: the share link, the embed code and the downloads. */

import type { Formula, Solution } from "../js/src/results.js";
import { engine } from "../js/src/widget/engine.js";
import { count } from "../js/src/widget/format.js";
import { shownSettings } from "../js/src/widget/settings.js";
import { csvOf, download, frameCode, scriptCode } from "./exports.js";
import { writeLink } from "./link.js";
import { attempt, byId, explorer, say } from "./page.js";

/** Mail programs and some course systems cut links that are longer. */
const LONG_LINK = 8000;
const FORMULAS_PER_CALL = 500;

const dialog = byId<HTMLDialogElement>("copied");
const embedOptions = byId("embed-options");

async function offer(title: string, text: string, note: string): Promise<void> {
  const field = byId<HTMLTextAreaElement>("copied-text");
  byId("copied-title").textContent = title;
  byId("copied-note").textContent = "";
  field.value = text;
  if (!dialog.open) dialog.showModal();
  try {
    await navigator.clipboard.writeText(text);
    byId("copied-note").textContent = `Copied. ${note}`;
  } catch {
    field.focus();
    field.select();
    byId("copied-note").textContent = `Copy the selected text. ${note}`;
  }
}

function linkNote(link: string): string {
  const warning = ` It has ${count(link.length)} characters, and some programs cut links that long.`;
  return `The link holds the whole model.${link.length > LONG_LINK ? warning : ""}`;
}

async function share(model: Uint8Array<ArrayBuffer>): Promise<void> {
  const link = await writeLink(location.href, { model, attributes: shownSettings.get(explorer) ?? {} });
  history.replaceState(null, "", link);
  embedOptions.hidden = true;
  await offer("Share link", link, linkNote(link));
}

async function embed(bytes: Uint8Array<ArrayBuffer>): Promise<void> {
  const settings = shownSettings.get(explorer) ?? {};
  const attributes = byId<HTMLInputElement>("alone").checked
    ? { ...settings, view: settings.view ?? "bounds" }
    : { ...settings, tabs: settings.view && "" };
  const model = await engine().parse(bytes, { discount: settings.discount });
  const beside = (file: string) => new URL(file, location.href).href;
  const local = /^(localhost|127\.|\[::1\])/.test(location.hostname) ? ", which only this computer can reach" : "";
  const note = `It loads the explorer from ${location.host}${local}.`;
  embedOptions.hidden = false;
  if (embedOptions.querySelector('[value="iframe"]:checked')) {
    const link = await writeLink(beside("embed.html"), { model: bytes, attributes });
    await offer("Embed code", frameCode(link, model.name), `${note} ${linkNote(link)}`);
  } else {
    await offer("Embed code", scriptCode(beside("widget.standalone.js"), model, attributes), note);
  }
}

/** Asks in batches, so that the explorer's own calls get their turn. */
async function describeAll(solution: Solution): Promise<Formula[]> {
  const blocks = solution.lower.map((_, block) => block);
  const formulas: Formula[] = [];
  while (formulas.length < blocks.length) {
    if (formulas.length > 0) say(`Writing the CSV: ${count(formulas.length)} of ${count(blocks.length)} blocks…`);
    formulas.push(
      ...(await engine().describe(solution, blocks.slice(formulas.length, formulas.length + FORMULAS_PER_CALL))),
    );
  }
  say("");
  return formulas;
}

/** `model` gives the bytes on show. Gives a function that takes the solution on show, or none. */
export function setUpSharing(model: () => Uint8Array<ArrayBuffer>): (solution: Solution | undefined) => void {
  const downloads = [byId<HTMLButtonElement>("json"), byId<HTMLButtonElement>("csv")];
  let solution: Solution;
  const makeEmbed = () => attempt("There is no embed code", () => embed(model()));
  byId("share").onclick = () => attempt("There is no link", () => share(model()));
  byId("embed").onclick = makeEmbed;
  embedOptions.onchange = makeEmbed;
  byId("json").onclick = () => download("solution.json", "application/json", JSON.stringify(solution));
  byId("csv").onclick = () =>
    attempt("There is no CSV", async () => {
      const saved = solution;
      download("solution.csv", "text/csv", csvOf(saved, await describeAll(saved)));
    });
  return (shown) => {
    if (shown) solution = shown;
    for (const button of downloads) button.disabled = !shown;
  };
}
