/**
 * The form of what crosses the bridge, in both directions (see core/internal/wire): columns of
 * little-endian numbers or bytes, then a JSON head that refers to them, then the head's length
 * in 4 bytes. Each column starts at a multiple of 8.
 */

export type Bytes = Uint8Array<ArrayBuffer>;

/** Stands in the head for `n` items that start at byte `at`. */
export interface Column {
  $: "u8" | "i32" | "f64";
  at: number;
  n: number;
}

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder();

export class MessageWriter {
  readonly #columns: { at: number; bytes: Uint8Array }[] = [];
  #size = 0;

  /** Adds a column. It is copied by `finish`, and left as it was. */
  add(data: string | Uint8Array | Int32Array | Float64Array): Column {
    const items = typeof data === "string" ? encoder.encode(data) : data;
    const at = this.#size;
    this.#columns.push({ at, bytes: new Uint8Array(items.buffer, items.byteOffset, items.byteLength) });
    this.#size += Math.ceil(items.byteLength / 8) * 8;
    const width = items.BYTES_PER_ELEMENT;
    return { $: width === 1 ? "u8" : width === 4 ? "i32" : "f64", at, n: items.length };
  }

  finish(head: object): Bytes {
    const text = encoder.encode(JSON.stringify(head));
    const message = new Uint8Array(this.#size + text.length + 4);
    for (const { at, bytes } of this.#columns) message.set(bytes, at);
    message.set(text, this.#size);
    new DataView(message.buffer).setUint32(message.length - 4, text.length, true);
    return message;
  }
}

/** Reads a message that fills its buffer. */
export class MessageReader {
  readonly #buffer: ArrayBuffer;

  constructor(message: Bytes) {
    this.#buffer = message.buffer;
  }

  head(): unknown {
    const end = this.#buffer.byteLength - 4;
    const n = new DataView(this.#buffer).getUint32(end, true);
    return this.json({ $: "u8", at: end - n, n });
  }

  json({ at, n }: Column): unknown {
    return JSON.parse(decoder.decode(new Uint8Array(this.#buffer, at, n)));
  }

  numbers({ $, at, n }: Column): Int32Array | Float64Array {
    return $ === "i32" ? new Int32Array(this.#buffer, at, n) : new Float64Array(this.#buffer, at, n);
  }
}
