import assert from "node:assert/strict";
import { test } from "node:test";
import { describe, lookup, solve } from "../../dist/index.js";
import { assertEncloses, ferry, machine, machineValue } from "./support/models.js";
import {
  assertAccessible,
  awkward,
  cells,
  described,
  element,
  example,
  MODULE,
  openView,
  readBounds,
  setUp,
  solved,
  solvedAfter,
  VIEWS,
} from "./widget-support.js";

const { show } = await setUp();
const robot = example("delivery-robot.json");
const figure2 = example("figure-2.json");

test("the views of a factored model", async (t) => {
  const { page, problems } = await show(t, MODULE + element(figure2, 'epsilon="0.05"'));
  const { id: _, ...solution } = await solved(page);
  assert.deepEqual(solution, await solve(figure2, { epsilon: 0.05 }));
  const formulas = await describe(solution, [0, 1]);

  await t.test("bounds: a row for each block, rounded outwards, with its action and its exact values", async () => {
    await openView(page, "Bounds");
    const rows = await cells(page, ".ranges");
    assert.equal(rows.length, 2);
    for (const [label, action, , value] of rows) {
      const block = Number(label[1]);
      assert.deepEqual([label.slice(2), action], [formulas[block].text, solution.policy[block]]);
      assertEncloses(readBounds(value), solution.lower[block]);
      assertEncloses(readBounds(value), solution.upper[block]);
    }
    const plots = await page
      .locator("tbody .plot")
      .evaluateAll((all) =>
        all.map((plot) =>
          [".end", ".mark"].map((kind) =>
            [...plot.querySelectorAll(kind)].map((shape) =>
              Number.parseFloat(shape.getAttribute("x1") ?? shape.getAttribute("cx")),
            ),
          ),
        ),
      );
    assert.deepEqual(
      plots.map(([, marks]) => marks.length),
      [1, 2],
      "Q matters only where P is false",
    );
    for (const [[lower, upper], marks] of plots) for (const mark of marks) assertEncloses({ lower, upper }, mark);
  });

  await t.test("model: the arcs into a variable, and its tree under each action", async () => {
    await openView(page, "Model");
    assert.deepEqual(await page.locator(".tree .leaf").allTextContents(), ["0.85", "0.24", "0.2"]);
    await page.getByLabel("Action").selectOption("push");
    assert.deepEqual(await page.locator(".tree .leaf").allTextContents(), ["0.9", "0.76", "0.72"]);
    for (const [name, parents] of Object.entries({ "P′": 2, "Q′": 0, "S′": 2, reward: 1 })) {
      await page.getByRole("button", { name, exact: true }).click();
      assert.equal(await page.locator(".arc.strong").count(), parents, name);
    }
  });

  await t.test("partition: formulas with sizes, each state in its block, and the intervals", async () => {
    await openView(page, "Partition");
    assert.deepEqual(
      await cells(page, ".listing"),
      formulas.map(({ text }, block) => [`B${block}${text}`, "4"]),
    );
    const states = await page
      .locator(".state-map td")
      .evaluateAll((all) => all.map((cell) => [cell.title, cell.textContent]));
    assert.equal(new Set(states.map(([title]) => title)).size, 8);
    for (const [title, number] of states) {
      const state = Object.fromEntries(
        title
          .split(": ")[1]
          .split(", ")
          .map((pair) => pair.split(" = ")),
      );
      assert.equal(lookup(solution, state).block, Number(number));
    }
    assert.deepEqual((await page.locator(".graph .tag").allTextContents()).sort(), ["0.15", "[0.2, 0.24]"]);
  });

  await t.test("trade-off: both methods at each ε, and a click applies one", async () => {
    await openView(page, "Trade-off");
    const rows = (await cells(page, ".listing")).map((row) => row.map(Number));
    assert.deepEqual(
      rows.map(([, blocks]) => blocks),
      [3, 3, 3, 3, 2, 2, 2, 2],
    );
    for (const [, , gap, , gapReached] of rows) assert.ok(gapReached <= gap);
    for (const series of ["byEpsilon", "byGap"])
      assert.equal(await page.locator(`.chart .${series} .point`).count(), 16);
    const { blocks } = await solvedAfter(page, () =>
      page.getByRole("button", { name: "Use ε = 0", exact: true }).click(),
    );
    assert.equal(blocks, 3);
  });

  await t.test("steps: a sentence for each split, then bounds that close in", async () => {
    await openView(page, "Step by step");
    const story = page.locator(".story");
    assert.match(await story.textContent(), /one block holds all 8 states/);
    await page.getByRole("button", { name: "Forward" }).click();
    assert.match(await story.textContent(), /Split 1 of 2.*C0 splits into 2 pieces.*different rewards/);
    assert.equal(new Set(await page.locator(".state-map td").allTextContents()).size, 2);
    await page.getByRole("button", { name: "Forward" }).click();
    assert.match(await story.textContent(), /the chance that “\w+” leads to C\d \(¬?P\)/);
    assert.equal(await page.locator(".state-map .picked").count(), 4);

    const scrubber = page.getByLabel("Step", { exact: true });
    const last = Number(await scrubber.getAttribute("max"));
    const widths = [];
    for (const frame of [3, 4, last]) {
      await scrubber.fill(String(frame));
      const { lower, upper } = readBounds((await cells(page, ".ranges"))[0].at(-1));
      widths.push(upper - lower);
    }
    assert.ok(widths[0] > widths[1] && widths[1] > widths[2] && widths[2] === 0, String(widths));
    await scrubber.fill(String(last - 2));
    await page.getByRole("button", { name: "Play" }).click();
    await page.getByText("The run ends").waitFor();
    await page.getByRole("button", { name: "Play" }).click();
    await page.getByRole("button", { name: "Pause" }).click();
    assert.ok(Number(await scrubber.inputValue()) < last);
  });
  assert.deepEqual(problems, []);
});

test("ask and try looks a state up, and bounds a changed policy", async (t) => {
  const { page } = await show(t, MODULE + element(machine, 'view="ask"'));
  const answer = () => page.locator(".answer dd").allTextContents();
  await page.locator(".answer").waitFor();
  assert.equal(await page.getByRole("tab").count(), 0, "a view that is named stands alone");
  assert.deepEqual((await answer()).slice(0, 2), [machineValue.toFixed(6), "run"]);
  await page.getByLabel("Action in").selectOption("mend");
  await page.getByText("worse than the best").waitFor();
  // Mending a working machine for ever earns 0.5 a step.
  assert.equal((await cells(page, ".ranges"))[1].at(-1), "5");
  await page.getByRole("button", { name: "Undo 1 change" }).click();
  assert.equal(await page.locator(".ranges").count(), 0);
  await page.getByLabel("working").first().selectOption("false");
  assert.deepEqual((await answer()).slice(0, 2), [(0.9 * machineValue - 0.5).toFixed(6), "mend"]);
});

test("with a horizon, a changed action holds at every step", async (t) => {
  const { page } = await show(t, MODULE + element({ ...machine, discount: 1, horizon: 4 }, 'view="ask"'));
  await page.getByLabel("Action in").selectOption("mend");
  await page.locator(".ranges").waitFor();
  assert.equal((await cells(page, ".ranges"))[1].at(-1), "2");
  await page.getByLabel("Steps left").fill("1");
  assert.deepEqual(
    (await cells(page, ".ranges")).map((row) => row.at(-1)),
    ["1", "0.5"],
  );
});

test("a model with intervals has no method to choose, and offers only the actions of a state", async (t) => {
  const { page, problems } = await show(t, MODULE + element(ferry, 'gap="0.001" view="model" tabs'));
  assert.deepEqual((await solved(page)).warnings, []);
  assert.equal(await page.getByRole("radio").count(), 0);
  await page.getByLabel("Action").selectOption("cross");
  assert.deepEqual(await page.locator(".graph .tag").allTextContents(), ["[0.5, 1]"]);
  for (const view of ["Partition", "Step by step", "Ask and try"]) await openView(page, view);
  await page.getByLabel("State").first().selectOption("there");
  assert.deepEqual(await page.getByLabel("Action in").locator("option").allTextContents(), ["stay"]);
  assert.deepEqual(problems, []);
});

test("names stay text in every view", async (t) => {
  const { page, problems } = await show(t, MODULE + element(awkward, 'epsilon="0.05"'));
  await solved(page);
  assert.equal(await page.locator(".title").textContent(), awkward.name);
  for (const view of VIEWS) {
    await openView(page, view);
    assert.equal(await page.locator("img").count(), 0, view);
  }
  assert.equal(await page.locator(".answer dd").nth(1).textContent(), awkward.actions[0].name);
  assert.deepEqual(problems, []);
});

for (const [width, colorScheme] of [
  [360, "light"],
  [1000, "dark"],
]) {
  test(`every view is accessible at ${width} px in ${colorScheme}`, async (t) => {
    const { page } = await show(t, MODULE + element(robot, 'epsilon="0.1"'), {
      viewport: { width, height: 900 },
      colorScheme,
    });
    await solved(page);
    for (const view of VIEWS) {
      await openView(page, view);
      if (view === "Step by step") await page.getByLabel("Step", { exact: true }).fill("3");
      await described(page);
      await assertAccessible(page, view);
    }
  });
}
