/** What a visitor waits for. */

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { dist, root } from "../../bundle.js";
import { findChromium, launchChromium } from "../../chromium.js";
import { serve } from "../../serve.js";
import { ensure } from "../check.js";
import { count, printTable, time, verdict } from "../table.js";

/** Runs in the page, before its own scripts. */
function awaitAnswer() {
  window.firstAnswer = new Promise((resolve, reject) => {
    addEventListener("mdp-solved", ({ detail: { status, blocks, lower, upper } }) =>
      resolve({ total: performance.now(), result: { status, blocks, lower, upper } }),
    );
    addEventListener("mdp-error", ({ detail }) => reject(new Error(detail.message)));
    setTimeout(() => reject(new Error("the page gave no answer in a minute")), 60_000);
  });
}

async function visit(browser, url) {
  const context = await browser.newContext();
  try {
    const tab = await context.newPage();
    await tab.addInitScript(awaitAnswer);
    await tab.goto(url);
    return await tab.evaluate(() => window.firstAnswer);
  } finally {
    await context.close();
  }
}

export async function page(bench) {
  const site = join(dist, "site");
  if (!existsSync(site) || !findChromium()) return console.log("\nSkipped page: it needs dist/site and a Chromium.");
  const browser = await launchChromium();
  const server = await serve(site);
  try {
    const side = { kind: "wasm", start: () => ({ run: () => visit(browser, server.url) }) };
    const rows = await bench.each([{ name: "The demo's opening example" }], ({ name }) =>
      bench.compare(name, { wasm: side }, ({ status, lower, upper }) =>
        ensure(status === "done" && lower.every((low, block) => low <= upper[block]), "the page did not solve it"),
      ),
    );
    const method = `From the start of navigation to \`mdp-solved\`, in Chromium ${browser.version()}, over loopback with an empty cache.`;
    printTable("Page load to first answer", method, rows, {
      Blocks: ({ wasm }) => count(wasm?.result.blocks),
      "In a new browser": ({ wasm }) => time(wasm?.first),
      "In a running one": ({ wasm }) => time(wasm?.total),
    });
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}

export function size() {
  const { status, stdout } = spawnSync(process.execPath, [join(root, "build/size.js")], { encoding: "utf8" });
  console.log(`\n### Download\n\n${stdout}The limits are ${verdict(status === 0)}.`);
}
