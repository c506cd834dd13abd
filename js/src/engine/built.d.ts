/** The modules that build/bundle.js makes. */

declare module "built:version" {
  const version: string;
  export default version;
}

/** The text of dist/worker.js. */
declare module "built:worker" {
  const source: string;
  export default source;
}

/** The Go toolchain's wasm_exec.js, as a function of the globals that it touches. */
declare module "built:go" {
  export interface Go {
    importObject: { gojs: Record<string, (sp: number) => void> };
    exited: boolean;
    exit(code: number): void;
    run(instance: WebAssembly.Instance): Promise<void>;
  }
  export default function defineGo(
    global: object,
    fs: object,
    setTimeout: () => void,
    clearTimeout: () => void,
  ): new () => Go;
}
