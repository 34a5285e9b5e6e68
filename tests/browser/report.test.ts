import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { it } from "node:test";
import { chromium } from "playwright-core";
import { workspace } from "../support/cli.ts";

const { path, write, ok, json } = workspace();
const executablePath = Deno.env.get("CHROMIUM") ??
  spawnSync("which", ["chromium"], { encoding: "utf8" }).stdout.trim();

it("the report shows a run's stages, times and rules, searches them, and loads nothing", async () => {
  const markup = "<img/src=x/onerror=alert``>";
  write(
    "my.ts",
    `export default { name: "my", values: [0, 1, 2], operators: {
    max: { arity: 2, evaluate: Math.max }, min: { arity: 2, evaluate: Math.min },
    ${JSON.stringify(markup)}: { arity: 1, evaluate: (a) => a } } };`,
  );
  const { stages, rules } = json("synth", "--domain", "my.ts", "--db", "run.db");
  ok("report", "run.db", "--out", "report.html");

  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage();
    const events = [];
    page.on("request", (request) => events.push(request.url())).on(
      "pageerror",
      (error) => events.push(error),
    );
    await page.goto(`file://${path("report.html")}`);
    const cells = await page.locator("#funnel tbody tr:last-child td.count").allTextContents();
    const { terms, classes, candidates, rules: chosen } = stages.at(-1);
    assert.deepEqual(cells.map((cell) => Number(cell.replace(",", ""))), [
      terms,
      classes,
      candidates,
      chosen,
    ]);
    assert.ok(
      (await page.locator("#times tr:last-child span[title^=apply]").boundingBox()).width > 0,
    );
    assert.equal(await page.locator("#rules tbody tr").count(), rules.length);

    await page.fill("#search", "onerror");
    assert.deepEqual(await page.locator("#rules code").allTextContents(), [
      `(${markup} ?a) ==> ?a`,
    ]);
    await page.fill("#search", "redundant");
    assert.equal(await page.locator("#rules tbody tr").count(), 0);
    assert.ok(await page.locator("#rejected tbody tr").count() > 0);
    assert.deepEqual(events, [`file://${path("report.html")}`]);
  } finally {
    await browser.close();
  }
});
