/** Fails if the engine's download is past its limit. */

import { readFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { enginePath } from "./bundle.js";

const LIMIT_KB = 1200;

const size = gzipSync(await readFile(enginePath)).length / 1000;
console.log(`the engine is ${size.toFixed(0)} kB gzipped; the limit is ${LIMIT_KB} kB`);
if (size > LIMIT_KB) process.exitCode = 1;
