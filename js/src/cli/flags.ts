/** Reads the command line. The engine checks the ranges of the options, and how they combine. */

import { parseArgs } from "node:util";
import { failure, show } from "../fail.js";

const COMMANDS = ["solve", "reduce", "evaluate", "convert"] as const;

export interface Invocation {
  command: (typeof COMMANDS)[number];
  file: string;
  /** The file of the policy, for `evaluate`. */
  policy: string | undefined;
  json: boolean;
  rows: number;
  /** The options of the API. */
  options: Record<string, unknown>;
}

/** By the API's names. A limit is a number that may be lifted. */
const KINDS = {
  epsilon: "number",
  rewardEpsilon: "number",
  gap: "number",
  tolerance: "number",
  discount: "number",
  horizon: "horizon",
  reachable: "switch",
  smallest: "switch",
  bmdp: "switch",
  witnesses: "switch",
  trace: "switch",
  maxBlocks: "limit",
  maxSweeps: "limit",
  maxWork: "limit",
  maxMemoryMB: "limit",
  timeoutMs: "limit",
  policy: "file",
  rows: "rows",
  json: "switch",
  help: "switch",
  version: "switch",
} as const;

type Name = keyof typeof KINDS;

const NAMES = Object.keys(KINDS) as Name[];
const FOR_CONVERT: Name[] = ["discount", "horizon", "json"];
const DEFAULT_ROWS = 20;

/** Gives "--max-memory-mb" for "maxMemoryMB". */
export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]+/g, (capitals) => `-${capitals.toLowerCase()}`)}`;
}

/** Each flag is also known by the API's name. `value` is set for a flag that stands for one. */
const SPELLINGS = new Map<string, { name: Name; value?: string }>([
  ...NAMES.flatMap((name) => [flagOf(name), `--${name}`].map((flag) => [flag, { name }] as const)),
  ["--no-bmdp", { name: "bmdp", value: "false" }],
  ["--no-horizon", { name: "horizon", value: "none" }],
  ["-h", { name: "help" }],
]);

const misuse = (message: string) => failure("invalid_option", message);

export function readArguments(args: string[]): Invocation | "help" | "version" {
  const valued = [...SPELLINGS].filter(([, { name, value }]) => KINDS[name] !== "switch" && value === undefined);
  const { tokens, positionals } = parseArgs({
    args,
    options: Object.fromEntries(valued.map(([flag]) => [flag.slice(2), { type: "string" as const }])),
    // Its own complaints would not say what was meant.
    strict: false,
    tokens: true,
  });
  const flags = tokens.filter((token) => token.kind === "option");
  for (const asked of ["help", "version"] as const) {
    if (flags.some(({ rawName }) => SPELLINGS.get(rawName)?.name === asked) || positionals[0] === asked) return asked;
  }

  const given: Partial<Record<Name, unknown>> = {};
  for (const { rawName, value, index } of flags) {
    const known = SPELLINGS.get(rawName);
    // parseArgs takes "-gap" for three flags.
    const typed = rawName.startsWith("--") ? rawName : (args[index] as string);
    if (!known) throw unknown("flag", typed, NAMES.map(flagOf));
    if (known.name in given) throw misuse(`${flagOf(known.name)} is given twice`);
    if (known.value !== undefined && value !== undefined) throw misuse(`${rawName} takes no value`);
    given[known.name] = readValue(known.name, known.value ?? value);
  }

  const [word, file, extra] = positionals;
  const command = COMMANDS.find((each) => each === word);
  if (word === undefined) throw misuse(`give a command: ${COMMANDS.join(", ")}. See mdp-reduce --help`);
  if (command === undefined) throw unknown("command", word, COMMANDS);
  if (file === undefined) throw misuse(`${command} needs a file, or - for standard input`);
  if (extra !== undefined) {
    const hint = command === "evaluate" ? "; the policy goes after --policy" : "";
    throw misuse(`${command} takes one file, but ${show(extra)} follows ${show(file)}${hint}`);
  }
  const refused = NAMES.find(
    (name) =>
      name in given &&
      (command === "convert" ? !FOR_CONVERT.includes(name) : name === "policy" && command !== "evaluate"),
  );
  if (refused) throw misuse(`${command} does not take ${flagOf(refused)}`);

  const { policy, json = false, rows = DEFAULT_ROWS, ...options } = given;
  if (command === "evaluate" && policy === undefined) throw misuse("evaluate needs --policy FILE");
  if (file === "-" && policy === "-") throw misuse("the model and the policy cannot both come from standard input");
  const unseen = (["trace", "witnesses"] as const).find((name) => given[name] && !json);
  if (unseen) throw misuse(`${flagOf(unseen)} needs --json, as the table has no place for it`);
  return { command, file, policy, json, rows, options } as Invocation;
}

function readValue(name: Name, text: string | undefined): unknown {
  const kind = KINDS[name];
  const refuse = (wanted: string) => misuse(`${flagOf(name)} takes ${wanted}, not ${show(text)}`);
  if (kind === "switch") {
    if (text !== undefined && text !== "true" && text !== "false") throw refuse("no value");
    return text !== "false";
  }
  if (!text || text.startsWith("--")) throw misuse(`${flagOf(name)} needs ${kind === "file" ? "a file" : "a value"}`);
  if (kind === "file") return text;
  if (kind === "rows") {
    if (!/^(\d+|all)$/.test(text)) throw refuse("a whole number or all");
    return text === "all" ? Infinity : Number(text);
  }
  if (kind === "horizon" && /^(none|null)$/i.test(text)) return null;
  if (kind === "limit" && /^(none|infinity)$/i.test(text)) return Infinity;
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))) return Number(text);
  if (/^[\d.]*,[\d.,]+$/.test(text)) throw refuse("a number with a decimal point and no comma");
  throw refuse(kind === "number" ? "a number" : "a number or none");
}

function unknown(what: string, typed: string, choices: readonly string[]) {
  const word = typed.toLowerCase().slice(0, 80);
  const nearest =
    choices.find((choice) => word.length > 3 && choice.startsWith(word)) ??
    choices.toSorted((a, b) => edits(word, a) - edits(word, b)).find((choice) => edits(word, choice) <= 2);
  return misuse(`unknown ${what} ${show(typed)}; ${nearest ? `did you mean ${nearest}?` : "see mdp-reduce --help"}`);
}

/** The Levenshtein distance. */
function edits(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, j) => j);
  for (const letter of from) {
    let left = Infinity;
    row = row.map((above, j, last) => {
      left = Math.min(left + 1, above + 1, (last[j - 1] ?? Infinity) + (letter === to[j - 1] ? 0 : 1));
      return left;
    });
  }
  return row.at(-1) as number;
}

/** Respells the API's names in one of its messages about options. */
export function inFlags(message: string): string {
  return message.replace(/\b[a-z]+[A-Z]\w+/g, (word) => (Object.hasOwn(KINDS, word) ? flagOf(word) : word));
}
