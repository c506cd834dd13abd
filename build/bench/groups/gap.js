/** Solving to a requested gap, and against the clock. */

import { readFile } from "node:fs/promises";
import { parse } from "../../../dist/index.js";
import { checkSolution, ensure, havePublicModels, publicModel } from "../check.js";
import { wasm } from "../sides.js";
import { count, figure, megabytes, printTable, time, timeOf, verdict } from "../table.js";

const DISCOUNTED = { discount: 0.9, horizon: null };
const MEMORY_MB = 1024;

export async function gap(bench) {
  if (!havePublicModels("gap") || !bench.sides.includes("wasm")) return;
  const cases = [
    ["coffee", 0.46, 22],
    ["factory", 1, 300],
    ["taxi", 4, 400],
    ["factory3", 1, 600],
    ["crossing_traffic 1", 0.1, 25],
    ["navigation 1", 0.1, 30],
  ].map(([name, asked, most]) => ({ name, asked, most, ...publicModel(name) }));
  const rows = await bench.each(cases, async ({ name, asked, file, discountedSamples }) => {
    const sound = (result) => checkSolution(result, discountedSamples, false);
    const byGap = await bench.compare(name, { wasm: wasm(file, { ...DISCOUNTED, gap: asked }) }, (result) => {
      sound(result);
      ensure(result.status === "limit" || result.gap <= asked, `the gap is ${result.gap}`);
    });
    const byEpsilon = wasm(file, { ...DISCOUNTED, epsilon: 0.1 });
    return { ...byGap, ...(await bench.compare(name, { byEpsilon }, sound, { once: true })) };
  });
  printTable("Blocks for a requested gap", "`solve` in wasm, at discount 0.9, over all states.", rows, {
    States: (row) => count(Number(row.states)),
    "Minimal model": (row) => count(row.minimalBlocks),
    "Blocks at ε = 0.1": ({ byEpsilon }) => count(byEpsilon.result.blocks),
    "Its gap": ({ byEpsilon }) => figure(byEpsilon.result.gap),
    "`gap`": (row) => row.asked,
    Reached: ({ wasm }) => figure(wasm.result.gap),
    Blocks: ({ wasm }) => count(wasm.result.blocks),
    Target: ({ wasm, most }) => `${most} ${verdict(wasm.result.status === "done" && wasm.result.blocks <= most)}`,
    Time: (row) => timeOf(row.wasm),
    Peak: ({ wasm }) => megabytes(wasm.memory),
  });
}

/** The least or greatest (by `pick`) that a reward can be, taking each term of a sum by itself. */
function extreme(pick, reward = 0) {
  if (typeof reward === "number") return reward;
  const branches = reward.sum ?? [...Object.values(reward.cases ?? {}), reward.then, reward.else];
  const each = branches.filter((branch) => branch !== undefined).map((branch) => extreme(pick, branch));
  return reward.sum ? each.reduce((a, b) => a + b, 0) : pick(...each);
}

/** The bounds that the range of the rewards alone proves. */
function trivialBounds({ reward, actions }) {
  const forever = (pick) => extreme(pick, reward) + pick(...actions.map((action) => extreme(pick, action.reward)));
  return { lower: forever(Math.min) / (1 - DISCOUNTED.discount), upper: forever(Math.max) / (1 - DISCOUNTED.discount) };
}

export async function anytime(bench) {
  if (!havePublicModels("anytime") || !bench.sides.includes("wasm")) return;
  const cases = ["traffic 1", "crossing_traffic 10"].flatMap((model) =>
    [10, 60].map((seconds) => ({ name: `${model} after ${seconds} s`, model, timeoutMs: 1000 * seconds })),
  );
  const rows = await bench.each(cases, async ({ name, model, timeoutMs }) => {
    const { file } = publicModel(model);
    const trivial = trivialBounds(await parse(await readFile(file)));
    const side = wasm(file, { ...DISCOUNTED, gap: 0.01, timeoutMs, maxMemoryMB: MEMORY_MB });
    // Nobody knows these values, so all that can be checked is that the bounds could hold.
    const check = ({ lower, upper }) => {
      const possible = (low, block) => Math.max(low, trivial.lower) <= Math.min(upper[block], trivial.upper) + 1e-8;
      ensure([...lower, ...upper].every(Number.isFinite) && lower.every(possible), "the bounds cannot hold");
    };
    return { trivial, ...(await bench.compare(name, { wasm: side }, check, { once: true })) };
  });
  const range = ({ lower, upper }) => `${figure(lower)} to ${figure(upper)}`;
  const method = `One run in wasm with \`gap: 0.01\` and \`timeoutMs\`, at discount 0.9, over all states. The trivial bounds come from the
range of the rewards. The time may pass the timeout by a quarter, and memory must stay within ${count(MEMORY_MB)} MB.`;
  printTable("Models too hard to finish", method, rows, {
    "Trivial bounds": (row) => range(row.trivial),
    "Initial state": ({ wasm }) => range(wasm.result.initial),
    "Largest gap": ({ wasm }) => figure(wasm.result.gap),
    Blocks: ({ wasm }) => count(wasm.result.blocks),
    "Ended by": ({ wasm }) => wasm.result.stats.limit ?? "the gap",
    Time: ({ wasm }) => time(wasm.total),
    Overshoot: ({ wasm, timeoutMs }) => {
      const share = Math.max(0, wasm.total / timeoutMs - 1);
      return `${(100 * share).toFixed(1)}% ${verdict(share <= 0.25)}`;
    },
    Peak: ({ wasm }) => `${megabytes(wasm.memory)} ${verdict(wasm.memory <= MEMORY_MB * 2 ** 20)}`,
  });
}
