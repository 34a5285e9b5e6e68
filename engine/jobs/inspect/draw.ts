/** Pictures of part of an e-graph: Graphviz, and the JSON of egraph-serialize. */

import type { Domain } from "../../language/domain.ts";
import { writtenTerm } from "../../language/instances.ts";
import { showTerm } from "../../language/terms/term.ts";
import type { ENode } from "../../rewrite/saturation/encoding.ts";
import { extractAll } from "../../rewrite/saturation/extract.ts";
import { compareText } from "../../support/collections.ts";

export interface DrawnClass {
  /** Its smallest term. */
  label: string;
  nodes: ENode[];
  /** How many e-nodes are left out because they loop back to the class, and how many for room. */
  loops: number;
  more: number;
}

export interface Picture {
  roots: number[];
  classes: Map<number, DrawnClass>;
}

/**
 * The most e-nodes to draw for one class at a small limit, since a wider box pushes the others off
 * the page.
 */
const WIDEST = 6;
const LONGEST_LABEL = 60;

/**
 * About `limit` e-nodes around the roots, nearest first. Every class shown has its smallest term
 * whole, so that the picture is an e-graph in its own right.
 */
export function neighbourhood(
  domain: Domain,
  nodes: readonly ENode[],
  starts: readonly number[],
  { limit, loops }: { limit: number; loops: boolean },
): Picture {
  const best = extractAll(domain, nodes);
  const size = ({ children }: ENode) => children.reduce((sum, id) => sum + best.get(id)!.cost, 1);
  const all = Map.groupBy(nodes, ({ eclass }) => eclass);
  const [classes, waiting] = [new Map<number, DrawnClass>(), new Map<number, ENode[]>()];
  let count = 0;
  const showNext = (id: number) => {
    if (!classes.has(id)) {
      const wanted = all.get(id)!.filter(({ children }) => loops || !children.includes(id));
      waiting.set(id, wanted.sort((a, b) => size(a) - size(b) || compareText(a.op, b.op)));
      const label = showTerm(writtenTerm(domain, best.get(id)!.term));
      classes.set(id, {
        label,
        nodes: [],
        loops: all.get(id)!.length - wanted.length,
        more: wanted.length,
      });
    }
    const node = waiting.get(id)!.shift();
    if (!node) return;
    classes.get(id)!.nodes.push(node);
    classes.get(id)!.more--;
    count++;
    for (const child of node.children) if (!classes.has(child)) showNext(child);
  };
  const roots: number[] = [];
  for (const id of starts) {
    if (count >= limit / 2 && roots.length > 0) break;
    roots.push(id);
    if (!classes.has(id)) showNext(id);
  }
  for (let before = -1; before < count;) {
    before = count;
    for (const [id, { nodes }] of [...classes]) {
      if (count < limit && nodes.length < Math.max(WIDEST, limit / 8)) showNext(id);
    }
  }
  return { roots, classes };
}

/** Text within one of Graphviz's HTML-like labels, where a backslash has meanings too. */
function escape(text: string): string {
  const short = text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}…` : text;
  return short.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`).replaceAll("\\", "\\\\")
    .replace(/\p{Cc}/gu, " ");
}

/**
 * A class is one box: its smallest term, and below that its e-nodes side by side. An argument that
 * is a variable or a constant is written in place, since lines to those would cross everything.
 */
export function toDot({ roots, classes }: Picture): string {
  const isAtom = (id: number) => classes.get(id)!.nodes[0].children.length === 0;
  const [boxes, edges] = [[] as string[], [] as string[]];
  const [open, done] = [new Set<number>(), new Set<number>()];
  const draw = (id: number) => {
    const { label, nodes, loops, more } = classes.get(id)!;
    open.add(id);
    const cells = nodes.map(({ op, children }, i) => {
      const args = children.map((child, place) => {
        if (isAtom(child)) return `<td>${escape(classes.get(child)!.label)}</td>`;
        // A line back up to a class that is still being drawn must not decide which is on top.
        const style = open.has(child) || roots.includes(child)
          ? ` [constraint=false, style=dashed]`
          : "";
        edges.push(`  c${id}:p${i}_${place}:s -> c${child}${style ? "" : ":n"}${style}`);
        if (!open.has(child) && !done.has(child)) draw(child);
        return `<td port="p${i}_${place}">•</td>`;
      });
      const head = `<tr><td colspan="${Math.max(1, args.length)}"><b>${
        escape(op) || " "
      }</b></td></tr>`;
      return `<td><table border="0" cellborder="1" cellspacing="0" bgcolor="white" color="#8899aa">${head}${
        args.length > 0 ? `<tr>${args.join("")}</tr>` : ""
      }</table></td>`;
    });
    const left = [...loops > 0 ? [`${loops} looping`] : [], ...more > 0 ? [`${more} more`] : []];
    const note = left.length > 0
      ? ` <font point-size="9" color="#555555">(+${left.join(", +")})</font>`
      : "";
    const fill = roots.includes(id) ? "#ffe9b8" : "#e8eef7";
    boxes.push(
      `  c${id} [label=<<table style="rounded" bgcolor="${fill}" cellborder="0"><tr><td colspan="${cells.length}">${
        escape(label)
      }${note}</td></tr><tr>${cells.join("")}</tr></table>>]`,
    );
    open.delete(id);
    done.add(id);
  };
  for (const id of roots) if (!done.has(id)) draw(id);
  const isWorthABox = ({ nodes, loops, more }: DrawnClass) => nodes.length + loops + more > 1;
  const atoms = [...classes].filter(([id, drawn]) =>
    isAtom(id) && !done.has(id) && isWorthABox(drawn)
  ).map(([id]) => id);
  // Atoms are written in place, so no line leads to their boxes. An invisible one keeps them below
  // the root.
  for (const id of atoms) edges.push(`  c${roots[0]} -> c${id} [style=invis]`);
  for (const id of atoms) draw(id);
  return [
    "digraph egraph {",
    "  ranksep=0.7; nodesep=0.35",
    "  node [shape=plain, fontname=Helvetica, fontsize=11]",
    `  edge [arrowsize=0.6, color="#555555"]`,
    `  { rank=min; ${roots.map((id) => `c${id}`).join("; ")} }`,
    ...boxes,
    ...edges,
    "}\n",
  ].join("\n");
}

export async function toSvg(picture: Picture): Promise<string> {
  const { instance } = await import("@viz-js/viz");
  return (await instance()).renderString(toDot(picture), { format: "svg" });
}

export function toSerializedEGraph({ roots, classes }: Picture): string {
  const nodes = [...classes].flatMap(([id, { nodes }]) =>
    nodes.map(({ op, children }, i) => {
      const firstNodes = children.map((child) => `${child}.0`);
      return [`${id}.${i}`, { op, children: firstNodes, eclass: String(id), cost: 1 }];
    })
  );
  const graph = { nodes: Object.fromEntries(nodes), root_eclasses: roots.map(String) };
  return `${JSON.stringify(graph, null, 2)}\n`;
}
