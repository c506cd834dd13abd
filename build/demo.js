/** Serves dist/site on loopback: on $PORT, or else on 8080 or any port that is free. */

import { join } from "node:path";
import { dist } from "./bundle.js";
import { serve } from "./serve.js";

const site = join(dist, "site");
const { url } = process.env.PORT
  ? await serve(site, { port: Number(process.env.PORT) })
  : await serve(site, { port: 8080 }).catch(() => serve(site));
console.log(`The demo is at ${url} (Ctrl-C stops it)`);
