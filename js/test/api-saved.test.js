/** Saved results: those of version 1 open for good, and damaged ones are refused. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { describe, evaluate, lookup, reduce, solve } from "../../dist/index.js";
import { assertEncloses, assertSolved, cistern, ferry } from "./support/models.js";

/** The first release wrote these from `cistern` and `ferry`. They are never written again. */
const text = (name) => readFileSync(new URL(`fixtures/v1/${name}.json`, import.meta.url), "utf8");
const saved = (name) => JSON.parse(text(name));

const full = { ...cistern.initial, level: "full" };

test("a reduction of version 1 opens", async () => {
  const { lower: value } = lookup(await solve(cistern), full);
  for (const input of [text("reduction"), saved("reduction")])
    assertEncloses(lookup(await solve(input), full), value, 1e-6);
  const { block } = lookup(saved("reduction"), full);
  assert.match((await describe(saved("reduction"), block)).text, /level = full/);
});

test("solutions of version 1 open", async () => {
  const found = lookup(saved("solution"), full);
  assert.equal(found.action, "draw");
  assertEncloses(found, lookup(await evaluate(cistern, text("solution")), full).lower, 1e-6);

  assertSolved(lookup(saved("horizon"), full, 1), 3);
  assertSolved((await evaluate(cistern, saved("horizon"), { horizon: 4 })).initial, saved("horizon").initial.lower);

  assertSolved(lookup(saved("explicit"), "there"), 2);
  assert.equal(lookup(saved("explicit"), "sunk"), null);
  assert.equal((await evaluate(ferry, text("explicit"), { reachable: true })).initial.action, "cross");
});

/** Passes a damaged copy to `use`, as an object and as text. */
async function assertRefused(name, damage, message, use) {
  const result = saved(name);
  damage(result);
  for (const input of [result, JSON.stringify(result)])
    await assert.rejects(use(input), { code: "invalid_model", message });
}

test("a damaged reduction is refused", async () => {
  const cases = [
    [(r) => Object.assign(r, { version: 2 }), /version 1, not 2/],
    [(r) => Object.assign(r, { status: "fine" }), /status/],
    [(r) => Object.assign(r, { states: "1e3" }), /decimal/],
    [(r) => Object.assign(r, { blocks: r.blocks + 1 }), /holds no state/],
    [(r) => Object.assign(r, { blocks: 2e9 }), /holds no state/],
    [(r) => Object.assign(r, { blocks: 1 }), /refers to block/],
    [(r) => Object.assign(r, { partition: null }), /expected an object/],
    [(r) => Object.assign(r, { bmdp: ferry }), /3 states for \d+ blocks/],
    [(r) => Object.assign(r, { bmdp: cistern }), /must be an explicit model/],
    [(r) => delete r.bmdp, /no bmdp/],
    [(r) => r.bmdp.transitions.splice(0, 1), /in the result's bmdp: state "0"/],
    [(r) => r.partition.nodes.pop(), /cut off/],
    [(r) => r.partition.nodes.splice(1, 1, -2), /no earlier node/],
    [(r) => r.partition.nodes.splice(0, 1, 9), /tests variable 9/],
    [(r) => r.partition.nodes.splice(1, 1, 0.5), /whole number/],
    [(r) => r.partition.order.reverse(), /out of order/],
    [(r) => r.partition.order.fill(0), /every variable once/],
    [(r) => r.partition.variables.splice(1, 1, "rain"), /rain/],
    [(r) => Object.assign(r.partition, { root: 0 }), /nothing refers to/],
    [(r) => Object.assign(r.partition, { root: -(2 ** 31) }), /no earlier node/],
  ];
  for (const [damage, message] of cases) await assertRefused("reduction", damage, message, (input) => solve(input));
  await assert.rejects(solve(saved("solution")), { code: "invalid_model", message: /this is a solution/ });
  await assert.rejects(reduce(saved("reduction")), { code: "invalid_model", message: /a result, not a model/ });
});

test("a damaged solution is refused", async () => {
  const cases = [
    [(s) => s.lower.pop(), /lower has \d+ entries/],
    [(s) => s.upper.fill(-99), /above its upper bound/],
    [(s) => s.policy.fill("drew"), /unknown action "drew"/],
    [(s) => s.policy.pop(), /policy has \d+ entries/],
    [(s) => s.steps.reverse(), /must ascend/],
    [(s) => s.steps.pop(), /must end at 3/],
    [(s) => s.steps[1].policy.fill(2), /indexes from 0 to 1/],
    [(s) => delete s.steps[1].policy, /"policy" is missing/],
  ];
  for (const [damage, message] of cases) {
    await assertRefused("horizon", damage, message, (input) => evaluate(cistern, input, { horizon: 4 }));
  }
  await assertRefused(
    "explicit",
    (s) => s.partition.blockOf.pop(),
    /2 entries for 3 states/,
    (input) => describe(input, 0),
  );
});

test("describe tells a model from a damaged result", async () => {
  await assert.rejects(describe(cistern, 0), { code: "invalid_model", message: /needs the result of/ });
});

/** Yields once for each value inside `holder` and each replacement, with that value replaced. */
function* damaged(holder) {
  for (const [key, value] of Object.entries(holder)) {
    for (holder[key] of [null, -2, -7, 1e9, "x", [], {}]) yield;
    holder[key] = value;
    if (typeof value === "object" && value !== null) yield* damaged(value);
  }
}

test("no damage to one value crashes the engine or hangs a lookup", async () => {
  const uses = {
    reduction: [(r) => solve(r), (r) => describe(r, 0), (r) => lookup(r, full)],
    horizon: [(s) => evaluate(cistern, s, { horizon: 4 }), (s) => lookup(s, full, 2)],
    explicit: [(s) => evaluate(ferry, s, { reachable: true }), (s) => describe(s, 0), (s) => lookup(s, "here")],
  };
  for (const [name, calls] of Object.entries(uses)) {
    const { trace: _trace, ...result } = saved(name);
    let refusals = 0;
    for (const _ of damaged(result)) {
      for (const call of calls) {
        try {
          await call(result);
        } catch (error) {
          assert.match(
            String(error.code),
            /^(invalid_model|invalid_option|too_large)$/,
            `${error} in ${JSON.stringify(result)}`,
          );
          refusals++;
        }
      }
    }
    assert.ok(refusals > 100, name);
  }
});
