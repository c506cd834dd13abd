/** Finds and starts a Chromium. Run as a script, it installs one if there is none. */

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const MISSING = "no Chromium was found: install one, or set CHROMIUM to its path";

export function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return (
    process.env.CHROMIUM ||
    [
      ...NAMES.flatMap((name) => folders.map((folder) => join(folder, name))),
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
      "/Applications/Chromium.app/Contents/MacOS/Chromium",
      chromium.executablePath(),
    ].find((path) => existsSync(path))
  );
}

/** Starts a headless Chromium that makes no requests of its own, and gives Playwright's Browser. */
export function launchChromium({ args = [], ...options } = {}) {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(MISSING);
  const quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  return chromium.launch({ executablePath, args: [...quiet, ...args], ...options });
}

function install() {
  const succeeds = ([program, ...args]) => spawnSync(program, args, { stdio: "inherit" }).status === 0;
  const apt = [...(process.getuid?.() === 0 ? [] : ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"];
  if (existsSync("/usr/bin/apt-get") && succeeds([...apt, "update"])) {
    succeeds([...apt, "install", "-y", "--no-install-recommends", "chromium", "fonts-dejavu-core"]);
  }
  if (!findChromium()) succeeds(["npx", "playwright-core", "install", "chromium"]);
  if (!findChromium()) throw new Error(MISSING);
}

if (process.argv[1] === fileURLToPath(import.meta.url) && !findChromium()) install();
