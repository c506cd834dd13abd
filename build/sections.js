/** The binary form of a WebAssembly module, as far as the build needs it. */

export const SECTION = { memory: 5, global: 6, code: 10, data: 11, dataCount: 12 };

/** Encodes a number that is 0 or more, in a way that reads the same as signed or unsigned LEB128. */
export function leb(n) {
  return n < 0x40 ? [n] : [(n & 0x7f) | 0x80, ...leb(n >>> 7)];
}

export class Cursor {
  constructor(bytes) {
    this.bytes = bytes;
    this.at = 0;
  }

  number() {
    for (let n = 0, scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.at++];
      n += (byte & 0x7f) * scale;
      if (!(byte & 0x80)) return n;
    }
  }

  take(length) {
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }
}

/** Gives the sections of a module as `{ id, body }`. */
export function sectionsOf(wasm) {
  const sections = [];
  for (const cursor = new Cursor(wasm.subarray(8)); cursor.at < cursor.bytes.length; ) {
    sections.push({ id: cursor.number(), body: cursor.take(cursor.number()) });
  }
  return sections;
}

/** The reverse of sectionsOf. */
export function moduleOf(sections) {
  const parts = sections.flatMap(({ id, body }) => [Buffer.from([id, ...leb(body.length)]), body]);
  return Buffer.concat([Buffer.from("\0asm\x01\0\0\0", "latin1"), ...parts]);
}
