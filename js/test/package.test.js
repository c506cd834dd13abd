/** The package as its users get it: each step of docs/install.md, from outside the checkout. */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { cp, mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { launchChromium, openPage, serve } from "./support/browser.js";
import { machineValue } from "./support/models.js";
import { root, temporaryFolder } from "./support/paths.js";
import { run } from "./support/process.js";

const manual = await readFile(join(root, "docs/install.md"), "utf8");
const manifest = JSON.parse(await readFile(join(root, "package.json"), "utf8"));
const printed = `run ${machineValue.toFixed(3)}`;

/** The first block of code in a language, in the manual. */
const example = (language) => manual.split(`\`\`\`${language}\n`)[1].split("```")[0];
const tool = (name) => join(root, "node_modules/.bin", name);

/** Installs the package in a new project, and runs the manual's example in Node and in a Vite build. */
async function assertInstalls(t, spec) {
  const cwd = await temporaryFolder(t);
  await writeFile(join(cwd, "package.json"), '{"private": true, "type": "module"}');
  await run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", spec], { cwd });
  await writeFile(join(cwd, "main.js"), example("js"));
  assert.equal((await run(process.execPath, ["main.js"], { cwd })).stdout, `${printed}\n`);
  assert.ok((await run(join(cwd, "node_modules/.bin/mdp-reduce"), ["--version"])).stdout.includes(manifest.version));

  await writeFile(join(cwd, "index.html"), '<!doctype html><script type="module" src="./main.js"></script>');
  const built = await run(tool("vite"), ["build", "--base=./"], { cwd });
  assert.doesNotMatch(built.stdout + built.stderr, /externalized|cannot be analyzed|exist at build time|EVAL/);
  const [server, browser] = await Promise.all([serve(cwd), launchChromium()]);
  t.after(server.close);
  const { page, problems } = await openPage(t, browser, "about:blank");
  t.after(() => browser.close());
  const [message] = await Promise.all([
    page.waitForEvent("console", (logged) => logged.type() === "log"),
    page.goto(`${server.url}dist/`),
  ]);
  assert.deepEqual([message.text(), page.workers().length, problems], [printed, 1, []]);
  return cwd;
}

test("the tarball", async (t) => {
  const folder = await temporaryFolder(t);
  await run("npm", ["pack", "--ignore-scripts", "--pack-destination", folder], { cwd: root });
  const tarball = join(folder, `mdp-reduce-${manifest.version}.tgz`);

  await t.test("passes publint and attw", async () => {
    assert.match((await run(tool("publint"), ["run", tarball, "--strict"])).stdout, /All good/);
    const typed = ["--entrypoints", ".", "./edge", "./widget"];
    const { stdout } = await run(tool("attw"), [tarball, "--profile", "esm-only", "--format", "json", ...typed]);
    assert.ok(JSON.parse(stdout).analysis.types);
    assert.equal(manifest.dependencies, undefined);
  });

  await t.test("installs, solves and has types", async (t) => {
    const cwd = await assertInstalls(t, tarball);
    await writeFile(join(cwd, "typed.ts"), example("ts"));
    await run(tool("tsc"), ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "typed.ts"], { cwd });
  });
});

test("a git URL builds and installs", async (t) => {
  // A repository of the files as they are now, committed or not.
  const cwd = await temporaryFolder(t);
  const { stdout } = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: root });
  for (const file of stdout.split("\0").filter((name) => name && existsSync(join(root, name)))) {
    await cp(join(root, file), join(cwd, file));
  }
  await run("git", ["init"], { cwd });
  await run("git", ["add", "."], { cwd });
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  await run("git", [...author, "commit", "--message", "Test"], { cwd });
  await assertInstalls(t, `git+${pathToFileURL(cwd)}`);
});

test("another Go module imports core", async (t) => {
  const cwd = join(await temporaryFolder(t), "planner");
  await mkdir(cwd);
  await writeFile(join(cwd, "main.go"), example("go"));
  const steps = manual
    .split("```sh\n")
    .find((block) => block.startsWith("go mod init"))
    .split("```")[0];
  const { stdout } = await run("sh", ["-ec", steps.replace("../mdp-reduce", `'${root}'`)], { cwd });
  assert.equal(stdout, `${printed}\n`);
});
