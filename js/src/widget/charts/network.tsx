/** The two-slice network of one action: the variables now, the variables next, and the reward. */

import { linkHorizontal } from "d3-shape";
import { clipName } from "../format.js";
import { Scroller } from "../parts.js";
import { type AnyTree, testsOf } from "../structure.js";
import { Arrowhead } from "./arrow.js";
import { textWidth } from "./text.js";

/** A node of the second slice, or the reward. A variable with no tree keeps its value. */
export interface Target {
  name: string;
  label: string;
  tree: AnyTree | undefined;
}

const ROW = 36;
const TOP = 42;
const HALF = 13;
const MOST_ARCS = 1500;

const link = linkHorizontal();

interface Props {
  /** The variables, and then the reward. */
  targets: Target[];
  chosen: number;
  choose(index: number): void;
  width: number;
}

export function Network({ targets, chosen, choose, width }: Props) {
  const variables = targets.slice(0, -1);
  const rowOf = new Map(variables.map(({ name }, row) => [name, row]));
  const letters = width < 400 ? 14 : 24;
  const box = 22 + Math.max(...targets.map(({ label }) => textWidth(clipName(label, letters))));
  const right = Math.max(box + 50, Math.min(box + 130, width - box - 34));
  const y = (row: number) => TOP + ROW * row;

  const all = targets.flatMap(({ name, tree }, to) =>
    [...(tree === undefined ? [name] : testsOf(tree))].map((test) => {
      const now = rowOf.get(test);
      const from = now ?? rowOf.get(test.slice(0, -1)) ?? 0;
      const edge = right + box;
      const path =
        now === undefined
          ? `M${edge} ${y(from)}C${edge + 38} ${y(from)} ${edge + 38} ${y(to)} ${edge + 1} ${y(to)}`
          : `${link({ source: [box, y(from)], target: [right - 9, y(to)] })}h8`;
      return { path, strong: to === chosen, kept: tree === undefined };
    }),
  );
  const arcs = all.filter(({ strong }) => strong || all.length <= MOST_ARCS).sort((a, b) => +a.strong - +b.strong);

  return (
    <Scroller label="The two-slice network">
      <div class="network">
        <svg width={right + box + 32} height={y(targets.length) - 16} aria-hidden="true">
          <Arrowhead id="weak-head" />
          <Arrowhead id="strong-head" strong />
          <text class="tick" x={box / 2} y="14" text-anchor="middle">
            now
          </text>
          <text class="tick" x={right + box / 2} y="14" text-anchor="middle">
            next step
          </text>
          {arcs.map(({ path, strong, kept }) => (
            <path
              key={path}
              class={`arc ${strong ? "strong" : "weak"} ${kept ? "kept" : ""}`}
              d={path}
              marker-end={`url(#${strong ? "strong" : "weak"}-head)`}
            />
          ))}
          {variables.map(({ name }, row) => (
            <g key={name} class="node" transform={`translate(0 ${y(row)})`}>
              <rect x="0.5" y={-HALF} width={box - 1} height={2 * HALF} rx={HALF} />
              <text x={box / 2} y="4.5" text-anchor="middle">
                {clipName(name, letters)}
              </text>
            </g>
          ))}
        </svg>
        {targets.map(({ label }, row) => (
          <button
            key={label}
            type="button"
            class={row === variables.length ? "reward" : ""}
            title={label}
            aria-pressed={row === chosen}
            style={{ left: `${right}px`, top: `${y(row) - HALF}px`, width: `${box}px` }}
            onClick={() => choose(row)}
          >
            {clipName(label, letters)}
          </button>
        ))}
      </div>
    </Scroller>
  );
}
