/**
 * Reads `{model, options?, policy?}`. The model and the policy go to the engine as the text that
 * they came in. Parsing them here could take many times their size, and would hide a repeated key.
 */

import { failure, show } from "../fail.js";
import { narrowed } from "./body.js";
import { Scanner } from "./scanner.js";

export type Operation = "reduce" | "solve" | "evaluate";

interface Arguments {
  model?: Uint8Array;
  policy?: Uint8Array | string;
  options: Record<string, unknown>;
}

/** There are fewer options than this, and the value of none is longer. */
const MOST_OPTIONS = 64;
const LONGEST_VALUE = 400;

const decoder = /* @__PURE__ */ new TextDecoder();

export function readCall(op: Operation, body: Uint8Array): Arguments {
  const shape = `/${op} takes {"model": …, ${op === "evaluate" ? '"policy": …, ' : ""}"options": …}`;
  const scanner = new Scanner(narrowed(body));
  if (scanner.peek() !== "{") {
    const what = scanner.peek() === "" ? "empty" : "not a JSON object";
    throw failure(
      "invalid_model",
      `the body is ${what}; ${shape}, where the model is an object or a file's text in a string`,
    );
  }
  const call: Arguments = { options: {} };
  for (const [key, at] of scanner.members()) {
    const quoted = scanner.peek() === '"';
    if (key === "model") call.model = quoted ? scanner.string() : scanner.inPlace();
    else if (key === "options") call.options = readOptions(scanner);
    else if (key === "policy" && op === "evaluate")
      call.policy = quoted ? decoder.decode(scanner.string()) : scanner.inPlace();
    else
      throw scanner.mistake(
        "invalid_option",
        `the body has the unknown key ${show(key)}; ${shape}`,
        at,
        key.slice(0, 80),
      );
  }
  if (scanner.peek() !== "") throw scanner.unexpected("the end of the body");
  if (!call.model) throw failure("invalid_model", `the body has no model; ${shape}`, "model");
  if (op === "evaluate" && call.policy === undefined)
    throw failure("invalid_option", `the body has no policy; ${shape}`, "policy");
  return call;
}

/** The engine checks the names and the values. */
function readOptions(scanner: Scanner): Record<string, unknown> {
  if (scanner.peek() !== "{") {
    const { at } = scanner;
    const value = readScalar(scanner, "options", "an object");
    if (value === null) return {};
    throw scanner.mistake("invalid_option", `options must be an object, not ${show(value)}`, at, "options");
  }
  const options: [string, unknown][] = [];
  for (const [name, at] of scanner.members()) {
    if (options.length === MOST_OPTIONS)
      throw scanner.mistake("invalid_option", "there are too many options", at, "options");
    options.push([name, readScalar(scanner, name.slice(0, 80), "a number, true, false or null")]);
    if (/^,\d/.test(decoder.decode(scanner.bytes.subarray(scanner.at, scanner.at + 2)))) {
      throw scanner.mistake(
        "invalid_option",
        `${show(name)} has a decimal comma: write a point`,
        scanner.at,
        name.slice(0, 80),
      );
    }
  }
  return Object.fromEntries(options);
}

function readScalar(scanner: Scanner, name: string, wanted: string): unknown {
  const { at } = scanner;
  const text = decoder.decode(scanner.skip().subarray(0, LONGEST_VALUE + 1));
  if (text.length <= LONGEST_VALUE) {
    if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
    if (/^(true|false|null|"[^\\\p{Cc}]*")$/u.test(text)) return JSON.parse(text);
  }
  throw scanner.mistake("invalid_option", `${name} must be ${wanted}, not ${show(text)}`, at, name);
}
