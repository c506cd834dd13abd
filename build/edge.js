/** Runs dist/edge in workerd, on loopback. As a script: on $PORT or 8787, with settings from the environment. */

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Miniflare } from "miniflare";
import { dist } from "./bundle.js";

/**
 * Gives `{ url, close }`, where `url` ends in a slash. `vars` go on top of those in wrangler.json.
 * `wrapper` is the source of a module that runs in place of ./worker.js, and may import it.
 */
export async function startEdge({ port = 0, vars = {}, wrapper } = {}) {
  const folder = join(dist, "edge");
  const config = JSON.parse(await readFile(join(folder, "wrangler.json"), "utf8"));
  const workerd = new Miniflare({
    host: "127.0.0.1",
    port,
    // Otherwise Miniflare asks Cloudflare for sample request properties.
    cf: false,
    compatibilityDate: config.compatibility_date,
    bindings: { ...config.vars, ...vars },
    modulesRoot: folder,
    modules: [
      ...(wrapper ? [{ type: "ESModule", path: join(folder, "wrapper.js"), contents: wrapper }] : []),
      { type: "ESModule", path: join(folder, config.main) },
      { type: "CompiledWasm", path: join(folder, "mdp-reduce.wasm") },
    ],
  });
  const close = () => workerd.dispose();
  try {
    return { url: String(await workerd.ready), close };
  } catch (error) {
    await close().catch(() => {});
    throw error;
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const vars = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => /^(ALLOWED_ORIGINS$|MAX_)/.test(name)),
  );
  const { url } = process.env.PORT
    ? await startEdge({ vars, port: Number(process.env.PORT) })
    : await startEdge({ vars, port: 8787 }).catch(() => startEdge({ vars }));
  console.log(`The edge function is at ${url} (Ctrl-C stops it)`);
}
