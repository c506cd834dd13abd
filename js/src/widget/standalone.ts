/** The widget as one classic script, with the engine inside. */

import packed from "packed:engine";
import { defineElement } from "./element.js";
import { setEngineSource } from "./engine.js";

setEngineSource(() => {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
});
defineElement();
