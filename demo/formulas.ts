/** The formula of every block, for the CSV. */

import type { FactoredPartition, Formula, Solution } from "../js/src/results.js";
import { engine } from "../js/src/widget/engine.js";
import { domainOf } from "../js/src/widget/structure.js";

const BATCH = 64;
const LEFT_OUT = -1;

/** The part of a diagram that leads to `size` blocks from `first` on. They are numbered from 0. */
function narrowed(partition: FactoredPartition, first: number, size: number): FactoredPartition {
  const arities = partition.variables.map((variable) => domainOf(variable).values.length);
  const old = partition.nodes;
  const moved = new Int32Array(old.length).fill(LEFT_OUT);
  const follow = (reference: number) => {
    if (reference < LEFT_OUT) return moved[-2 - reference] as number;
    return reference >= first && reference < first + size ? reference - first : LEFT_OUT;
  };
  const nodes: number[] = [];
  for (let at = 0; at < old.length; ) {
    const variable = old[at] as number;
    const end = at + 1 + (arities[variable] as number);
    const branches = old.slice(at + 1, end).map(follow);
    if (branches.some((branch) => branch !== LEFT_OUT)) {
      moved[at] = -2 - nodes.length;
      nodes.push(variable, ...branches);
    }
    at = end;
  }
  return { ...partition, nodes, root: follow(partition.root) };
}

/**
 * Asks in batches, so that the explorer's own calls get their turn. The engine reads the whole diagram for each block,
 * so a batch is sent only its own part.
 */
export async function describeAll(solution: Solution, signal: AbortSignal, onProgress: (done: number) => void) {
  const { blocks, partition } = solution;
  const formulas: Formula[] = [];
  for (let first = 0; first < blocks; first += BATCH) {
    onProgress(first);
    const size = Math.min(BATCH, blocks - first);
    const listed = "blockOf" in partition;
    const part = listed ? solution : { ...solution, blocks: size, partition: narrowed(partition, first, size) };
    const asked = Array.from({ length: size }, (_, i) => (listed ? first + i : i));
    formulas.push(...(await engine().describe(part, asked, { signal })));
  }
  return formulas;
}
