/** Constructive solid geometry, fast-forwarded through function representations (F-Rep). */

import { defineDomain, type Domain, type Operator } from "../engine/mod.ts";

type Point = readonly number[];
/** Positive inside the solid. */
type Field = (point: Point) => number;
/** A variable's value is a number, which also seeds a vector or a solid where one is wanted. */
type Value = number | boolean | Point | Field;

const PROBES: Point[] = [[0.31, 0.72, 0.18], [-1.3, 0.45, 2.1], [2.4, -0.55, -0.8], [
  0.12,
  1.7,
  0.6,
]];
const isZero = (x: number) => Math.abs(x) < 1e-9;
const apart = (a: number, b: number) => Math.abs(a - b) > 1e-6 * (1 + Math.abs(a) + Math.abs(b));

function vector(value: Value): Point | undefined {
  if (typeof value === "number") return [value, 1 + value * value / 3, 1 / (0.4 + value * value)];
  return Array.isArray(value) ? value : undefined;
}

function solid(value: Value): Field | undefined {
  if (typeof value === "function") return value;
  if (typeof value !== "number") return undefined;
  return ([x, y, z]) => Math.cos(value * x + y) + x * y - 2 * z + value * Math.sin(z + 1);
}

function scale(by: Point | undefined, field: Field | undefined): Field | undefined {
  if (!by || !field || by.some(isZero)) return undefined;
  return (point) => field(point.map((x, axis) => x / by[axis]));
}

function translate(by: Point | undefined, field: Field | undefined): Field | undefined {
  return by && field && ((point) => field(point.map((x, axis) => x - by[axis])));
}

const box: Field = (point) => Math.min(...point.flatMap((x) => [x, 1 - x]));
const ball: Field = ([x, y, z]) => 1 - x * x - y * y - z * z;
const tube: Field = ([x, y, z]) => Math.min(1 - x * x - y * y, 0.5 - z, 0.5 + z);

/** Two different radii make a cone, which has no F-Rep here. */
function cylinder(size: Point | undefined): Field | undefined {
  return size && !apart(size[1], size[2]) ? scale([size[1], size[1], size[0]], tube) : undefined;
}

const scalar = (
  meaning: string,
  f: (a: number, b: number) => number | undefined,
): Operator<Value> => ({
  arity: 2,
  evaluate: (a, b) => typeof a === "number" && typeof b === "number" ? f(a, b) : undefined,
  meaning,
});

/** The numbers by which a value is known. */
function readings(value: Value, asSolid = false): Point {
  if (typeof value === "function" || (asSolid && solid(value))) return PROBES.map(solid(value)!);
  return typeof value === "object" ? value : [Number(value)];
}

function differ(a: Value, b: Value): boolean {
  const asSolid = typeof a === "function" || typeof b === "function";
  const asVector = typeof a === "object" || typeof b === "object";
  const [p, q] = [a, b].map((value) => (asVector && vector(value)) || readings(value, asSolid));
  return p.length !== q.length || p.some((x, i) => apart(x, q[i]));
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
  "(/ (* ?a ?b) ?a) ==> ?b",
  "(* ?a (/ ?b ?a)) ==> ?b",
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
  show(value) {
    if (typeof value === "object") return `(Vec3 ${value.join(" ")})`;
    if (typeof value !== "function") return String(value);
    return `a solid whose field at four probes is ${readings(value).map((x) => x.toPrecision(4))}`;
  },
  fingerprint: (value) => `${typeof value} ${readings(value).map((x) => x.toFixed(5))}`,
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
      evaluate: (v, centred) => centred === false ? scale(vector(v), box) : undefined,
      meaning: "(Cube size false): a box with a corner at the origin",
    },
    "Sphere": {
      arity: 2,
      evaluate: (r) => typeof r === "number" ? scale([r, r, r], ball) : undefined,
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
});
