import { readFile } from "node:fs/promises";
import { bundle, declare, emit, enginePath } from "../bundle.js";
import { emitEngineNotices } from "./support/licences.js";

/** No date here may be later than that of the workerd which runs the tests. */
const wrangler = {
  name: "mdp-reduce",
  main: "worker.js",
  compatibility_date: "2026-04-01",
  vars: { ALLOWED_ORIGINS: "*" },
};

export default async function edge() {
  await bundle({ entryPoints: ["js/src/edge/index.ts"], outfile: "dist/edge.js" });
  await declare("js/src/edge/index.ts", "edge.d.ts");

  // The host compiles the engine, and hands it over as this import.
  const banner = { js: 'import engine from "./mdp-reduce.wasm";' };
  await bundle({ entryPoints: ["js/src/edge/worker.ts"], outfile: "dist/edge/worker.js", banner });
  await emit("edge/mdp-reduce.wasm", await readFile(enginePath));
  await emitEngineNotices("edge");
  await emit("edge/wrangler.json", `${JSON.stringify(wrangler, null, 2)}\n`);
}
