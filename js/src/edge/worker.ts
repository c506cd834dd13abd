/** The entry point on Cloudflare Workers: dist/edge/worker.js. */

import { errorResponse, handler } from "./handler.js";
import { settingsFromVariables } from "./settings.js";

/** build/targets/edge.js imports this from ./mdp-reduce.wasm. */
declare const engine: WebAssembly.Module;

let handle: ReturnType<typeof handler> | undefined;

export default {
  fetch(request: Request, variables: Record<string, unknown>): Promise<Response> | Response {
    try {
      handle ??= handler(() => engine, settingsFromVariables(variables));
    } catch (cause) {
      return errorResponse(500, {
        code: "engine",
        message: `the service is set up wrongly: ${(cause as Error).message}`,
      });
    }
    return handle(request);
  },
};
