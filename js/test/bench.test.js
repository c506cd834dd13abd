/** The benchmarks' baselines and checks. Nothing here is timed. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { checkSolution, explicitCheck } from "../../build/bench/check.js";
import { flatten, stateNumber, valueIteration } from "../../build/bench/flat.js";
import { gridModel, randomModel } from "../../build/bench/models.js";
import { intervalValueIteration, readRows } from "../../build/bench/textbook.js";
import { lookup, solve } from "../../dist/index.js";
import { assertSolved, machine, machineValue } from "./support/models.js";

test("the baselines, the engine and the reference agree", async () => {
  const textbook = (model) => intervalValueIteration(readRows(model));
  for (const [model, baseline] of [
    [randomModel(40, 3, 5), textbook],
    [gridModel(3, 0.2), textbook],
    [gridModel(4, 0), (model) => valueIteration(flatten(model))],
  ]) {
    const check = explicitCheck(model);
    assert.ok(check(baseline(model)) <= 1.1e-6);
    assert.ok(check(await solve(model)) <= 1.1e-6);
  }
});

test("the flat baseline lists a factored model", async () => {
  const variables = [
    { name: "tide", values: ["low", "mid", "high"] },
    { name: "boat", values: ["in", "out"] },
  ];
  const afloat = { switch: "tide", cases: { low: "in" }, else: { p: { in: 0.2, out: 0.8 } } };
  const model = {
    discount: 1,
    horizon: 5,
    variables,
    next: { tide: { switch: "tide", cases: { low: "mid" }, else: { p: { low: 0.3, mid: 0.2, high: 0.5 } } } },
    reward: { sum: [1, { switch: "boat", cases: { out: 2 }, else: 0 }] },
    finalReward: { switch: "boat", cases: { out: -3 }, else: 0 },
    actions: [{ name: "stay" }, { name: "sail", reward: -0.5, next: { boat: afloat } }],
  };
  const [{ values }, solution] = [valueIteration(flatten(model)), await solve(model)];
  for (const state of variables[0].values.flatMap((tide) => variables[1].values.map((boat) => ({ tide, boat })))) {
    assertSolved(lookup(solution, state), values[stateNumber(variables, state)]);
  }
});

test("a wrong answer does not pass, even as the first that a check sees", async () => {
  const model = randomModel(40, 3, 5);
  const right = await solve(model);
  for (const [side, shift] of [
    ["lower", 1.5e-6],
    ["lower", -1e-5],
    ["upper", -1.5e-6],
    ["upper", Number.NaN],
  ]) {
    const wrong = { ...right, [side]: right[side].with(7, right[side][7] + shift) };
    assert.throws(() => explicitCheck(model)(wrong), /wrong answer/);
  }
  const [solution, state] = [await solve(machine), machine.initial];
  assert.throws(() => checkSolution(solution, [{ state, value: machineValue + 1e-5, best: ["run"] }]), /outside/);
  assert.throws(() => checkSolution(solution, [{ state, value: machineValue, best: ["mend"] }]), /best actions/);
});
