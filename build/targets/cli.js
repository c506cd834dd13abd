import { bundle } from "../bundle.js";

export default async function cli() {
  const banner = { js: "#!/usr/bin/env node" };
  await bundle({ entryPoints: ["js/src/cli/main.ts"], outfile: "dist/cli.js", platform: "node", banner });
}
