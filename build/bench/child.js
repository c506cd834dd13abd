/** The process of a side that runs in Node. Its clock starts with the model's text in memory. */

import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { createSolver } from "../../dist/index.js";
import { flatten, valueIteration } from "./flat.js";
import { intervalValueIteration, readRows } from "./textbook.js";

const { method, call, file, options } = JSON.parse(process.argv[2]);
const text = readFileSync(file, "utf8");

// The API does not tell the size of its engine, so watch the instances that it makes.
let memory;
WebAssembly.Instance = class extends WebAssembly.Instance {
  constructor(...args) {
    super(...args);
    memory = this.exports.mem;
  }
};
const solver = createSolver({ worker: false });

function inTwoSteps(prepare, iterate) {
  return (iterating) => {
    const prepared = prepare(JSON.parse(text));
    iterating();
    return { values: iterate(prepared).values };
  };
}

const solve = {
  wasm: (iterating) =>
    solver[call](text, { ...options, onProgress: ({ phase }) => phase === "iterate" && iterating() }),
  textbook: inTwoSteps(readRows, intervalValueIteration),
  flat: inTwoSteps(flatten, valueIteration),
}[method];

/** Nothing of a run outlives this function, so the next run's collector has none of it to move. */
async function measure() {
  let began;
  const start = performance.now();
  const { bmdp: _bmdp, steps: _steps, values, ...result } = await solve(() => (began ??= performance.now()));
  const end = performance.now();
  const measured = { total: end - start, iterate: end - (began ?? end), memory: memory?.buffer.byteLength };
  return JSON.stringify({ ...measured, result: values ? { values: Array.from(values) } : result });
}

for await (const _ of createInterface({ input: process.stdin })) console.log(await measure());
