/** Makes Go's wasm smaller to download. No code that runs in a working engine is changed. */

import { stripTraceback } from "./traceback.js";

const CODE_SECTION = 10;
const DATA_SECTION = 11;
const DATA_COUNT_SECTION = 12;
const I32_CONST = 0x41;
const END = 0x0b;
/** A function body with no locals, which traps. */
const TRAP = Buffer.from([0, 0x00, END]);

/** Encodes a number that is 0 or more, in a way that reads the same as signed or unsigned LEB128. */
function leb(n) {
  return n < 0x40 ? [n] : [(n & 0x7f) | 0x80, ...leb(n >>> 7)];
}

class Cursor {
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

/** Gives the memory that a data section sets up, from address 0. */
function imageOf(body) {
  const cursor = new Cursor(body);
  const segments = Array.from({ length: cursor.number() }, () => {
    const [mode, opcode, address, end] = [cursor.number(), cursor.number(), cursor.number(), cursor.number()];
    if (mode !== 0 || opcode !== I32_CONST || end !== END) throw new Error("the wasm has an unknown kind of data");
    return { address, bytes: cursor.take(cursor.number()) };
  });
  const image = Buffer.alloc(segments.reduce((size, { address, bytes }) => Math.max(size, address + bytes.length), 0));
  for (const { address, bytes } of segments) image.set(bytes, address);
  return image;
}

/**
 * Go's linker cuts the data into tens of thousands of segments, to skip runs of zeros. Their
 * addresses compress far worse than the zeros would, so one segment takes their place.
 */
function oneSegment(image) {
  const start = image.findIndex((byte) => byte !== 0);
  const header = [1, 0, I32_CONST, ...leb(start), END, ...leb(image.length - start)];
  return Buffer.concat([Buffer.from(header), image.subarray(start)]);
}

export function shrink(wasm) {
  const sections = sectionsOf(wasm).filter(({ id }) => id !== DATA_COUNT_SECTION);
  const [code, data] = [CODE_SECTION, DATA_SECTION].map((wanted) => sections.find(({ id }) => id === wanted));
  const cursor = new Cursor(code.body);
  const bodies = Array.from({ length: cursor.number() }, () => cursor.take(cursor.number()));
  const image = imageOf(data.body);

  const unused = stripTraceback(image, bodies.length);
  if (!unused) console.warn("this Go's function table is unfamiliar, so the engine keeps all of it");
  for (const index of unused ?? []) bodies[index] = TRAP;

  const parts = bodies.flatMap((body) => [Buffer.from(leb(body.length)), body]);
  code.body = Buffer.concat([Buffer.from(leb(bodies.length)), ...parts]);
  data.body = oneSegment(image);
  return moduleOf(sections);
}
