/** The mdp-reduce command: dist/cli.js. */

import version from "built:version";
import { jsonPieces } from "../edge/json.js";
import { Client } from "../engine/client.js";
import { MdpError, type Mistake } from "../error.js";
import { failure } from "../fail.js";
import { flagOf, type Invocation, inFlags, readArguments } from "./flags.js";
import { HELP } from "./help.js";
import { readInput } from "./input.js";
import { layOut, tabulate } from "./table.js";
import { complain, print, printable, withProgress } from "./terminal.js";

const EXIT = { done: 0, input: 1, usage: 2, limit: 3, tooLarge: 4, other: 5 };

/** The width of a table that goes to no terminal. */
const PIPED_WIDTH = 120;

const client = new Client({ wasm: () => new URL("./mdp-reduce.wasm", import.meta.url) });

const nameOf = (file: string) => (file === "-" ? "<stdin>" : file);

function* inPieces(lines: Iterable<string>): Generator<string> {
  let piece = "";
  for (const line of lines) {
    piece += `${line}\n`;
    if (piece.length < 1 << 16) continue;
    yield piece;
    piece = "";
  }
  yield piece;
}

function* asJson(result: unknown): Generator<string> {
  for (const piece of jsonPieces(result)) yield printable(piece);
  yield "\n";
}

function warn(file: string, warnings: string[]): void {
  for (const warning of warnings) {
    const [prefix = "", line, column] = /^line (\d+), column (\d+): /.exec(warning) ?? [];
    complain(`${nameOf(file)}${prefix && `:${line}:${column}`}: warning: ${warning.slice(prefix.length)}`);
  }
}

async function convert({ file, options }: Invocation): Promise<number> {
  const bytes = await readInput(file);
  const { model, warnings } = await withProgress(() => client.call({ op: "parse", model: bytes, options }));
  if (model.discount === undefined) {
    throw failure("invalid_model", "the model has no discount: give one, as in --discount 0.9");
  }
  warn(file, warnings);
  await print(inPieces(layOut(model)));
  return EXIT.done;
}

async function compute(op: "solve" | "reduce" | "evaluate", invocation: Invocation): Promise<number> {
  const { file, json, rows } = invocation;
  const model = await readInput(file);
  const policy = invocation.policy && (await readInput(invocation.policy, "policy"));
  const options = { ...invocation.options, ...(op === "reduce" && !json && { bmdp: false }) };
  const { result, formulas } = await withProgress(async (onProgress) => {
    const result = await client.call({ op, model, policy, options: { ...options, onProgress } });
    const blocks = Array.from({ length: json ? 0 : Math.min(rows, result.blocks) }, (_, block) => block);
    return { result, formulas: blocks.length > 0 ? await client.call({ op: "describe", result, blocks }) : [] };
  });
  warn(file, result.warnings);
  await print(json ? asJson(result) : inPieces(tabulate(result, formulas, process.stdout.columns || PIPED_WIDTH)));
  if (result.stats.limit === undefined) return EXIT.done;
  const sound = op === "reduce" ? "this is the last partition that was finished" : "the bounds hold, but may be wide";
  complain(`mdp-reduce: stopped at the limit ${flagOf(result.stats.limit)}; ${sound}`);
  return EXIT.limit;
}

/** The file that a mistake is in, if it is in one. */
function fileOf({ code, message, path = "" }: Mistake, invocation: Invocation | undefined): string | undefined {
  // The only saved result that evaluate reads is its policy.
  if (invocation?.policy && (/^policy\b/.test(path) || message.startsWith("the saved result")))
    return invocation.policy;
  return code === "invalid_model" || code === "too_large" ? invocation?.file : undefined;
}

function report(error: unknown, invocation: Invocation | undefined): number {
  if (!(error instanceof MdpError)) {
    complain(`mdp-reduce: ${(error as Error).message}`);
    return EXIT.other;
  }
  for (const mistake of error.errors) {
    const { line, column, message } = mistake;
    const file = fileOf(mistake, invocation);
    if (file === undefined) complain(`mdp-reduce: ${invocation ? inFlags(message) : message}`);
    else complain(`${nameOf(file)}${line ? `:${line}:${column}` : ""}: ${message}`);
  }
  if (error.code === "too_large") return EXIT.tooLarge;
  if (fileOf(error, invocation) !== undefined) return EXIT.input;
  return error.code === "invalid_option" ? EXIT.usage : EXIT.other;
}

async function main(args: string[]): Promise<number> {
  let invocation: Invocation | undefined;
  try {
    const asked = readArguments(args);
    if (typeof asked === "string") {
      await print([asked === "help" ? HELP : `${version}\n`]);
      return EXIT.done;
    }
    invocation = asked;
    return await (asked.command === "convert" ? convert(asked) : compute(asked.command, asked));
  } catch (error) {
    return report(error, invocation);
  } finally {
    client.close();
  }
}

// A failed write to stdout is reported to its callback, and one to stderr has nowhere to go.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
process.exitCode = await main(process.argv.slice(2));
