import type { Progress } from "./results.js";

export interface CallOptions {
  /** Rejects the call with the code "aborted". */
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

export interface ParseOptions extends CallOptions {
  /** Overrides the model's discount. */
  discount?: number | undefined;
  /** Overrides the model's horizon; null removes it. */
  horizon?: number | null | undefined;
}

/** Reaching a limit gives the status "limit" and a sound result. Infinity lifts a limit. */
export interface Limits {
  maxBlocks?: number | undefined;
  maxSweeps?: number | undefined;
  /** Counts steps, so the same input stops at the same point everywhere. */
  maxWork?: number | undefined;
  maxMemoryMB?: number | undefined;
  timeoutMs?: number | undefined;
}

export interface Options extends ParseOptions, Limits {
  /** How far the transition probabilities of one block's states may differ, from 0 to 1. */
  epsilon?: number | undefined;
  /** The same for rewards. It defaults to `epsilon`. */
  rewardEpsilon?: number | undefined;
  /** For `solve`, instead of `epsilon`: refine until `upper - lower` is at most this everywhere. */
  gap?: number | undefined;
  /** How far both bounds together may lie outside their fixed points. It defaults to 1e-6. */
  tolerance?: number | undefined;
  /** Keeps only the states reachable from `initial`. */
  reachable?: boolean | undefined;
  /** Searches for the smallest ε-homogeneous clustering. For tiny models. */
  smallest?: boolean | undefined;
  /** For `reduce`: false leaves `bmdp` out. */
  bmdp?: boolean | undefined;
  /** Adds `pessimistic` and `optimistic`, the exact MDPs that attain the bounds. */
  witnesses?: boolean | undefined;
  /** Adds the splits and the sweeps. */
  trace?: boolean | undefined;
}

/** A compiled `WebAssembly.Module`, a name that TypeScript knows only with its DOM library. */
type CompiledModule = object;

/** Where the engine is, or the engine itself. In Node a string may be a file's path. */
export type WasmSource = string | URL | ArrayBuffer | ArrayBufferView | Response | CompiledModule;

export interface SolverOptions {
  /** Defaults to the mdp-reduce.wasm beside this module. */
  wasm?: WasmSource | Promise<WasmSource> | undefined;
  /** False runs the engine on the calling thread. */
  worker?: boolean | undefined;
  /** A copy of worker.js on the page's origin, for a policy that forbids blob: workers. */
  workerUrl?: string | URL | undefined;
}
