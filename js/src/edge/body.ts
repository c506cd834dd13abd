/** Takes in a request's body. */

import { asMdpError, failure } from "../fail.js";

/** Stops reading at the ceiling. The chunks are not kept, as there may be one for each byte. */
export async function readBody(request: Request, ceiling: number): Promise<Uint8Array> {
  const tooLarge = () => failure("too_large", `the body is past this service's limit of ${ceiling} bytes`);
  if (Number(request.headers.get("content-length")) > ceiling) throw tooLarge();
  let bytes = new Uint8Array();
  let size = 0;
  try {
    const reader = request.body?.getReader();
    for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
      const end = size + chunk.value.length;
      if (end > ceiling) {
        reader?.cancel().catch(() => {});
        throw tooLarge();
      }
      if (end > bytes.length) {
        const grown = new Uint8Array(Math.min(ceiling, 2 * end));
        grown.set(bytes);
        bytes = grown;
      }
      bytes.set(chunk.value, size);
      size = end;
    }
  } catch (cause) {
    throw asMdpError(cause, "the body could not be read", "invalid_model");
  }
  return bytes.subarray(0, size);
}

/**
 * Turns UTF-16 and UTF-32 into UTF-8, knowing them by a mark or by their zero bytes as the engine
 * does. Other text stays as it is, for the engine to tell UTF-8 from Windows-1252.
 */
export function narrowed(bytes: Uint8Array): Uint8Array {
  const [a, b, c, d] = bytes;
  const big = a === 0 || (a === 0xfe && b === 0xff);
  if (!big && b !== 0 && !(a === 0xff && b === 0xfe)) {
    return a === 0xef && b === 0xbb && c === 0xbf ? bytes.subarray(3) : bytes;
  }
  const width = (big ? a === 0 && b === 0 : c === 0 && d === 0) ? 4 : 2;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units = new Uint16Array(bytes.length >> 1);
  let count = 0;
  try {
    for (let at = 0; at + width <= bytes.length; at += width) {
      const text = String.fromCodePoint(width === 2 ? view.getUint16(at, !big) : view.getUint32(at, !big));
      for (let i = 0; i < text.length; i++) units[count++] = text.charCodeAt(i);
    }
    return new TextEncoder().encode(new TextDecoder("utf-16le", { fatal: true }).decode(units.subarray(0, count)));
  } catch {
    throw failure("invalid_model", `the body begins like UTF-${8 * width} text, but is damaged: send it as UTF-8`);
  }
}
