import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { transform } from "esbuild";
import { compile, declare, emit, enginePath, run } from "../bundle.js";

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

async function licenceOf(title, folder) {
  const file = (await readdir(folder)).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${title} has no licence file to pass on`);
  return `${title}\n\n${(await readFile(join(folder, file), "utf8")).trim()}`;
}

async function packageLicence(folder) {
  const { name, version } = JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
  return licenceOf(`${name} ${version}`, folder);
}

/** The licences of Go and of the modules that are compiled into the engine. */
async function engineLicences() {
  const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}";
  const listed = await run("go", ["list", "-deps", "-f", format, "./wasm"], { GOOS: "js", GOARCH: "wasm" });
  const modules = [...new Set(listed.split("\n").filter(Boolean))].map((line) => licenceOf(...line.split("\t")));
  // Some packagers move Go's licence out of its root.
  const go = licenceOf("Go", (await run("go", ["env", "GOROOT"])).trim()).catch(
    () => "Go\n\nCopyright The Go Authors, under the BSD-style licence at https://go.dev/LICENSE",
  );
  return Promise.all([go, ...modules]);
}

let engineNotices;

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
  engineNotices ??= engineLicences();
  const licences = [...(await Promise.all([...packages].sort().map(packageLicence))), ...(await engineNotices)];
  return `${text}/*! This file and its engine include the following software.\n\n${licences.join("\n\n---\n\n").replaceAll("*/", "* /")}\n*/\n`;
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
