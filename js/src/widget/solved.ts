/** A solution together with what it was asked of, and the side computations that views share. */

import { useMemo } from "preact/hooks";
import { lookup } from "../lookup.js";
import type { Formula, Solution } from "../results.js";
import { ASIDE, engine } from "./engine.js";
import { isExact } from "./format.js";
import type { Loaded } from "./load.js";
import type { Settings } from "./settings.js";
import { representatives } from "./structure.js";
import { useTask } from "./task.js";

export interface Solved extends Loaded {
  options: Omit<Settings, "view">;
  solution: Solution;
}

export interface ViewProps {
  solved: Solved;
  /** The room across the view, in pixels. */
  width: number;
  change(settings: Settings): void;
}

/** The blocks from the highest value to the lowest. */
export function useRanking({ lower, upper }: Solution): number[] {
  return useMemo(() => {
    const middles = lower.map((low, block) => low + (upper[block] as number));
    return lower.map((_, block) => block).sort((a, b) => (middles[b] as number) - (middles[a] as number));
  }, [lower, upper]);
}

/** Describes the blocks on show, in one call. They are missing from the map until it returns. */
export function useFormulas(solution: Solution, blocks: number[]): Map<number, Formula> {
  const { state, value } = useTask(
    async ({ signal }) => {
      const formulas = await engine().describe(solution, blocks, { signal });
      return new Map(formulas.map((formula, i) => [blocks[i] as number, formula]));
    },
    [solution, blocks.join()],
  );
  return (state === "done" && value) || new Map();
}

const MOST_LOOKUPS = 4096;

/** The optimal values that occur in each block, where the bounds are apart and an exact solution is cheap. */
export function useExactValues(solved: Solved): Map<number, number[]> | undefined {
  const { input, intervals, options, solution } = solved;
  const { discount } = options;
  const wanted = !intervals && !isExact(0, solution.gap);
  const task = useTask(wanted ? ({ signal }) => engine().solve(input, { ...ASIDE, discount, signal }) : undefined, [
    input,
    discount,
  ]);
  const exact = task.state === "done" && task.value?.status === "done" ? task.value : undefined;
  return useMemo(() => {
    const states = exact && representatives(solution.partition, exact.partition, MOST_LOOKUPS);
    if (!states) return undefined;
    const values = new Map<number, number[]>();
    for (const state of states) {
      const [coarse, fine] = [lookup(solution, state), lookup(exact, state)];
      if (!coarse || !fine) continue;
      if (!values.has(coarse.block)) values.set(coarse.block, []);
      values.get(coarse.block)?.push((fine.lower + fine.upper) / 2);
    }
    return values;
  }, [solution, exact]);
}
