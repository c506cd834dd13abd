/** The baseline for interval models: interval value iteration as the paper states it, for the lower bound. */

/** Gives each state's choices, from an explicit model that refers to states and actions by index. */
export function readRows({ discount, states, transitions, rewards }) {
  const choices = Array.from({ length: states }, () => []);
  for (const [state, action, to, low, high = low] of transitions) {
    choices[state][action] ??= { reward: 0, spare: 1, successors: [] };
    choices[state][action].successors.push({ to, low, high });
    choices[state][action].spare -= low;
  }
  for (const [state, action, reward] of rewards) choices[state][action].reward += reward;
  return { discount, choices };
}

/** Gives each successor its lower bound, and then the spare mass to the first that have room. */
export function expectation(spare, ordered, values) {
  let sum = 0;
  for (let i = 0; i < ordered.length; i++) {
    const { to, low, high } = ordered[i];
    const extra = Math.min(spare, high - low);
    spare -= extra;
    sum += (low + extra) * values[to];
  }
  return sum;
}

/** Sweeps until the change proves that the values are within `tolerance` of the lower bound. */
export function intervalValueIteration({ discount, choices }, tolerance = 1e-6) {
  let values = new Float64Array(choices.length);
  let next = new Float64Array(choices.length);
  const policy = new Int32Array(choices.length);
  const worstFirst = (a, b) => values[a.to] - values[b.to];
  for (let change = Infinity; change * discount > tolerance * (1 - discount); [values, next] = [next, values]) {
    change = 0;
    for (let state = 0; state < choices.length; state++) {
      let best = -Infinity;
      for (let action = 0; action < choices[state].length; action++) {
        const { reward, spare, successors } = choices[state][action];
        const q = reward + discount * expectation(spare, successors.slice().sort(worstFirst), values);
        if (q > best) {
          best = q;
          policy[state] = action;
        }
      }
      next[state] = best;
      change = Math.max(change, Math.abs(best - values[state]));
    }
  }
  return { values, policy };
}
