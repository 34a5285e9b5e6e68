import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import { it } from "node:test";
import { program } from "../cli/main.ts";
import { VERSION } from "../engine/support/version.ts";
import * as library from "../mod.ts";
import { ROOT } from "./support/cli.ts";

const text = (name) => Deno.readTextFileSync(`${ROOT}${name}`);
const commandsOf = (command) => command.commands.flatMap((sub) => [sub, ...commandsOf(sub)]);

/** The words that some text sets as code. */
const codeWords = (markdown) =>
  new Set(markdown.match(/```[^]*?```|`[^`]+`/g).flatMap((code) => code.match(/[\w-]+/g) ?? []));

it("every command has examples in its help, and the manual has each option in its section or among the common ones", () => {
  const sections = text("docs/commands.md").split(/^(?=##+ )/m);
  const common = sections.find((section) => section.startsWith("## Common options"));
  for (const command of commandsOf(program())) {
    let help = "";
    command.configureOutput({ writeOut: (part) => help += part }).outputHelp();
    assert.match(help, /Examples:\n {2}enumo /, command.name());
    const own = [command, command.parent].some((named) => named.name() === "llm")
      ? text("docs/llm.md")
      : sections.find((section) => new RegExp(`^### .*\`${command.name()}[ \`]`).test(section));
    assert.ok(own, `${command.name()} has no section`);
    const words = codeWords(common + own);
    assert.deepEqual(
      command.options.map(({ long }) => long).filter((flag) => !words.has(flag)),
      [],
      command.name(),
    );
  }
});

it("every export is in the manual, as code", () => {
  const words = codeWords(text("docs/library.md"));
  assert.deepEqual(
    Object.keys(library).filter((name) => !words.has(name)),
    [],
  );
});

/** The anchors that GitHub gives a page's headings: "## In your CI" is `in-your-ci`. */
function anchorsOf(page) {
  const prose = text(page).replace(/```[^]*?```/g, "");
  return [...prose.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
  );
}

it("every link in the manual leads to a file, and to a heading that it has", () => {
  const docs = readdirSync(`${ROOT}docs`).filter((name) => name.endsWith(".md"));
  for (const page of ["README.md", "CHANGELOG.md", ...docs.map((name) => `docs/${name}`)]) {
    for (const [, link] of text(page).matchAll(/\]\((?!https:)([^)\s]+)\)/g)) {
      const [path, anchor] = link.split("#");
      const target = path ? posix.join(posix.dirname(page), path) : page;
      assert.ok(existsSync(`${ROOT}${target}`), `${page}: ${link}`);
      if (anchor) assert.ok(anchorsOf(target).includes(anchor), `${page}: ${link}`);
    }
  }
});

it("the package has the program's version and dependencies", () => {
  const { version, dependencies } = JSON.parse(text("package.json"));
  assert.equal(version, VERSION);
  const { imports } = JSON.parse(text("deno.json"));
  for (const [name, pinned] of Object.entries(dependencies)) {
    assert.equal(imports[name], `npm:${name}@${pinned}`);
  }
});
