import { readFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { transform } from "esbuild";
import { compile, declare, emit, enginePath } from "../bundle.js";
import { engineLicences, joinLicences, packageLicence } from "./support/licences.js";

/** Gives the widget's style sheets as text, and the engine as js/src/widget/assets.d.ts declares it. */
const assets = {
  name: "assets",
  setup(build) {
    build.onLoad({ filter: /\.css$/ }, async ({ path }) => {
      const { code } = await transform(await readFile(path), { loader: "css", minify: true });
      return { contents: code, loader: "text" };
    });
    build.onResolve({ filter: /^packed:engine$/ }, () => ({ path: "engine", namespace: "packed" }));
    build.onLoad({ filter: /./, namespace: "packed" }, async () => ({
      contents: gzipSync(await readFile(enginePath), { level: 9 }),
      loader: "base64",
    }));
  },
};

/** Bundles a script for browsers, and ends it with the licence of each package that it draws on. */
export async function browserScript(entry, options = {}) {
  const packages = new Set();
  const census = {
    name: "census",
    setup(build) {
      build.onLoad({ filter: /node_modules/ }, ({ path }) => {
        packages.add(path.match(/^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/)[0]);
      });
    },
  };
  const [{ text }] = await compile({ entryPoints: [entry], minify: true, plugins: [census, assets], ...options });
  const licences = [...(await Promise.all([...packages].sort().map(packageLicence))), ...(await engineLicences())];
  return `${text}/*! This file and its engine include the following software.\n\n${joinLicences(licences).replaceAll("*/", "* /")}\n*/\n`;
}

let standalone;

/** The text of widget.standalone.js, which the site serves too. */
export function standaloneScript() {
  standalone ??= browserScript("js/src/widget/standalone.ts", { format: "iife", define: { "import.meta.url": '""' } });
  return standalone;
}

export default async function widget() {
  // The white space stays, and with it the comments that users' bundlers need on a dynamic import.
  const module = { minify: false, minifyIdentifiers: true, minifySyntax: true };
  await emit("widget.js", await browserScript("js/src/widget/index.ts", module));
  await emit("widget.standalone.js", await standaloneScript());
  await declare("js/src/widget/index.ts", "widget.d.ts");
}
