/**
 * Moves the long numeric lists of a user's object into columns, which the engine reads much
 * faster than text. A list that holds anything unexpected stays, for the engine to report.
 */

import { isRecord } from "../fail.js";
import type { MessageWriter } from "./message.js";

type Fields = Record<string, unknown>;

/** The keys of a model that may be undefined, as in `{ ...model, horizon: undefined }`. */
const OPTIONAL = ["$schema", "version", "name", "description", "initial", "horizon"];

export function isResult(value: unknown): value is Fields {
  return isRecord(value) && Object.hasOwn(value, "partition") && Object.hasOwn(value, "status");
}

export function packModel(model: unknown, _message: MessageWriter): unknown {
  if (!isRecord(model)) return model;
  return Object.fromEntries(
    Object.entries(model).filter(([key, value]) => value !== undefined || !OPTIONAL.includes(key)),
  );
}

/** Packs a reduction or a solution, less the parts that no call reads. */
export function packResult(result: Fields, message: MessageWriter): Fields {
  const { trace: _trace, pessimistic: _pessimistic, optimistic: _optimistic, ...rest } = result;
  const packed = packLists(rest, message, [], ["lower", "upper"]) as Fields;
  packed.partition = packPartition(packed.partition, message);
  if (packed.bmdp) packed.bmdp = packModel(packed.bmdp, message);
  if (Array.isArray(packed.steps)) {
    packed.steps = packed.steps.map((step) => packLists(step, message, ["policy"], ["lower", "upper"]));
  }
  return packed;
}

export function packPartition(partition: unknown, message: MessageWriter): unknown {
  return packLists(partition, message, ["nodes", "blockOf"], []);
}

function packLists(value: unknown, message: MessageWriter, integers: string[], reals: string[]): unknown {
  if (!isRecord(value)) return value;
  const pack = (key: string, list: unknown) => {
    const Type = integers.includes(key) ? Int32Array : reals.includes(key) ? Float64Array : undefined;
    if (!Type || !Array.isArray(list)) return list;
    const column = new Type(list.length);
    for (let i = 0; i < list.length; i++) {
      if (!Number.isFinite(list[i])) return list;
      column[i] = list[i];
      if (column[i] !== list[i]) return list;
    }
    return message.add(column);
  };
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.map(([key, field]) => [key, pack(key, field)]));
}
