/** Constructive solid geometry, fast-forwarded through function representations (F-Rep). */

import { defineDomain, type Domain, type Operator } from "../engine/mod.ts";

type Point = readonly number[];

/** A field, positive inside the solid, at the point (p − offset) / size. */
interface Solid {
  shape: "box" | "ball" | "tube" | number;
  size: Point;
  offset: Point;
}

/** A variable's value is a number, which also seeds a vector or a solid where one is wanted. */
type Value = number | boolean | Point | Solid;

const PROBES: Point[] = [
  [0.3, 0.7, 0.2],
  [-9, 0.4, 1.1],
  [0.6, -8, -0.8],
  [0.1, 1.7, -7],
  [11, 0, 0],
  [0, 12, 0],
  [0, 0, 13],
];
const isZero = (x: number) => Math.abs(x) < 1e-9;
const apart = (a: number, b: number) => Math.abs(a - b) > 1e-6 * (1 + Math.abs(a) + Math.abs(b));
const unit = (shape: Solid["shape"]): Solid => ({ shape, size: [1, 1, 1], offset: [0, 0, 0] });
const isSolid = (value: Value): value is Solid => typeof value === "object" && "shape" in value;

function field({ shape, size, offset }: Solid, point: Point): number {
  const [x, y, z] = point.map((p, axis) => (p - offset[axis]) / size[axis]);
  if (shape === "box") return Math.min(x, y, z, 1 - x, 1 - y, 1 - z);
  if (shape === "ball") return 1 - x * x - y * y - z * z;
  if (shape === "tube") return Math.min(1 - x * x - y * y, 0.5 - z, 0.5 + z);
  return shape * x + x * y - 2 * z + y * z * z;
}

function vector(value: Value): Point | undefined {
  if (typeof value === "number") return [value, 1 + value * value / 3, 1 / (0.4 + value * value)];
  return Array.isArray(value) ? value : undefined;
}

function solid(value: Value): Solid | undefined {
  return typeof value === "number" ? unit(value) : isSolid(value) ? value : undefined;
}

function scale(by: Point | undefined, s: Solid | undefined): Solid | undefined {
  if (!by || !s || by.some(isZero)) return undefined;
  const times = (point: Point) => point.map((x, axis) => x * by[axis]);
  return { shape: s.shape, size: times(s.size), offset: times(s.offset) };
}

function translate(by: Point | undefined, s: Solid | undefined): Solid | undefined {
  return by && s && { ...s, offset: s.offset.map((x, axis) => x + by[axis]) };
}

/** Two different radii make a cone, which has no F-Rep here. */
function cylinder(size: Point | undefined): Solid | undefined {
  if (!size || apart(size[1], size[2])) return undefined;
  return scale([size[1], size[1], size[0]], unit("tube"));
}

const scalar = (
  meaning: string,
  f: (a: number, b: number) => number | undefined,
): Operator<Value> => ({
  arity: 2,
  evaluate: (a, b) => typeof a === "number" && typeof b === "number" ? f(a, b) : undefined,
  meaning,
});

/** Solids are compared by their fields, since a reflection may leave one as it was. */
function differ(a: Value, b: Value): boolean {
  const [p, q] = [a, b].map((value): Point => {
    const s = (isSolid(a) || isSolid(b)) && solid(value);
    if (s) return PROBES.map((probe) => field(s, probe));
    return ((Array.isArray(a) || Array.isArray(b)) && vector(value)) || [Number(value)];
  });
  return p.length !== q.length || p.some((x, i) => apart(x, q[i]));
}

function show(value: Value): string {
  if (typeof value === "number") return String(Number(value.toFixed(6)));
  if (typeof value === "boolean") return String(value);
  if (!isSolid(value)) return `(Vec3 ${value.map(show).join(" ")})`;
  const shape = typeof value.shape === "number" ? `solid ${value.shape}` : `a unit ${value.shape}`;
  return `${shape} scaled by ${show(value.size)} and moved by ${show(value.offset)}`;
}

/**
 * `(Subst s u v w)` is s with u, v and w for the coordinates `@x`, `@y` and `@z`. `Box`, `Ball` and
 * `Tube` are the fields of the unit solids at three coordinates. `(Put e u)` is the coordinate
 * expression e with u for its one coordinate; it enters only left arguments, so never a scalar.
 */
const TO_FREP = [
  "(Trans (Vec3 ?a ?b ?c) ?s) ==> (Subst ?s (- @x ?a) (- @y ?b) (- @z ?c))",
  "(Scale (Vec3 ?a ?b ?c) ?s) ==> (Subst ?s (/ @x ?a) (/ @y ?b) (/ @z ?c))",
  "(Cube (Vec3 ?a ?b ?c) false) ==> (Box (/ @x ?a) (/ @y ?b) (/ @z ?c))",
  "(Sphere ?r ?p) ==> (Ball (/ @x ?r) (/ @y ?r) (/ @z ?r))",
  "(Cylinder (Vec3 ?h ?r ?r) ?p true) ==> (Tube (/ @x ?r) (/ @y ?r) (/ @z ?h))",
];

const PUT = "(Put ?u ?p) (Put ?v ?q) (Put ?w ?r)";
const SUBSTITUTION = [
  "(Subst ?s @x @y @z) ==> ?s",
  ...["Subst ?s", "Box", "Ball", "Tube"]
    .map((head) => `(Subst (${head} ?u ?v ?w) ?p ?q ?r) ==> (${head} ${PUT})`),
  ...["@x", "@y", "@z"].flatMap((axis) => [
    `(Put ${axis} ?p) ==> ?p`,
    `(Put (/ ${axis} ?a) ?p) ==> (/ ?p ?a)`,
    `(Put (- ${axis} ?a) ?p) ==> (- ?p ?a)`,
  ]),
  "(Put (/ ?u ?a) ?p) ==> (/ (Put ?u ?p) ?a)",
  "(Put (- ?u ?a) ?p) ==> (- (Put ?u ?p) ?a)",
];

/** Each keeps the coordinate leftmost, as `Put` needs. */
const ARITHMETIC = [
  "(+ ?a ?b) ==> (+ ?b ?a)",
  "(* ?a ?b) ==> (* ?b ?a)",
  "(+ ?a 0) ==> ?a",
  "(- ?a 0) ==> ?a",
  "(* ?a 1) ==> ?a",
  "(/ ?a 1) ==> ?a",
  "(- (- ?a ?b) ?c) ==> (- ?a (+ ?b ?c))",
  "(/ (/ ?a ?b) ?c) ==> (/ ?a (* ?b ?c))",
  "(/ (- ?a ?b) ?c) ==> (- (/ ?a ?c) (/ ?b ?c))",
  "(- (/ ?a ?b) ?c) ==> (/ (- ?a (* ?b ?c)) ?b)",
  "(/ ?a ?a) ==> 1",
  "(/ 0 ?a) ==> 0",
  "(* ?a 0) ==> 0",
];

const FREP = { "Subst": 4, "Box": 3, "Ball": 3, "Tube": 3, "Put": 2, "@x": 0, "@y": 0, "@z": 0 };

export const cad: Domain = defineDomain<Value>({
  name: "cad",
  description: "solids under scaling and translation, for positive scalars",
  agreement: "where-defined",
  corners: [1, 2, 0.5],
  random: (random) => Math.round(20 + 280 * random()) / 100,
  constants: ["0", "1"],
  literal(text) {
    if (text === "true" || text === "false") return text === "true";
    return /^-?\d{1,15}(\.\d{1,6})?$/.test(text) ? Number(text) : undefined;
  },
  show,
  differ,
  fastForwarding: {
    rules: [...SUBSTITUTION, ...ARITHMETIC],
    exploratory: TO_FREP,
    forbidden: Object.keys(FREP),
    limits: { iterations: 4, nodes: 10_000_000, matches: 1_000_000 },
  },
  operators: {
    "Trans": {
      arity: 2,
      evaluate: (v, s) => translate(vector(v), solid(s)),
      meaning: "the solid (second) moved by the vector (first)",
    },
    "Scale": {
      arity: 2,
      evaluate: (v, s) => scale(vector(v), solid(s)),
      meaning: "the solid (second) stretched by the vector (first)",
    },
    "Cube": {
      arity: 2,
      evaluate: (v, centred) => centred === false ? scale(vector(v), unit("box")) : undefined,
      meaning: "(Cube size false): a box with a corner at the origin",
    },
    "Sphere": {
      arity: 2,
      evaluate: (r) => typeof r === "number" ? scale([r, r, r], unit("ball")) : undefined,
      meaning: "(Sphere radius params); params do not affect the solid",
    },
    "Cylinder": {
      arity: 3,
      evaluate: (v, _, centred) => centred === true ? cylinder(vector(v)) : undefined,
      meaning: "(Cylinder (Vec3 height r r) params true): centred, along z",
    },
    "Vec3": {
      arity: 3,
      evaluate: (...xyz) => xyz.every((x) => typeof x === "number") ? xyz : undefined,
      meaning: "a vector of three scalars",
    },
    "+": scalar("sum", (a, b) => a + b),
    "-": scalar("difference", (a, b) => a - b),
    "*": scalar("product", (a, b) => a * b),
    "/": scalar("quotient", (a, b) => isZero(b) ? undefined : a / b),
    ...Object.fromEntries(Object.entries(FREP).map(([name, arity]) => [name, { arity }])),
  },
}, "cad");
