/** Turns the engine's reply into a response's body, unless that would pass the ceiling. */

import { type Bytes, type Column, MessageReader } from "../engine/message.js";
import { decodeReply } from "../engine/reply.js";
import { failure } from "../fail.js";
import { jsonPieces } from "./json.js";

/** What a transition counts as before it is built. As an array, it takes up to three times this. */
const ROW_BYTES = 32;

/** An error's reply is always smaller than this, so no ceiling hides one. */
const SMALL_REPLY = 1 << 20;

interface Head {
  result?: Partial<Record<"bmdp" | "pessimistic" | "optimistic", { transitions: { to: Column } }>>;
}

/** The transitions in a reply, which holds them packed. */
function rowsIn(reply: Bytes): number {
  const { bmdp, pessimistic, optimistic } = (new MessageReader(reply).head() as Head).result ?? {};
  return [bmdp, pessimistic, optimistic].reduce((sum, model) => sum + (model?.transitions.to.n ?? 0), 0);
}

export function resultJson(reply: Bytes, ceiling: number): Blob {
  const tooLarge = () => {
    const advice =
      "ask for less, with bmdp: false, no witnesses or trace, a shorter horizon, a gap or a lower maxBlocks";
    return failure("too_large", `the result is past this service's limit of ${ceiling} bytes: ${advice}`);
  };
  const roomy = Math.max(ceiling, SMALL_REPLY);
  if (reply.length > roomy || ROW_BYTES * rowsIn(reply) > roomy) throw tooLarge();

  const encoder = new TextEncoder();
  const pieces: Bytes[] = [];
  let size = 0;
  for (const piece of jsonPieces(decodeReply(reply))) {
    const bytes = encoder.encode(piece);
    size += bytes.length;
    if (size > ceiling) throw tooLarge();
    pieces.push(bytes);
  }
  return new Blob(pieces);
}
