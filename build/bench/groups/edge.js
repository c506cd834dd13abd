/** The edge function in workerd. */

import { readFileSync } from "node:fs";
import { startEdge } from "../../edge.js";
import { checkSolution, ensure, havePublicModels, publicModel } from "../check.js";
import { count, median, printTable, time } from "../table.js";

const readProc = (path) => readFileSync(`/proc/${path}`, "utf8").trim();

/** The milliseconds for which workerd's main thread has run, or NaN where the system does not tell. */
function cpuTime() {
  try {
    const children = readProc(`self/task/${process.pid}/children`).split(" ");
    const pid = children.find((child) => readProc(`${child}/comm`).includes("workerd"));
    return readProc(`${pid}/task/${pid}/schedstat`).split(" ")[0] / 1e6;
  } catch {
    return Number.NaN;
  }
}

/** Posts a body, and checks the answer. Its `total` is the processor time that this took. */
async function post(url, { path, body, check }) {
  const before = cpuTime();
  const response = await fetch(url + path, { method: "POST", body, headers: { connection: "close" } });
  const text = await response.text();
  const total = cpuTime() - before;
  ensure(response.ok, text);
  const result = JSON.parse(text);
  check(result);
  return { total, bytes: text.length, status: result.status, work: result.stats.work };
}

function request(model, path) {
  const { file, samples, minimalBlocks } = publicModel(model);
  const check = (result) => {
    if (path === "reduce") ensure(result.blocks === minimalBlocks, `${result.blocks} blocks`);
    else if (samples) checkSolution(result, samples);
    else ensure(result.status === "limit", "it has no known answer, so it should reach a limit");
  };
  return { name: `${model}, \`/${path}\``, path, body: JSON.stringify({ model: readFileSync(file, "utf8") }), check };
}

/** Starts a workerd, and gives the cost of that, of its first request, and of its last. */
async function lifetime(job) {
  const { url, close } = await startEdge();
  try {
    const start = cpuTime();
    const runs = [];
    for (let spent = 0; runs.length < 2 || (spent < 1000 && runs.length < 50); spent += runs.at(-1).total) {
      runs.push(await post(url, job));
    }
    return { ...runs.at(-1), start, first: runs[0].total };
  } finally {
    await close();
  }
}

export async function edge(bench) {
  if (!havePublicModels("edge")) return;
  const jobs = [
    request("coffee", "solve"),
    request("factory", "solve"),
    request("factory", "reduce"),
    request("traffic 1", "solve"),
  ];
  const rows = await bench.each(jobs, async (job) => {
    const lives = [];
    while (lives.length < bench.repeats) lives.push(await lifetime(job));
    return { lives };
  });
  const middle = (format, field) => (row) => format(median(row.lives.map((life) => life[field])));
  const method = `Processor time on the main thread of a new workerd, under the default ceilings. Starting includes workerd itself,
Miniflare's routing and loading the wasm. The first request also boots Go and compiles the code that it reaches.`;
  printTable("The edge function", method, rows, {
    Starting: middle(time, "start"),
    "First request": middle(time, "first"),
    "Later request": middle(time, "total"),
    Status: (row) => row.lives[0].status,
    Work: middle(count, "work"),
    "Response bytes": middle(count, "bytes"),
  });
}
