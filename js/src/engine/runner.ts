import { Engine, MB, type Watcher } from "./engine.js";
import type { Bytes } from "./message.js";
import type { EngineRequest } from "./request.js";

export interface RunnerLimits {
  /** An engine that has grown past this is dropped after the call. */
  keepMB?: number;
  /** A call that grows the engine past this fails with too_large. */
  ceilingMB?: number;
}

/** Runs requests on an engine, which it starts when needed and replaces when crashed or bloated. */
export class Runner {
  readonly #module: WebAssembly.Module;
  readonly #limits: RunnerLimits;
  #engine: Engine | undefined;

  constructor(module: WebAssembly.Module, limits: RunnerLimits = {}) {
    this.#module = module;
    this.#limits = limits;
  }

  /** The linear memory in use, or 0 while there is no engine. */
  get memoryBytes(): number {
    return this.#engine?.memoryBytes ?? 0;
  }

  run(request: EngineRequest, watcher?: Watcher): Bytes {
    const { keepMB = 256, ceilingMB } = this.#limits;
    if (this.memoryBytes > request.memoryMB * MB) this.#engine = undefined;
    this.#engine ??= new Engine(this.#module, ceilingMB);
    const engine = this.#engine;
    try {
      return engine.run(request, watcher);
    } finally {
      if (engine.dead || engine.memoryBytes > keepMB * MB) this.#engine = undefined;
    }
  }
}
