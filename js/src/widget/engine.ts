/** The one engine that a page's widgets share, and the limits that they put on it. */

import type { Limits, WasmSource } from "../options.js";
import { createSolver, type Solver } from "../solver.js";

/** For what the reader asked for. Past these, the answer is shown as cut short. */
export const ASKED: Limits = { maxBlocks: 100_000, timeoutMs: 120_000 };

/** For an illustration that nobody waits for, which is left out if it costs more. */
export const ASIDE: Limits = { maxBlocks: 5000, maxWork: 50_000_000 };

let source: (() => WasmSource) | undefined;
let shared: Solver | undefined;

/** Replaces the file beside this script. It must be called before the first widget starts. */
export function setEngineSource(wasm: () => WasmSource): void {
  source = wasm;
}

export function engine(): Solver {
  shared ??= createSolver({ wasm: source?.() });
  return shared;
}
