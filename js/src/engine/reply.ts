/** Turns the engine's reply into plain data. */

import { MdpError, type Mistake } from "../error.js";
import { asMdpError, failure } from "../fail.js";
import { MB } from "./engine.js";
import { type Bytes, type Column, MessageReader } from "./message.js";
import { heapRoomBytes } from "./platform.js";

/** An explicit model's rows: state s owns the rows from `firstRow[s]` to `firstRow[s + 1]`. */
interface Rows {
  firstRow: Column;
  action: Column;
  low: Column;
  high: Column;
}

/** Row r owns the entries from `firstEntry[r]` to `firstEntry[r + 1]`. */
interface Entries extends Rows {
  firstEntry: Column;
  to: Column;
}

/** `sizes` has, for each step, its `stepsLeft` and the lengths of its bounds and of its policy. */
type Steps = Record<"sizes" | "lower" | "upper" | "policy", Column>;

type Packed =
  | Column
  | ({ $: "steps" } & Steps)
  | { $: "names"; names: string[]; indexes: Column }
  | ({ $: "rewards" } & Rows)
  | ({ $: "transitions" } & Entries);

type Head = { errors: [Mistake, ...Mistake[]] } | { result: unknown };

/** Gives the result in a reply, or throws its MdpError. */
export function decodeReply(reply: Bytes): unknown {
  try {
    const message = new MessageReader(reply);
    const head = message.head() as Head;
    if ("errors" in head) throw new MdpError(head.errors[0], head.errors.slice(1));
    // A full JavaScript heap ends the process or the tab, with nothing to catch.
    if (reply.length > 4 * MB && heapNeeded(head.result, reply.length) > heapRoomBytes()) {
      const advice = "ask for less, with bmdp: false, no witnesses or a lower maxBlocks";
      throw failure("too_large", `the result does not fit in this host's JavaScript heap: ${advice}`);
    }
    return unpack(head.result, message);
  } catch (cause) {
    throw asMdpError(cause, "the result could not be read", cause instanceof RangeError ? "too_large" : "engine");
  }
}

/** A transition takes about 96 bytes as an array of its own; other data, about what it took here. */
function heapNeeded(result: unknown, replyBytes: number): number {
  const { bmdp, pessimistic, optimistic } = result as Record<string, { transitions: Entries } | undefined>;
  const rows = [bmdp, pessimistic, optimistic].reduce((sum, model) => sum + (model?.transitions.to.n ?? 0), 0);
  return 2 * replyBytes + 96 * rows;
}

/** Replaces each packed value in place. No key in the head comes from a user's model. */
function unpack(value: unknown, message: MessageReader): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) {
    return typeof value[0] === "object" ? value.map((item) => unpack(item, message)) : value;
  }
  if ("$" in value) return expand(value as Packed, message);
  const record = value as Record<string, unknown>;
  for (const key of Object.keys(record)) record[key] = unpack(record[key], message);
  return record;
}

function expand(packed: Packed, message: MessageReader): unknown {
  switch (packed.$) {
    case "u8":
      return message.json(packed);
    case "i32":
      return integers(message.numbers(packed));
    case "f64":
      return reals(message.numbers(packed));
    case "names":
      return integers(message.numbers(packed.indexes)).map((index) => packed.names[index]);
    case "steps":
      return steps(packed, message);
    case "rewards":
      return rewards(packed, message);
    case "transitions":
      return transitions(packed, message);
  }
}

// The two copies are apart so that each stays fast, and small integers stay small integers.
function integers(column: ArrayLike<number>): number[] {
  const list = new Array<number>(column.length);
  for (let i = 0; i < column.length; i++) list[i] = column[i] as number;
  return list;
}

/** Adding 0 turns -0, which JSON does not keep, into 0. */
function reals(column: ArrayLike<number>): number[] {
  const list = new Array<number>(column.length);
  for (let i = 0; i < column.length; i++) list[i] = (column[i] as number) + 0;
  return list;
}

function steps(packed: Steps, message: MessageReader): object[] {
  const sizes = message.numbers(packed.sizes);
  const lowers = message.numbers(packed.lower);
  const uppers = message.numbers(packed.upper);
  const policies = message.numbers(packed.policy);
  const list: object[] = [];
  for (let i = 0, bound = 0, choice = 0; i < sizes.length; i += 3) {
    const boundsEnd = bound + (sizes[i + 1] as number);
    const choicesEnd = choice + (sizes[i + 2] as number);
    const lower = reals(lowers.subarray(bound, boundsEnd));
    const upper = reals(uppers.subarray(bound, boundsEnd));
    const policy = integers(policies.subarray(choice, choicesEnd));
    const stepsLeft = sizes[i];
    list.push(policy.length > 0 ? { stepsLeft, lower, upper, policy } : { stepsLeft, lower, upper });
    bound = boundsEnd;
    choice = choicesEnd;
  }
  return list;
}

function forEachRow(rows: Rows, message: MessageReader, visit: (row: number, state: number, action: number) => void) {
  const firstRow = message.numbers(rows.firstRow);
  const action = message.numbers(rows.action);
  for (let row = 0, state = 0; row < action.length; row++) {
    while (row >= (firstRow[state + 1] as number)) state++;
    visit(row, state, action[row] as number);
  }
}

function rewards(rows: Rows, message: MessageReader): number[][] {
  const lows = message.numbers(rows.low);
  const highs = message.numbers(rows.high);
  const list: number[][] = [];
  forEachRow(rows, message, (row, state, action) => {
    const low = (lows[row] as number) + 0;
    const high = (highs[row] as number) + 0;
    if (low !== high) list.push([state, action, low, high]);
    else if (low !== 0) list.push([state, action, low]);
  });
  return list;
}

function transitions(entries: Entries, message: MessageReader): number[][] {
  const firstEntry = message.numbers(entries.firstEntry);
  const tos = message.numbers(entries.to);
  const lows = message.numbers(entries.low);
  const highs = message.numbers(entries.high);
  const list = new Array<number[]>(tos.length);
  forEachRow(entries, message, (row, state, action) => {
    for (let i = firstEntry[row] as number, end = firstEntry[row + 1] as number; i < end; i++) {
      const to = tos[i] as number;
      const low = (lows[i] as number) + 0;
      const high = highs[i] as number;
      list[i] = low === high ? [state, action, to, low] : [state, action, to, low, high];
    }
  });
  return list;
}
