import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { reduce, solve } from "../../dist/index.js";
import { cistern, ferry, lamps } from "./support/models.js";
import { needsPublicModels, readPublicModel, root, temporaryFolder } from "./support/paths.js";
import { run } from "./support/process.js";

test("native Go and wasm give the same JSON", async (t) => {
  const folder = await temporaryFolder(t);
  const [native, file] = [join(folder, "native"), join(folder, "model")];
  await run("go", ["build", "-buildvcs=false", "-o", native, "./js/test/support/native"], { cwd: root });

  async function compare(op, text, options) {
    await writeFile(file, text);
    const flags = Object.entries(options).map(([name, value]) => `-${name}=${value}`);
    const [{ stdout }, result] = await Promise.all([
      run(native, [...flags, op, file]),
      { reduce, solve }[op](text, options),
    ]);
    assert.deepEqual(result, JSON.parse(stdout));
    assert.ok(stdout === JSON.stringify(result), "the texts differ");
  }

  await t.test("on models of our own", async () => {
    await compare("reduce", JSON.stringify(cistern), { epsilon: 0.05, trace: true });
    await compare("solve", JSON.stringify(cistern), { epsilon: 0.05, trace: true, witnesses: true });
    await compare("solve", JSON.stringify({ ...cistern, horizon: 5 }), { gap: 0.01 });
    await compare("reduce", JSON.stringify({ ...cistern, horizon: 2, finalReward: 1e-7 }), {});
    await compare("solve", JSON.stringify(ferry), { reachable: true, witnesses: true });
    await compare("solve", JSON.stringify(lamps(12)), { maxWork: 2e7 });
  });

  await t.test("on public models", needsPublicModels, async () => {
    await compare("reduce", readPublicModel("spudd/factory.dat"), {});
    await compare("solve", readPublicModel("spudd/factory.dat"), {});
    await compare("solve", readPublicModel("spudd/taxi.dat"), { gap: 4 });
    await compare("solve", readPublicModel("spudd/elev2.dat"), { epsilon: 0.1 });
    await compare("solve", readPublicModel("spudd/elevators_inst_mdp__1.spudd"), { reachable: true });
  });
});
