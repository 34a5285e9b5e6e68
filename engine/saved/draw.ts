/** Pictures of part of an e-graph: Graphviz, and the JSON of egraph-serialize. */

import type { ENode } from "../saturation/encoding.ts";
import { compareText } from "../terms/term.ts";

export interface Picture {
  roots: number[];
  classes: Map<number, ENode[]>;
  /** How many e-nodes of each class are left out. */
  hidden: Map<number, number>;
}

/**
 * About `limit` e-nodes around the roots, nearest first. Every class shown has its smallest term
 * whole, so that the picture is an e-graph in its own right.
 */
export function neighbourhood(
  nodes: readonly ENode[],
  sizes: ReadonlyMap<number, number>,
  starts: readonly number[],
  limit: number,
): Picture {
  const size = ({ children }: ENode) => children.reduce((sum, id) => sum + sizes.get(id)!, 1);
  const all = Map.groupBy(nodes, ({ eclass }) => eclass);
  const classes = new Map<number, ENode[]>();
  let count = 0;
  const showNext = (id: number) => {
    if (!classes.has(id)) {
      classes.set(id, []);
      all.get(id)!.sort((a, b) => size(a) - size(b) || compareText(a.op, b.op));
    }
    const shown = classes.get(id)!;
    const node = all.get(id)![shown.length];
    if (!node) return;
    shown.push(node);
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
    for (const id of [...classes.keys()]) if (count < limit) showNext(id);
  }
  const hidden = new Map(
    classes.entries().map(([id, shown]) => [id, all.get(id)!.length - shown.length]),
  );
  return { roots, classes, hidden };
}

/** Graphviz reads entities in labels, and gives a backslash meanings of its own. */
function label(text: string): string {
  const escaped = text.replaceAll("&", "&amp;").replace(/["\\]/g, "\\$&").replace(/\p{Cc}/gu, " ");
  return `"${escaped}"`;
}

export function toDot({ roots, classes, hidden }: Picture): string {
  const lines = [
    "digraph egraph {",
    "  compound=true; newrank=true; fontname=Helvetica; fontsize=10",
    `  node [shape=box, style="rounded,filled", fillcolor=white, fontname=Helvetica, height=0.3, width=0.4]`,
    `  edge [arrowsize=0.6, color="#555555", fontsize=8, fontname=Helvetica]`,
  ];
  for (const [id, nodes] of classes) {
    const more = hidden.get(id) ? ` (+${hidden.get(id)})` : "";
    const fill = roots.includes(id) ? "#ffe9b8" : "#e8eef7";
    lines.push(
      `  subgraph cluster_${id} {`,
      `    label="${id}${more}"; style="dashed,rounded,filled"; fillcolor="${fill}"`,
      ...nodes.map(({ op }, i) => `    n${id}_${i} [label=${label(op)}]`),
      "  }",
    );
  }
  for (const [id, nodes] of classes) {
    nodes.forEach(({ children }, i) =>
      children.forEach((child, place) => {
        const head = child === id ? [] : [`lhead=cluster_${child}`];
        const order = children.length > 1 ? [`taillabel=${place + 1}`] : [];
        lines.push(`  n${id}_${i} -> n${child}_0 [${[...head, ...order].join(", ")}]`);
      })
    );
  }
  return `${lines.join("\n")}\n}\n`;
}

export async function toSvg(picture: Picture): Promise<string> {
  const { instance } = await import("@viz-js/viz");
  return (await instance()).renderString(toDot(picture), { format: "svg" });
}

export function toSerializedEGraph({ roots, classes }: Picture): string {
  const nodes = [...classes].flatMap(([id, members]) =>
    members.map(({ op, children }, i) => [
      `${id}.${i}`,
      { op, children: children.map((child) => `${child}.0`), eclass: String(id), cost: 1 },
    ])
  );
  const graph = { nodes: Object.fromEntries(nodes), root_eclasses: roots.map(String) };
  return `${JSON.stringify(graph, null, 2)}\n`;
}
