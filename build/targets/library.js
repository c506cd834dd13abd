import { bundle, declare, emit, workerSource } from "../bundle.js";
import { emitEngineNotices } from "./support/licences.js";

export default async function library() {
  // Left unminified: users' bundlers need the comments on its dynamic import.
  await bundle({ entryPoints: ["js/src/index.ts"], outfile: "dist/index.js" });
  await emitEngineNotices(".");
  await emit("worker.js", await workerSource());
  await declare("js/src/index.ts", "index.d.ts");
}
