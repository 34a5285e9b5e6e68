// Tensors, with the operators of Tensat and TASO. Images are batch × channel × height × width.
//
//     enumo verify --domain examples/tensor.ts src/rewrites.rs
//     enumo synth --domain examples/tensor.ts --allow-tested
import { defineDomain, Scalar, type SortedOperator, type SortSpec } from "enumo";

interface Tensor {
  shape: number[];
  /** In row-major order. */
  cells: Scalar[];
}

const [SAME, RELU] = [0, 2];
const range = (length: number) => Array.from({ length }, (_, i) => i);
const sum = (cells: Scalar[]) => cells.reduce((a, b) => a.add(b), Scalar.of(0));
const indices = (shape: number[]): number[][] =>
  shape.reduce<number[][]>((all, n) => all.flatMap((index) => range(n).map((i) => [...index, i])), [
    [],
  ]);
const at = ({ shape, cells }: Tensor, index: number[]) =>
  cells[index.reduce((place, i, axis) => place * shape[axis] + i)];

/** Cells are computed when they are first asked for. Most tensors that a search makes fit nothing. */
function tensor(shape: number[], cellAt: (index: number[]) => Scalar): Tensor {
  let cells: Scalar[] | undefined;
  return {
    shape,
    get cells() {
      return cells ??= indices(shape).map(cellAt);
    },
  };
}

const elementwise = (f: (a: Scalar, b: Scalar) => Scalar): SortedOperator => ({
  signature: "Tensor Tensor -> Tensor",
  evaluate: (a: Tensor, b: Tensor) =>
    `${a.shape}` === `${b.shape}` ? tensor(a.shape, (i) => f(at(a, i), at(b, i))) : undefined,
});

const relu = (a: Tensor) => tensor(a.shape, (i) => at(a, i).max(0));
const activated = (activation: number, a?: Tensor) => a && activation === RELU ? relu(a) : a;

function matmul(a: Tensor, b: Tensor): Tensor | undefined {
  if (a.shape.length !== 2 || b.shape.length !== 2 || a.shape[1] !== b.shape[0]) return undefined;
  return tensor(
    [a.shape[0], b.shape[1]],
    ([i, j]) => sum(range(a.shape[1]).map((k) => at(a, [i, k]).mul(at(b, [k, j])))),
  );
}

function concat(axis: number, a: Tensor, b: Tensor): Tensor | undefined {
  const length = a.shape[axis];
  if (
    length === undefined || `${a.shape.toSpliced(axis, 1)}` !== `${b.shape.toSpliced(axis, 1)}` ||
    a.shape.length !== b.shape.length
  ) return undefined;
  return tensor(
    a.shape.with(axis, length + b.shape[axis]),
    (i) => i[axis] < length ? at(a, i) : at(b, i.with(axis, i[axis] - length)),
  );
}

/** For each place of a window along one axis: the pairs of an index in the image and one in the window. Padding has none. */
function windows(length: number, kernel: number, stride: number, padding: number): number[][][] {
  const count = Math.max(0, Math.ceil((padding === SAME ? length : length - kernel + 1) / stride));
  const before = padding === SAME ? Math.max(0, (count - 1) * stride + kernel - length) >> 1 : 0;
  return range(count).map((place) =>
    range(length).map((i) => [i, i + before - place * stride]).filter(([, k]) =>
      k >= 0 && k < kernel
    )
  );
}

/** `cellOf` gets a batch, a channel, and for each cell in the window its place in the image and in the window. */
function sliding(
  x: Tensor,
  channels: number,
  [kh, kw, sh, sw, padding]: number[],
  cellOf: (n: number, c: number, taps: number[][]) => Scalar,
): Tensor | undefined {
  if (x.shape.length !== 4) return undefined;
  const [rows, columns] = [
    windows(x.shape[2], kh, sh, padding),
    windows(x.shape[3], kw, sw, padding),
  ];
  if (rows.length === 0 || columns.length === 0) return undefined;
  return tensor(
    [x.shape[0], channels, rows.length, columns.length],
    ([n, c, h, w]) =>
      cellOf(n, c, rows[h].flatMap(([i, k]) => columns[w].map(([j, l]) => [i, j, k, l]))),
  );
}

function conv2d(
  sh: number,
  sw: number,
  padding: number,
  activation: number,
  x: Tensor,
  w: Tensor,
): Tensor | undefined {
  if (w.shape.length !== 4 || w.shape[1] !== x.shape[1]) return undefined;
  const cellOf = (n: number, o: number, taps: number[][]) =>
    sum(
      range(x.shape[1]).flatMap((c) =>
        taps.map(([i, j, k, l]) => at(x, [n, c, i, j]).mul(at(w, [o, c, k, l])))
      ),
    );
  return activated(
    activation,
    sliding(x, w.shape[0], [w.shape[2], w.shape[3], sh, sw, padding], cellOf),
  );
}

/** Padding is no part of a pool. */
const pool = (of: (cells: Scalar[]) => Scalar): SortedOperator => ({
  signature: "Length Length Length Length Padding Tensor -> Tensor",
  evaluate: (kh, kw, sh, sw, padding, x: Tensor) =>
    sliding(
      x,
      x.shape[1],
      [kh, kw, sh, sw, padding],
      (n, c, taps) => of(taps.map(([i, j]) => at(x, [n, c, i, j]))),
    ),
});

const oneOf = (...values: number[]): SortSpec<number> => ({
  values,
  literal: (text) => values.find((value) => `${value}` === text),
});

function show({ shape: [length, ...shape], cells }: Tensor): string {
  const size = cells.length / length;
  return `[${
    range(length).map((i) =>
      shape.length === 0 ? cells[i] : show({ shape, cells: cells.slice(i * size, (i + 1) * size) })
    )
  }]`;
}

export default defineDomain({
  name: "tensor",
  description: "tensors of up to four dimensions",
  // Tensat checks the shapes of a right side before it adds that.
  agreement: "where-defined",
  bound: (size) => `size ${size}, in at most 4 dimensions`,
  sorts: {
    Tensor: {
      draw(from): Tensor {
        const shape = range(from.choose([1, 2, 3, 4])).map(() => from.length());
        return { shape, cells: indices(shape).map(() => from.cell()) };
      },
      show,
    },
    Real: { draw: (from) => from.cell(), literal: Scalar.parse },
    Length: {
      draw: (from) => from.length(),
      literal: (text) => /^[1-9]\d{0,8}$/.test(text) ? Number(text) : undefined,
    },
    Axis: oneOf(0, 1, 2, 3),
    Rank: oneOf(2, 4),
    /** "Same" and "valid". */
    Padding: oneOf(SAME, 1),
    Activation: oneOf(0, RELU),
  },
  operators: {
    ewadd: elementwise((a, b) => a.add(b)),
    ewmul: elementwise((a, b) => a.mul(b)),
    smul: [
      {
        signature: "Tensor Real -> Tensor",
        evaluate: (a: Tensor, s: Scalar) => tensor(a.shape, (i) => at(a, i).mul(s)),
      },
      { signature: "Real Real -> Real", evaluate: (s: Scalar, t: Scalar) => s.mul(t) },
    ],
    relu: { signature: "Tensor -> Tensor", evaluate: relu },
    transpose: {
      signature: "Tensor -> Tensor",
      evaluate: (a: Tensor) =>
        a.shape.length === 2
          ? tensor(a.shape.toReversed(), (i) => at(a, i.toReversed()))
          : undefined,
    },
    // The second form of each is that of Tensat's converted.txt.
    matmul: [
      { signature: "Tensor Tensor -> Tensor", evaluate: matmul },
      {
        signature: "Activation Tensor Tensor -> Tensor",
        evaluate: (activation, a, b) => activated(activation, matmul(a, b)),
      },
    ],
    concat: [
      { signature: "Axis Tensor Tensor -> Tensor", evaluate: concat },
      {
        signature: "Axis Rank Tensor Tensor -> Tensor",
        evaluate: (axis, rank, a, b) => a.shape.length === rank ? concat(axis, a, b) : undefined,
      },
    ],
    conv2d: {
      signature: "Length Length Padding Activation Tensor Tensor -> Tensor",
      evaluate: conv2d,
    },
    poolavg: pool((cells) => sum(cells).mul(Scalar.of(1, cells.length))),
    poolmax: pool((cells) => cells.reduce((a, b) => a.max(b))),
  },
});
