/** Fails on an import that runs upward, and on an import circle. */

import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { ROOT } from "./common.ts";

const ENGINE = "support language smt formats rewrite prove paper stages search jobs".split(" ");

/** Lowest first. A file may import from its own layer and from those below. */
const LAYERS = [
  "storage/",
  ...ENGINE.map((folder) => `engine/${folder}/`),
  ...["engine/mod.ts", "domains/", "recipes/"],
  ...["engine/internal.ts", "recipes/load.ts", "mod.ts", "cli/", "cli.ts"],
];

const PUBLIC = LAYERS.indexOf("engine/mod.ts");
const HELPERS = LAYERS.indexOf("engine/support/");

const layerOf = (file: string) => LAYERS.findLastIndex((start) => file.startsWith(start));

/**
 * Outside the engine, code uses its entry points. The command line and the loader may also use
 * `engine/support/`. Domains and recipes may not, since users could not write the same.
 */
function mayImport(from: number, to: number): boolean {
  if (to > from) return false;
  const isEngine = LAYERS[from]?.startsWith("engine/") || from < PUBLIC;
  const isLikeUsers = ["domains/", "recipes/"].includes(LAYERS[from]);
  return isEngine || to >= PUBLIC || (to === HELPERS && !isLikeUsers);
}

/** `sources` has the text of each file, by its path from the top of the checkout. */
export function importFaults(sources: ReadonlyMap<string, string>): string[] {
  const faults: string[] = [];
  const done = new Set<string>();
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) {
      return faults.push(`a circle: ${[...path.slice(path.indexOf(file)), file].join(" → ")}`);
    }
    if (done.has(file)) return;
    done.add(file);
    if (layerOf(file) < 0) faults.push(`${file} is in no layer`);
    for (
      const [, target] of sources.get(file)?.matchAll(/(?:from |import[ (])"(\.[^"]*)"/g) ?? []
    ) {
      const imported = posix.join(posix.dirname(file), target);
      if (!mayImport(layerOf(file), layerOf(imported))) {
        faults.push(
          `${file} may not import ${imported}`,
        );
      }
      visit(imported, [...path, file]);
    }
  };
  for (const file of sources.keys()) visit(file, []);
  return faults;
}

if (import.meta.main) {
  const files = ["storage", "engine", "domains", "recipes", "cli"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
      .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
  ).filter((file) => file.endsWith(".ts")).concat("mod.ts", "cli.ts");
  const faults = importFaults(
    new Map(files.map((file) => [file, readFileSync(join(ROOT, file), "utf8")])),
  );
  for (const fault of faults) console.error(fault);
  Deno.exit(faults.length > 0 ? 1 : 0);
}
