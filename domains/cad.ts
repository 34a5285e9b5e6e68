/**
 * Constructive solid geometry. Rules are found by fast-forwarding through function representations
 * (F-Rep), in which a solid is a function of a point that is positive inside it. We call that its
 * field: the unit ball has 1 − x² − y² − z².
 */

import { defineDomain, type Domain, Fraction, type Operator } from "../engine/mod.ts";

type Point = readonly Fraction[];

/**
 * A unit solid that is stretched by `size`, and then moved by `offset`. A number as its `primitive`
 * stands for an arbitrary solid, with a field that depends on that number.
 */
interface Solid {
  primitive: "box" | "ball" | "tube" | Fraction;
  size: Point;
  offset: Point;
}

/**
 * The language is untyped, and a variable's sample value is always a number. Where a vector or a
 * solid is needed, `vector` and `solid` make one from that number.
 */
type Value = Fraction | boolean | Point | Solid;

const { ZERO, ONE } = Fraction;
const exact = (text: string) => text.split(" ").map((number) => Fraction.parse(number)!);
const [HALF, THREE] = exact("1/2 3");
/** Two solids count as different if their fields differ at one of these points. */
const TEST_POINTS: Point[] = [
  "0.3 0.7 0.2",
  "-9 0.4 1.1",
  "0.6 -8 -0.8",
  "0.1 1.7 -7",
  "11 0 0",
  "0 12 0",
  "0 0 13",
].map(exact);
const apart = (a: Fraction, b: Fraction) => a.n !== b.n || a.d !== b.d;
const least = (...all: Fraction[]) => all.reduce((a, b) => b.sub(a).sign < 0 ? b : a);
const unit = (primitive: Solid["primitive"]): Solid => ({
  primitive,
  size: [ONE, ONE, ONE],
  offset: [ZERO, ZERO, ZERO],
});
const isScalar = (value: Value): value is Fraction => value instanceof Fraction;
const isSolid = (value: Value): value is Solid => typeof value === "object" && "primitive" in value;

function field({ primitive, size, offset }: Solid, point: Point): Fraction {
  const [x, y, z] = point.map((p, axis) => p.sub(offset[axis]).div(size[axis]));
  const disc = ONE.sub(x.mul(x)).sub(y.mul(y));
  if (primitive === "box") return least(x, y, z, ONE.sub(x), ONE.sub(y), ONE.sub(z));
  if (primitive === "ball") return disc.sub(z.mul(z));
  if (primitive === "tube") return least(disc, HALF.sub(z), HALF.add(z));
  return primitive.add(y).mul(x).sub(z).sub(z).add(y.mul(z).mul(z));
}

function vector(value: Value): Point | undefined {
  if (!isScalar(value)) return Array.isArray(value) ? value : undefined;
  const square = value.mul(value);
  return [value, ONE.add(square.div(THREE)), ONE.div(HALF.add(square))];
}

function solid(value: Value): Solid | undefined {
  return isScalar(value) ? unit(value) : isSolid(value) ? value : undefined;
}

function scale(by: Point | undefined, s: Solid | undefined): Solid | undefined {
  if (!by || !s || by.some(({ sign }) => sign === 0)) return undefined;
  const times = (point: Point) => point.map((x, axis) => x.mul(by[axis]));
  return { primitive: s.primitive, size: times(s.size), offset: times(s.offset) };
}

function translate(by: Point | undefined, s: Solid | undefined): Solid | undefined {
  return by && s && { ...s, offset: s.offset.map((x, axis) => x.add(by[axis])) };
}

/** Two different radii make a cone, which has no F-Rep here. */
function cylinder(size: Point | undefined): Solid | undefined {
  if (!size || apart(size[1], size[2])) return undefined;
  return scale([size[1], size[1], size[0]], unit("tube"));
}

const scalar = (
  meaning: string,
  f: (a: Fraction, b: Fraction) => Fraction | undefined,
): Operator<Value> => ({
  arity: 2,
  evaluate: (a, b) => isScalar(a) && isScalar(b) ? f(a, b) : undefined,
  meaning,
});

/** Solids are compared by their fields, since a reflection may leave one as it was. */
function differ(a: Value, b: Value): boolean {
  if (show(a) === show(b)) return false;
  const [p, q] = [a, b].map((value): Point => {
    const s = (isSolid(a) || isSolid(b)) && solid(value);
    if (s) return TEST_POINTS.map((point) => field(s, point));
    return ((Array.isArray(a) || Array.isArray(b)) && vector(value)) ||
      [isScalar(value) ? value : value ? ONE : ZERO];
  });
  return p.length !== q.length || p.some((x, i) => apart(x, q[i]));
}

function show(value: Value): string {
  if (isScalar(value)) return value.toDecimal();
  if (typeof value === "boolean") return String(value);
  if (!isSolid(value)) return `(Vec3 ${value.map(show).join(" ")})`;
  const primitive = typeof value.primitive === "string"
    ? `a unit ${value.primitive}`
    : `solid ${show(value.primitive)}`;
  return `${primitive} scaled by ${show(value.size)} and moved by ${show(value.offset)}`;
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

/**
 * Laws of arithmetic. Those about `-` and `/` keep a coordinate such as `@x` leftmost, where `Put`
 * looks for it.
 */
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
  corners: exact("1 2 0.5"),
  random: (random) => Fraction.of(Math.round(20 + 280 * random()), 100),
  constants: ["0", "1"],
  literal(text) {
    if (text === "true" || text === "false") return text === "true";
    return Fraction.parse(text);
  },
  show,
  differ,
  fingerprint: show,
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
      evaluate: (r) => isScalar(r) ? scale([r, r, r], unit("ball")) : undefined,
      meaning: "(Sphere radius params); params do not affect the solid",
    },
    "Cylinder": {
      arity: 3,
      evaluate: (v, _, centred) => centred === true ? cylinder(vector(v)) : undefined,
      meaning: "(Cylinder (Vec3 height r r) params true): centred, along z",
    },
    "Vec3": {
      arity: 3,
      evaluate: (...xyz) => xyz.every(isScalar) ? xyz : undefined,
      meaning: "a vector of three scalars",
    },
    "+": scalar("sum", (a, b) => a.add(b)),
    "-": scalar("difference", (a, b) => a.sub(b)),
    "*": scalar("product", (a, b) => a.mul(b)),
    "/": scalar("quotient", (a, b) => b.sign ? a.div(b) : undefined),
    ...Object.fromEntries(Object.entries(FREP).map(([name, arity]) => [name, { arity }])),
  },
}, "cad");
