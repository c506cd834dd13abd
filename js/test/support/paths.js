import { existsSync, readFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../../..", import.meta.url));
export const dist = join(root, "dist");

/** Other people's models, which are read in place and never copied into the project. */
export const publicModels = join(root, "../shared/models");

/** The options of a test that reads them: `test(name, needsPublicModels, ...)`. */
export const needsPublicModels = { skip: !existsSync(publicModels) && "the public models are not at ../shared/models" };

/** Gives the bytes of a file such as "spudd/factory.dat". */
export function readPublicModel(name) {
  return readFileSync(join(publicModels, name));
}

/** Makes a folder outside the checkout, which is removed after the test. */
export async function temporaryFolder(t) {
  const folder = await mkdtemp(join(tmpdir(), "mdp-reduce-"));
  t.after(() => rm(folder, { recursive: true, force: true }));
  return folder;
}
