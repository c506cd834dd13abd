/** What the reader can set, and its form as attributes. */

import { failure, show } from "../fail.js";

export const VIEWS = {
  model: "Model",
  partition: "Partition",
  bounds: "Bounds",
  tradeoff: "Trade-off",
  steps: "Step by step",
  ask: "Ask and try",
};

export type View = keyof typeof VIEWS;

/** At most one of `epsilon` and `gap` is set. With neither, the model is solved exactly. */
export interface Settings {
  epsilon?: number | undefined;
  gap?: number | undefined;
  discount?: number | undefined;
  view?: View | undefined;
}

export const SETTINGS = ["epsilon", "gap", "discount", "view"] as const;

/** Reads the attributes. The engine checks the ranges of the numbers. */
export function readSettings(element: Element): Settings {
  const text = (name: string) => element.getAttribute(name)?.trim() || undefined;
  const number = (name: string) => {
    const given = text(name);
    if (given === undefined || Number.isFinite(Number(given))) return given === undefined ? undefined : Number(given);
    throw failure("invalid_option", `the attribute ${name} must be a number such as 0.5, not ${show(given)}`, name);
  };
  const view = text("view");
  if (view !== undefined && !Object.hasOwn(VIEWS, view)) {
    throw failure("invalid_option", `there is no view ${show(view)}; use ${Object.keys(VIEWS).join(", ")}`, "view");
  }
  return { epsilon: number("epsilon"), gap: number("gap"), discount: number("discount"), view: view as View };
}

/** The settings that each element shows now, for the demo's links. They are no part of the element's interface. */
export const shownSettings = new WeakMap<Element, Settings>();
