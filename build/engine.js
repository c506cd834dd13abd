import { readFile, rm } from "node:fs/promises";
import { run, scratchPath, version } from "./bundle.js";
import { shrink } from "./shrink.js";

/** Compiles the Go code to WebAssembly, and gives the bytes. */
export async function compileEngine(flags = []) {
  const output = await scratchPath();
  const ldflags = `-ldflags=-s -w -buildid= -X main.version=${version}`;
  try {
    await run("go", ["build", "-trimpath", "-buildvcs=false", ldflags, ...flags, "-o", output, "./wasm"], {
      GOOS: "js",
      GOARCH: "wasm",
    });
    return shrink(await readFile(output));
  } finally {
    await rm(output, { force: true });
  }
}
