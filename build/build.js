/**
 * Builds the engine and then the targets: node build/build.js [--keep-engine] [target...]
 * A target is a module in build/targets whose default export writes its part of dist/.
 */

import { readdir } from "node:fs/promises";
import { parseArgs } from "node:util";
import { emit, enginePath } from "./bundle.js";
import { compileEngine } from "./engine.js";

/** Reports a failure and goes on, so that one run shows every broken target. */
async function attempt(name, step) {
  try {
    await step();
    return true;
  } catch (error) {
    console.error(`could not build ${name}: ${error.message}`);
    process.exitCode = 1;
    return false;
  }
}

const { values, positionals } = parseArgs({ options: { "keep-engine": { type: "boolean" } }, allowPositionals: true });
const files = await readdir(new URL("targets", import.meta.url));
const targets = files.filter((file) => file.endsWith(".js")).map((file) => file.slice(0, -".js".length));

if (values["keep-engine"] || (await attempt("the engine", async () => emit(enginePath, await compileEngine())))) {
  for (const name of positionals.length > 0 ? positionals : targets) {
    await attempt(name, async () => {
      if (!targets.includes(name)) throw new Error(`the targets are ${targets.join(", ")}`);
      const { default: build } = await import(`./targets/${name}.js`);
      await build();
    });
  }
}
