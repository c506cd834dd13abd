/** A model and its settings in a URL's fragment. It is a saved format, which docs/embedding.md describes. */

import { SETTINGS } from "../js/src/widget/settings.js";

const VERSION = "1";
const MAX_BYTES = 16 * 2 ** 20;
const TOO_LARGE = `a link holds a model of at most ${MAX_BYTES / 2 ** 20} MiB`;

/** The attributes of the explorer that a link can carry. */
const ATTRIBUTES = [...SETTINGS, "tabs"] as const;

export type Attributes = Partial<Record<(typeof ATTRIBUTES)[number], string | number | undefined>>;

export interface Link {
  model: Uint8Array<ArrayBuffer>;
  attributes: Attributes;
}

/** The attributes that are set, as text. */
export function entriesOf(attributes: Attributes): [string, string][] {
  return ATTRIBUTES.flatMap((name) => (attributes[name] === undefined ? [] : [[name, String(attributes[name])]]));
}

export function setAttributes(explorer: Element, attributes: Attributes): void {
  for (const name of ATTRIBUTES) explorer.removeAttribute(name);
  for (const [name, value] of entriesOf(attributes)) explorer.setAttribute(name, value);
}

export async function writeLink(page: string, { model, attributes }: Link): Promise<string> {
  if (model.length > MAX_BYTES) throw new Error(TOO_LARGE);
  const packed = await new Response(
    new Blob([model]).stream().pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const text = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`#${new URLSearchParams([["v", VERSION], ...entriesOf(attributes), ["model", text]])}`, page).href;
}

/** Gives undefined for a fragment that is no such link. */
export async function readLink(fragment: string): Promise<Link | undefined> {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  if (!fields.has("v") && !fields.has("model")) return undefined;
  if (fields.get("v") !== VERSION) {
    throw new Error(
      `this page reads links of version ${VERSION}, and this one has ${fields.get("v")?.slice(0, 20) ?? "none"}`,
    );
  }
  const model = await unpack(fields.get("model") ?? "").catch(() => {
    throw new Error("it is damaged or cut off; check that all of it was copied");
  });
  if (!model) throw new Error(TOO_LARGE);
  return { model, attributes: Object.fromEntries(ATTRIBUTES.map((name) => [name, fields.get(name) ?? undefined])) };
}

/** A stream inflates a whole piece of input at once, to at most about 1,000 times its size. */
const PIECE_BYTES = 1024;

/** Gives undefined as soon as the model passes the limit. */
async function unpack(text: string): Promise<Uint8Array<ArrayBuffer> | undefined> {
  const packed = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (byte) => byte.charCodeAt(0));
  let at = 0;
  const pieces = new ReadableStream<BufferSource>({
    pull(stream) {
      if (at < packed.length) stream.enqueue(packed.subarray(at, at + PIECE_BYTES));
      else stream.close();
      at += PIECE_BYTES;
    },
  });
  const reader = pieces.pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: BlobPart[] = [];
  for (let size = 0; size <= MAX_BYTES; ) {
    const { done, value } = await reader.read();
    if (done) return new Uint8Array(await new Blob(chunks).arrayBuffer());
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  return undefined;
}
