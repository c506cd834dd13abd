/** The two JSON forms of a model, and policies. docs/ describes each field. */

/** A bare name is a boolean variable. */
export type Variable = string | { name: string; values: string[] };

/** In `next`, a test of `x'` reads the next value of x. */
export type Tree<Leaf> =
  | Leaf
  | { if: string; then: Tree<Leaf>; else: Tree<Leaf> }
  | { switch: string; cases: { [value: string]: Tree<Leaf> }; else?: Tree<Leaf> };

/** For a boolean, its probability of being true. Otherwise a value, or a distribution. */
export type Outcome = number | boolean | string | { p: Record<string, number> };

export type Reward =
  | number
  | { if: string; then: Reward; else: Reward }
  | { switch: string; cases: { [value: string]: Reward }; else?: Reward }
  | { sum: Reward[] };

export interface Action {
  name: string;
  /** Overrides the model's `next`, variable by variable. */
  next?: Record<string, Tree<Outcome>>;
  reward?: Reward;
}

interface Header {
  $schema?: string;
  version?: 1;
  name?: string;
  description?: string;
  /** Where it is absent, the option `discount` must give it. */
  discount?: number;
  horizon?: number;
}

export interface FactoredModel extends Header {
  variables: Variable[];
  next?: Record<string, Tree<Outcome>>;
  reward?: Reward;
  finalReward?: Reward;
  actions: Action[];
  initial?: Record<string, string | boolean>;
}

/** A name, or an index from 0. */
export type Ref = string | number;

export interface ExplicitModel extends Header {
  states: string[] | number;
  actions: string[] | number;
  transitions: (
    | [from: Ref, action: Ref, to: Ref, p: number]
    | [from: Ref, action: Ref, to: Ref, low: number, high: number]
  )[];
  /** The action null means every action. Rows that apply add up. */
  rewards?: (
    | [state: Ref, action: Ref | null, reward: number]
    | [state: Ref, action: Ref | null, low: number, high: number]
  )[];
  finalReward?: ([state: Ref, reward: number] | [state: Ref, low: number, high: number])[];
  initial?: Ref;
}

export type Model = FactoredModel | ExplicitModel;

/** A plain object, text or bytes, in any format that the engine reads. */
export type ModelInput = Model | string | ArrayBuffer | ArrayBufferView | object;

/** A tree with actions as leaves, an array by state or a solution; or the JSON of one. */
export type PolicyInput = Tree<string> | Ref[] | ArrayBuffer | ArrayBufferView | object;

/** A value for each variable, or the name or index of an explicit model's state. */
export type State = Record<string, string | boolean | number> | Ref;
