import type { ComponentChildren } from "preact";
import { VIEWS, type View } from "./settings.js";

const NAMES = Object.keys(VIEWS) as View[];

/** Tabs with one stop in the tab order. The arrow keys, Home and End move between them. */
export function Tabs({
  view,
  choose,
  children,
}: {
  view: View;
  choose(view: View): void;
  children: ComponentChildren;
}) {
  function move(event: KeyboardEvent) {
    const at = NAMES.indexOf(view);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % NAMES.length, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const next = NAMES.at(to) as View;
    choose(next);
    (event.currentTarget as Element).querySelector<HTMLElement>(`#tab-${next}`)?.focus();
  }
  return (
    <>
      <div class="tabs" role="tablist" aria-label="Views" onKeyDown={move}>
        {NAMES.map((name) => (
          <button
            key={name}
            id={`tab-${name}`}
            type="button"
            role="tab"
            aria-selected={name === view}
            aria-controls="panel"
            tabIndex={name === view ? 0 : -1}
            onClick={() => choose(name)}
          >
            {VIEWS[name]}
          </button>
        ))}
      </div>
      <div id="panel" class="view" role="tabpanel" aria-labelledby={`tab-${view}`}>
        {children}
      </div>
    </>
  );
}
