/** A range plot: a row for each pair of bounds, over one axis of value. */

import { scaleLinear } from "d3-scale";
import type { ComponentChildren } from "preact";
import { bounds, plain } from "../format.js";

export interface RangeRow {
  key: string | number;
  label: ComponentChildren;
  lower: number;
  upper: number;
  action?: string | undefined;
  /** The exact values within the bounds. */
  marks?: number[] | undefined;
}

/** The span of some bounds, never empty. */
export function extent(lower: number[], upper: number[]): [number, number] {
  const low = lower.reduce((a, b) => Math.min(a, b));
  const high = upper.reduce((a, b) => Math.max(a, b));
  const room = high - low < 1e-4 ? Math.max(0.5, Math.abs(low) / 10) : 0;
  // Without this, a bound of -1e-14 would add a whole step to the axis.
  const trim = (high - low) * 1e-9;
  return [low - room + trim, high + room - trim];
}

interface Props {
  heading: string;
  rows: RangeRow[];
  domain: [number, number];
  exactPlaces?: number;
}

export function RangePlot({ heading, rows, domain, exactPlaces }: Props) {
  const x = scaleLinear(domain, [0, 100]).nice(5);
  const at = (value: number) => `${x(value).toFixed(1)}%`;
  const ticks = x.ticks(Math.max(...x.ticks(5).map((tick) => plain(tick, 8).length)) > 4 ? 2 : 5);
  const spread = Math.max(...rows.map(({ lower, upper }) => upper - lower));
  const actions = rows.some((row) => row.action !== undefined);
  return (
    <table class="ranges">
      <thead>
        <tr>
          <th scope="col">{heading}</th>
          {actions && (
            <th scope="col" class="action">
              Action
            </th>
          )}
          <td class="plot">
            <svg height="18" aria-hidden="true">
              {ticks.map((tick) => (
                <text key={tick} class="tick" x={at(tick)} y="13" text-anchor="middle">
                  {plain(tick, 8)}
                </text>
              ))}
            </svg>
          </td>
          <th scope="col" class="number">
            Value
          </th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ key, label, lower, upper, action, marks }) => (
          <tr key={key}>
            <th scope="row">
              <div class="labelled">{label}</div>
            </th>
            {actions && <td class="action">{action}</td>}
            <td class="plot">
              <svg height="30" aria-hidden="true">
                {ticks.map((tick) => (
                  <line key={tick} class="grid" x1={at(tick)} x2={at(tick)} y2="30" />
                ))}
                <rect class="range" x={at(lower)} y="9" width={`${Math.max(0, x(upper) - x(lower))}%`} height="12" />
                <line class="end" x1={at(lower)} x2={at(lower)} y1="7" y2="23" />
                <line class="end" x1={at(upper)} x2={at(upper)} y1="7" y2="23" />
                {[...new Set(marks?.map(at))].map((mark) => (
                  <circle key={mark} class="mark" cx={mark} cy="15" r="2.5" />
                ))}
              </svg>
            </td>
            <td class="number">{bounds(lower, upper, exactPlaces, spread)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
