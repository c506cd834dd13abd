/** A static file server on loopback, for `make demo` and for tests. */

import { readFile, stat } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, resolve, sep } from "node:path";

const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * Serves a folder, and gives `{ url, close }`, where `url` ends in a slash.
 *
 * - `headers` go on every response.
 * - `routes` maps a path to a body, or to `(request, response)`, and comes before the folder.
 *   A function that returns a body has it sent; otherwise it must answer by itself.
 */
export async function serve(folder, { port = 0, headers = {}, routes = {} } = {}) {
  const base = resolve(folder);

  async function answer(request, response) {
    const url = new URL(request.url, "http://127.0.0.1");
    const path = decodeURIComponent(url.pathname);
    const name = path.endsWith("/") ? `${path}index.html` : path;
    response.setHeader("content-type", TYPES[extname(name)] ?? "application/octet-stream");
    response.setHeader("cache-control", "no-cache");
    for (const [header, value] of Object.entries(headers)) response.setHeader(header, value);
    if (Object.hasOwn(routes, path)) {
      const body = typeof routes[path] === "function" ? await routes[path](request, response) : routes[path];
      if (typeof body === "string" || body instanceof Uint8Array) response.end(body);
      return;
    }
    const file = join(base, name);
    if (!file.startsWith(base + sep)) throw new Error("outside the folder");
    if ((await stat(file)).isDirectory()) response.writeHead(301, { location: `${url.pathname}/${url.search}` }).end();
    else response.end(await readFile(file));
  }

  const server = createServer((request, response) =>
    answer(request, response).catch(() => response.writeHead(404, { "content-type": "text/plain" }).end("not found\n")),
  );
  await new Promise((listening, failed) => server.once("error", failed).listen(port, "127.0.0.1", listening));
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    close: () => new Promise((closed) => server.close(closed).closeAllConnections()),
  };
}
