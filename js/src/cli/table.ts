/** A result as people read it. */

import type { Formula, Reduction, Solution } from "../results.js";
import { clip, printable, widthOf } from "./terminal.js";

const LONGEST_ACTION = 40;
const SHORTEST_FORMULA = 24;

/** Long counts are rounded, since 2^100 has 31 digits. */
function count(decimal: string | number): string {
  const digits = String(decimal);
  return digits.length > 15
    ? `${digits[0]}.${digits.slice(1, 3)}e${digits.length - 1}`
    : Number(digits).toLocaleString("en-US");
}

const counted = (decimal: string | number, noun: string) =>
  `${count(decimal)} ${noun}${`${decimal}` === "1" ? "" : "s"}`;

/** Gives the two ways to print a bound. Each rounds outwards, so what is printed is still a bound. */
function rounders({ lower, upper }: Solution) {
  const largest = [lower, upper].flat().reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const decimals = Math.max(0, Math.min(6, 8 - Math.floor(Math.log10(largest))));
  const style: Intl.NumberFormatOptions =
    largest >= 1e15 || (largest > 0 && largest < 1e-3)
      ? { notation: "scientific", minimumFractionDigits: 5, maximumFractionDigits: 5 }
      : { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const rounder = (roundingMode: "floor" | "ceil") => {
    const { format } = new Intl.NumberFormat("en-US", {
      ...style,
      roundingMode,
      useGrouping: false,
      signDisplay: "negative",
    });
    return (x: number) => format(x).toLowerCase();
  };
  return { down: rounder("floor"), up: rounder("ceil") };
}

/** Rounds up to three digits, but for noise such as 0.42 - 0.4 leaves. */
function atMost(x: number): string {
  const { format } = new Intl.NumberFormat("en-US", {
    maximumSignificantDigits: 3,
    roundingMode: "ceil",
    useGrouping: false,
  });
  const rounded = Number(format(Number(x.toPrecision(12))));
  return rounded > 0 && rounded < 1e-3 ? rounded.toExponential() : String(rounded);
}

interface Column {
  heading: string;
  cell(block: number): string;
  text?: boolean;
}

/** Gives the lines of a summary, and of a table of the first blocks, whose formulas are given. */
export function tabulate(result: Reduction | Solution, formulas: Formula[], width: number): string[] {
  const lines = [`${counted(result.states, "state")} in ${counted(result.blocks, "block")}`];
  const columns: Column[] = [{ heading: "block", cell: String }];
  if ("lower" in result) {
    const { down, up } = rounders(result);
    const { initial, horizon } = result;
    const name = (action: string) => clip(printable(action), LONGEST_ACTION);
    lines[0] += `, gap ${atMost(result.gap)}${horizon === undefined ? "" : `, with ${counted(horizon, "step")} left`}`;
    if (initial) {
      const action = initial.action === null ? "" : `, action ${name(initial.action)}`;
      lines.push(
        `initial state: value ${down(initial.lower)} to ${up(initial.upper)}${action}, block ${initial.block}`,
      );
    }
    columns.push(
      { heading: "lower", cell: (block) => down(result.lower[block] as number) },
      { heading: "upper", cell: (block) => up(result.upper[block] as number) },
    );
    if (horizon !== 0)
      columns.push({ heading: "action", cell: (block) => name(result.policy[block] as string), text: true });
  } else {
    lines[0] += `, epsilon ${atMost(result.epsilon)}`;
  }
  if (formulas.length === 0) return lines;

  columns.push({ heading: "states", cell: (block) => count((formulas[block] as Formula).states) });
  const padded = columns.map(({ heading, cell, text }) => {
    const cells = [heading, ...formulas.map((_, block) => cell(block))];
    const widest = cells.reduce((most, each) => Math.max(most, widthOf(each)), 0);
    const space = (each: string) => " ".repeat(widest - widthOf(each));
    return cells.map((each) => (text ? each + space(each) : space(each) + each));
  });
  const rows = ["where", ...formulas.map(({ text }) => printable(text))].map((formula, row) => {
    const start = padded.map((cells) => `${cells[row]}  `).join("");
    return start + clip(formula, Math.max(SHORTEST_FORMULA, width - widthOf(start)));
  });
  const rest = result.blocks - formulas.length;
  return lines.concat("", rows, rest > 0 ? `… and ${counted(rest, "more block")}: use --rows all, or --json` : []);
}

const LINE_LENGTH = 100;
/** Indenting a deep tree all the way down would multiply its size. */
const DEEPEST_INDENT = 16;

/** Gives the lines of a model's JSON. What fits on one line stays on it. */
export function* layOut(value: unknown, indent = "", key = "", comma = ""): Generator<string> {
  const compact = JSON.stringify(value);
  const fits = indent.length + key.length + compact.length <= LINE_LENGTH;
  if (fits || typeof value !== "object" || value === null || indent.length >= DEEPEST_INDENT) {
    yield printable(indent + key + compact + comma);
    return;
  }
  const keys = Array.isArray(value) ? undefined : Object.keys(value);
  const items = Object.values(value);
  yield printable(indent + key + compact[0]);
  for (const [i, item] of items.entries()) {
    yield* layOut(item, `${indent}  `, keys ? `${JSON.stringify(keys[i])}: ` : "", i < items.length - 1 ? "," : "");
  }
  yield indent + compact.at(-1) + comma;
}
