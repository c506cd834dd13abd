/** Names and numbers that strain the explorer's layout. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, described, element, MODULE, openView, setUp, solved } from "./widget-support.js";

const { show } = await setUp();

async function open(t, model, width, attributes = "") {
  const { page } = await show(t, MODULE + element(model, attributes), { viewport: { width, height: 900 } });
  await solved(page);
  await described(page);
  return page;
}

/** A model whose every state is a block. */
const distinct = (variables, action = "wait") => ({
  discount: 0.5,
  variables,
  reward: { sum: variables.map((name, i) => ({ if: name, then: 2 ** i, else: 0 })) },
  actions: [{ name: action }],
});

const widthOf = async (page, selector) => (await page.locator(selector).first().boundingBox()).width;

for (const width of [360, 860]) {
  test(`long names leave room for the formulas, and stay distinct, at ${width} px`, async (t) => {
    const long = "a_name_that_a_program_made_up_from_many_parts_of_the_domain_";
    const page = await open(t, distinct([`${long}x1`, `${long}x2`], `${long}wait`), width);
    await assertAccessible(page, "the bounds");
    assert.ok((await widthOf(page, ".formula")) > 100);
    await openView(page, "Model");
    const labels = await page.locator(".network :is(.node, button)").allTextContents();
    assert.equal(new Set(labels).size, 5, labels.join());
  });
}

test("a formula with right-to-left names keeps its order", async (t) => {
  const page = await open(t, distinct(["גשם", "רוח"]), 860);
  const places = await page
    .locator(".formula")
    .last()
    .evaluate(({ firstChild: text }) =>
      [...text.data.matchAll(/[¬∧גר]/g)].map(({ index }) => {
        const range = new Range();
        range.setStart(text, index);
        range.setEnd(text, index + 1);
        return range.getBoundingClientRect().left;
      }),
    );
  assert.equal(places.length, 5, "¬גשם ∧ ¬רוח");
  assert.deepEqual(
    places,
    places.toSorted((a, b) => a - b),
  );
});

test("huge values have distinct ticks, and leave room for the block", async (t) => {
  const model = { discount: 0.9, states: 1, actions: 1, transitions: [[0, 0, 0, 1]], rewards: [[0, 0, 1e12]] };
  const page = await open(t, model, 360, 'view="steps"');
  await page.locator(".formula", { hasText: "every state" }).waitFor();
  const ticks = await page.locator(".ranges .tick").allTextContents();
  assert.ok(ticks.length > 0 && new Set(ticks).size === ticks.length, ticks.join());
  assert.ok((await widthOf(page, ".formula")) > 30);
});

test("a tall graph is shown whole, and a horizon of 1 is one step", async (t) => {
  const transitions = Array.from({ length: 14 }, (_, state) => [state, 0, Math.min(13, state + 1), 1]);
  const model = { discount: 1, horizon: 1, states: 14, actions: 1, transitions, initial: 0 };
  const page = await open(t, model, 360);
  assert.equal(await page.locator(".summary dt").last().textContent(), "Value at the start, 1 step");
  await openView(page, "Model");
  assert.ok(await page.locator(".scroller").evaluate((box) => box.scrollHeight <= box.clientHeight + 1));
});

test("the labels of the axis do not run into one another", async (t) => {
  const model = { ...distinct(["on"]), reward: { if: "on", then: -69, else: 0 } };
  const page = await open(t, model, 800);
  const boxes = await page
    .locator(".ranges .tick")
    .evaluateAll((ticks) => ticks.map((tick) => tick.getBoundingClientRect().toJSON()));
  assert.ok(boxes.length >= 2);
  for (const [i, box] of boxes.slice(1).entries()) assert.ok(box.left > boxes[i].right + 2);
});
