/** Reads the command's files as bytes, so that the engine finds their encoding. */

import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { getSystemErrorMap } from "node:util";
import { MAX_BYTES } from "../engine/stringify.js";
import { MdpError } from "../error.js";
import { failure } from "../fail.js";

/** `path` goes on the error, to tell the policy from the model. */
export async function readInput(file: string, path?: string): Promise<Uint8Array> {
  const tooLarge = () => failure("too_large", `the input is past the limit of ${MAX_BYTES} bytes`, path);
  try {
    if (file !== "-" && (await stat(file)).size > MAX_BYTES) throw tooLarge();
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of file === "-" ? process.stdin : createReadStream(file, { highWaterMark: 1 << 20 })) {
      size += chunk.length;
      if (size > MAX_BYTES) throw tooLarge();
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (cause) {
    if (cause instanceof MdpError) throw cause;
    const { code, errno = 0, message } = cause as NodeJS.ErrnoException;
    const reason = code === "EISDIR" ? "it is a folder" : (getSystemErrorMap().get(errno)?.[1] ?? message);
    throw failure("invalid_model", `cannot be read: ${reason}`, path);
  }
}
