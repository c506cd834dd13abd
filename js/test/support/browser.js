/** What a test needs to open pages in a real browser. */

export { launchChromium } from "../../../build/chromium.js";
export { serve } from "../../../build/serve.js";

/** Opens a page that is closed after the test. `problems` collects its uncaught and logged errors. */
export async function openPage(t, browser, url, contextOptions = {}) {
  const context = await browser.newContext(contextOptions);
  t.after(() => context.close());
  const page = await context.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => {
    if (message.type() === "error" && !message.location().url.endsWith("/favicon.ico")) problems.push(message.text());
  });
  await page.goto(url);
  return { page, problems };
}
