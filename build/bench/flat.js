/** The baseline for exact models: list every state's rows in typed arrays, and run value iteration. */

/** A sparse matrix with a row for each state and action, in that order. */
class Rows {
  to = new Int32Array(1 << 16);
  p = new Float64Array(1 << 16);
  size = 0;

  constructor({ discount, horizon }, states, actions) {
    Object.assign(this, { discount, horizon, states, actions });
    this.first = new Int32Array(states * actions + 1);
    this.reward = new Float64Array(states * actions);
    this.final = new Float64Array(states);
  }

  reserve(more) {
    if (this.size + more <= this.to.length) return;
    const { to, p } = this;
    this.to = new Int32Array(2 * (this.size + more));
    this.p = new Float64Array(this.to.length);
    this.to.set(to);
    this.p.set(p);
  }

  /** Multiplies the last row, which begins at `start`, by one variable's distribution. */
  branch(start, { offsets, chances }) {
    const width = this.size - start;
    this.reserve(width * (offsets.length - 1));
    const { to, p } = this;
    for (let k = offsets.length - 1; k >= 0; k--) {
      for (let i = start, j = start + k * width; i < start + width; i++, j++) {
        to[j] = to[i] + offsets[k];
        p[j] = p[i] * chances[k];
      }
    }
    this.size = start + width * offsets.length;
  }
}

/**
 * Takes an explicit model whose transitions are in order and refer by index, or a factored one with
 * named values and no arcs within the second slice, as `parse` gives the competition's files.
 */
export function flatten(model) {
  return model.variables ? flattenFactored(model) : flattenExplicit(model);
}

function flattenExplicit(model) {
  const rows = new Rows(model, model.states, model.actions);
  rows.reserve(model.transitions.length);
  for (const [state, action, to, p] of model.transitions) {
    rows.to[rows.size] = to;
    rows.p[rows.size++] = p;
    rows.first[state * model.actions + action + 1] = rows.size;
  }
  for (const [state, action, reward] of model.rewards) rows.reward[state * model.actions + action] += reward;
  return rows;
}

/** The number of a state, given as a value's name for each variable. The first variable counts fastest. */
export function stateNumber(variables, state) {
  return variables.reduceRight((sum, { name, values }) => sum * values.length + values.indexOf(state[name]), 0);
}

/** Resolves the names in a tree. */
function compile(tree, variables, leaf) {
  if (tree.switch === undefined) return { test: -1, kids: null, leaf: leaf(tree) };
  const test = variables.findIndex(({ name }) => name === tree.switch);
  const kids = variables[test].values.map((value) => compile(tree.cases[value] ?? tree.else, variables, leaf));
  return { test, kids, leaf: null };
}

function follow(node, state) {
  while (node.test >= 0) node = node.kids[state[node.test]];
  return node.leaf;
}

function sum(trees, state) {
  let total = 0;
  for (let i = 0; i < trees.length; i++) total += follow(trees[i], state);
  return total;
}

function flattenFactored(model) {
  const { variables } = model;
  const strides = [1];
  for (const { values } of variables) strides.push(strides.at(-1) * values.length);
  const terms = (reward) =>
    reward === undefined ? [] : (reward.sum?.flatMap(terms) ?? [compile(reward, variables, Number)]);
  const effect = (action, { name, values }, v) => {
    const keep = { switch: name, cases: Object.fromEntries(values.map((value) => [value, value])) };
    return compile(action.next?.[name] ?? model.next?.[name] ?? keep, variables, (leaf) => {
      const outcomes = Object.entries(leaf.p ?? { [leaf]: 1 }).filter(([, p]) => p > 0);
      const offsets = outcomes.map(([value]) => values.indexOf(value) * strides[v]);
      return { offsets, chances: outcomes.map(([, p]) => p) };
    });
  };
  const [shared, final] = [terms(model.reward), terms(model.finalReward)];
  const actions = model.actions.map((action) => ({
    own: terms(action.reward),
    effects: variables.map((variable, v) => effect(action, variable, v)),
  }));

  const rows = new Rows(model, strides.at(-1), actions.length);
  const state = new Int32Array(variables.length);
  for (let s = 0, row = 0; s < rows.states; s++) {
    rows.final[s] = sum(final, state);
    const reward = sum(shared, state);
    for (const { own, effects } of actions) {
      rows.reward[row] = reward + sum(own, state);
      appendRow(rows, effects, state);
      rows.first[++row] = rows.size;
    }
    for (let v = 0; v < state.length && ++state[v] === variables[v].values.length; v++) state[v] = 0;
  }
  return rows;
}

function appendRow(rows, effects, state) {
  rows.reserve(1);
  const start = rows.size++;
  rows.to[start] = 0;
  rows.p[start] = 1;
  let certain = 0;
  for (let v = 0; v < effects.length; v++) {
    const outcomes = follow(effects[v], state);
    if (outcomes.offsets.length === 1) certain += outcomes.offsets[0];
    else rows.branch(start, outcomes);
  }
  for (let i = start; i < rows.size; i++) rows.to[i] += certain;
}

/** Returns the largest change. */
function sweep({ states, actions, discount, first, to, p, reward }, values, next, policy) {
  let change = 0;
  for (let s = 0, row = 0; s < states; s++) {
    let best = -Infinity;
    for (let action = 0; action < actions; action++, row++) {
      let expected = 0;
      for (let i = first[row], end = first[row + 1]; i < end; i++) expected += p[i] * values[to[i]];
      const q = reward[row] + discount * expected;
      if (q > best) {
        best = q;
        policy[s] = action;
      }
    }
    next[s] = best;
    change = Math.max(change, Math.abs(best - values[s]));
  }
  return change;
}

/** Sweeps to the horizon, or until the change proves that the values are within `tolerance`. */
export function valueIteration(rows, tolerance = 1e-6) {
  const { states, discount, horizon } = rows;
  let values = rows.final.slice();
  let next = new Float64Array(states);
  const policy = new Int32Array(states);
  for (let done = 0; done !== horizon; done++) {
    const change = sweep(rows, values, next, policy);
    [values, next] = [next, values];
    if (horizon === undefined && change * discount <= tolerance * (1 - discount)) break;
  }
  return { values, policy };
}
