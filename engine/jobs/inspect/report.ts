/** A saved run as one page that needs no network. */

import { pairUp, showEquation } from "../../language/terms/equations.ts";
import { chosenAmong, type Outcome } from "../../paper/outcome.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { explainVerdict } from "../../prove/verdict.ts";
import type { RunReader } from "../../stages/run_reader.ts";
import type { Stage } from "../../stages/stage.ts";
import { plural } from "../../support/errors.ts";
import type { Phase } from "../../support/stopwatch.ts";

type SavedStage = Omit<Stage, "rules">;

const COLOURS: Record<Exclude<Phase, "save"> | "other", string> = {
  enumerate: "#e69f00",
  match: "#0072b2",
  apply: "#56b4e9",
  rebuild: "#009e73",
  fold: "#f0e442",
  extract: "#8c6d31",
  samples: "#cc79a7",
  solver: "#d55e00",
  other: "#b0b0b0",
};

const STYLE = `
  :root { color-scheme: light dark; --line: #8884; --bar: #0072b233 }
  body { font: 15px/1.45 system-ui, sans-serif; max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
  section { overflow-x: auto }
  table { border-collapse: collapse; width: 100% }
  th, td { text-align: left; padding: .25rem .6rem; border-bottom: 1px solid var(--line) }
  .count { text-align: right; font-variant-numeric: tabular-nums; width: 6rem;
    background: linear-gradient(to left, var(--bar) var(--share, 0%), transparent 0) }
  .bar { display: flex; height: 1rem; min-width: 14rem }
  .key i { display: inline-block; width: .8em; height: .8em; margin: 0 .3em 0 .9em }
  input { font: inherit; padding: .4rem; width: min(30rem, 90%) }
  summary { cursor: pointer }
  dl { display: grid; grid-template-columns: auto 1fr; gap: .1rem 1rem; margin: .4rem 1.2rem }
  dt { opacity: .65 } dd { margin: 0 } td { vertical-align: top }
  code { font-size: 13px }`;

/** Keeps the rows in the page as data, and draws only the first of those that match. */
const SCRIPT = `
  const lists = JSON.parse(document.getElementById("data").textContent);
  const search = document.getElementById("search");
  function show() {
    const words = search.value.toLowerCase().split(/\\s+/);
    for (const [id, rows] of Object.entries(lists)) {
      const found = rows.filter((row) => words.every((w) => row.join(" ").toLowerCase().includes(w)));
      const shown = found.slice(0, 1000);
      document.querySelector("#" + id + " tbody").replaceChildren(...shown.map((row) => {
        const line = document.createElement("tr");
        const add = (parent, tag, textContent = "") =>
          parent.appendChild(Object.assign(document.createElement(tag), { textContent }));
        const details = add(line.insertCell(), "details");
        add(add(details, "summary"), "code", row[0]);
        const facts = add(details, "dl");
        const isChosen = row[2] === "chosen";
        for (const [name, text] of [["Stage", row[1]], [isChosen ? "Proof" : "Why", row[3]], ["Reverse", row[4]]]) {
          add(facts, "dt", name);
          add(facts, "dd", text);
        }
        line.insertCell().textContent = row[isChosen ? 1 : 2];
        return line;
      }));
      document.querySelector("#" + id + " output").textContent = found.length + " of " +
        rows.length + " lines" + (shown.length < found.length ? "; the first 1000 are shown" : "");
    }
  }
  search.addEventListener("input", show);
  show();`;

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

function funnel(stages: SavedStage[]): string {
  const counts = stages.map((
    { terms, classes, outcomes },
  ) => [terms, classes, outcomes.length, chosenAmong(outcomes).length]);
  const most = Math.log1p(Math.max(1, ...counts.flat()));
  const cell = (n: number) =>
    `<td class="count" style="--share: ${Math.round(100 * Math.log1p(n) / most)}%">${
      n.toLocaleString("en-US")
    }`;
  const rows = stages.map(({ number, name, stop }, i) =>
    `<tr><td>${number}. ${escape(name)}${counts[i].map(cell).join("")}<td>${escape(stop ?? "")}`
  );
  const heads = ["Terms", "Classes", "Candidates", "Rules"].map((name) =>
    `<th class="count">${name}`
  );
  return `<table id="funnel"><thead><tr><th>Stage${heads.join("")}<th>Stop reason<tbody>${
    rows.join("\n")
  }</table>`;
}

function timeChart(stages: SavedStage[]): string {
  const longest = Math.max(1e-9, ...stages.map(({ seconds }) => seconds));
  const rows = stages.map(({ number, name, seconds, phases }) => {
    const times: Record<string, number> = { ...phases, save: 0 };
    times.other = Math.max(0, seconds - Object.values(times).reduce((a, b) => a + b));
    const parts = Object.entries(COLOURS).map(([phase, colour]) => {
      const time = Number(times[phase] ?? 0);
      const style = `width: ${(100 * time / longest).toFixed(2)}%; background: ${colour}`;
      return `<span title="${phase}: ${time.toFixed(2)} s" style="${style}"></span>`;
    });
    return `<tr><td>${number}. ${escape(name)}<td class="count">${seconds.toFixed(2)} s` +
      `<td style="width: 55%"><div class="bar">${parts.join("")}</div>`;
  });
  const key = Object.entries(COLOURS).map(([phase, colour]) =>
    `<i style="background: ${colour}"></i>${phase}`
  );
  return `<p class="key">${key.join(" ")}</p><table id="times">${rows.join("\n")}</table>`;
}

/** Rule, stage, fate, reason and reverse, with the two directions of a rule on one line. */
function lines(stages: SavedStage[], wanted: (outcome: Outcome) => boolean): string[][] {
  const reason = ({ verdict, after }: Outcome) =>
    verdict ? explainVerdict(verdict) : after ? `after ${after}` : "follows from earlier stages";
  const all = new Map(
    stages.flatMap(({ outcomes }) => outcomes).map((outcome) => [outcome.rule.key, outcome]),
  );
  const reverse = ({ key, reverse }: Rule) => {
    if (!reverse) return "none: the right side lacks a variable of the left";
    if (reverse.key === key) return "the same rule";
    const outcome = all.get(reverse.key);
    return `${reverse}: ${outcome ? `${outcome.fate}, ${reason(outcome)}` : "never a candidate"}`;
  };
  return stages.flatMap(({ name, outcomes }) => {
    const byRule = new Map(outcomes.filter(wanted).map((o) => [o.rule, o]));
    return pairUp(byRule.keys()).map((equation) => {
      const outcome = byRule.get(equation.rule)!;
      return [showEquation(equation), name, outcome.fate, reason(outcome), reverse(equation.rule)];
    });
  });
}

export function reportPage(saved: RunReader): string {
  const { domain, recipe, status } = saved.tables.run();
  const stages = saved.tables.stages().map(({ id }) => saved.stage(id));
  const title = escape(`Enumo: ${domain}`);
  const seconds = stages.reduce((sum, stage) => sum + stage.seconds, 0).toFixed(1);
  const result = new Set(saved.tables.rules().map(({ key }) => key));
  const data = JSON.stringify({
    rules: lines(stages, ({ fate, rule }) => fate === "chosen" && result.has(rule.key)),
    rejected: lines(stages, ({ fate }) => fate !== "chosen"),
  });
  const list = (id: string, heading: string, column: string) =>
    `<section id="${id}"><h2>${heading}</h2><p><output></output></p>
<table><thead><tr><th>Rule<th>${column}<tbody></table></section>`;
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><link rel="icon" href="data:,"><style>${STYLE}</style>
<h1>${title}</h1>
<p>${plural(result.size, "rule")} from ${plural(stages.length, "stage")} in ${seconds} s${
    recipe ? `, by the recipe <code>${escape(recipe)}</code>` : ""
  }.
The run is ${
    status === "running" ? "unfinished" : escape(status)
  }. A line with &lt;=&gt; counts as two rules; click one for its details.</p>
<section><h2>Stages</h2><p>Bars are on a logarithmic scale.</p>${funnel(stages)}</section>
<section><h2>Time by phase</h2>${timeChart(stages)}</section>
<h2><label for="search">Search</label></h2>
<input id="search" type="search" placeholder="an operator, a stage, a fate">
${list("rules", "Rules", "Stage")}
${list("rejected", "Rejected candidates", "Fate")}
<script id="data" type="application/json">${data.replaceAll("<", "\\u003c")}</script>
<script>${SCRIPT}</script>
</html>
`;
}
