/** The parts of index.html, and its line for messages. */

import type { MdpExplorerElement } from "../js/src/widget/index.js";

export const byId = <E extends HTMLElement>(id: string) => document.getElementById(id) as E;

export const explorer = document.querySelector("mdp-explorer") as MdpExplorerElement;

export function say(text: string): void {
  byId("message").textContent = text;
}

/** Runs one of the user's commands. If it fails, the page says `failure` and why. */
export async function attempt(failure: string, command: () => unknown): Promise<void> {
  say("");
  try {
    await command();
  } catch (error) {
    say(`${failure}: ${(error as Error).message}.`);
  }
}
