/** Constant folding in Rust, for `--format egg-project`. A result that overflows is not folded. */

/**
 * A Rust module that folds constants. Its type `Value` holds a number, and each arm of its `match`
 * takes an operator and the values of the arguments.
 */
function foldingModule(
  helpers: string,
  arms: string,
  logic: [and: string, or: string, not: string, eq: string, ne: string],
): string {
  const [and, or, not, eq, ne] = logic;
  return `${helpers}

pub fn is_literal(text: &str) -> bool {
    number(text).is_some() || text.parse::<bool>().is_ok()
}

/// The literal for an operator's result, if it has one.
pub fn fold(op: &str, args: &[&str]) -> Option<String> {
    let truths: Option<Vec<bool>> = args.iter().map(|text| text.parse().ok()).collect();
    let truth = match (op, args, truths.as_deref()) {
        ("select", &[c, a, b], _) => return Some((if c == "true" { a } else { b }).to_string()),
        ("${and}", _, Some(&[a, b])) => a && b,
        ("${or}", _, Some(&[a, b])) => a || b,
        ("${not}", _, Some(&[a])) => !a,
        ("${eq}", _, Some(&[a, b])) => a == b,
        ("${ne}" | "xor", _, Some(&[a, b])) => a != b,
        _ => return fold_numbers(op, &args.iter().map(|text| number(text)).collect::<Option<Vec<_>>>()?),
    };
    Some(truth.to_string())
}

fn fold_numbers(op: &str, args: &[Value]) -> Option<String> {
    let truth = |holds: bool| Some(holds.to_string());
    let value: Value = match (op, args) {
        ("", &[a]) => a,
        ("${eq}", &[a, b]) => return truth(a == b),
        ("${ne}", &[a, b]) => return truth(a != b),
${arms.trim().replace(/^ */gm, "        ")}
        _ => return None,
    };
    Some(show(value))
}
`;
}

const SIGNS: Parameters<typeof foldingModule>[2] = ["&&", "||", "!", "==", "!="];
const ORDERS = { lt: "<", le: "<=", gt: ">", ge: ">=" };
const comparisons = (arm: (word: string, sign: string) => [name: string, test: string]) =>
  Object.entries(ORDERS).map(([word, sign]) => arm(word, sign)).map(([name, test]) =>
    `("${name}", &[a, b]) => return truth(${test}),`
  ).join("\n");

/** Reads decimal, hexadecimal and binary integers. */
export const PARSE_INTEGER = `fn integer(text: &str) -> Option<i128> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (radix, digits) = match digits.get(..2) {
        Some("0x") => (16, &digits[2..]),
        Some("0b") => (2, &digits[2..]),
        _ => (10, digits),
    };
    Some(sign * i128::try_from(u128::from_str_radix(digits, radix).ok()?).ok()?)
}`;

const integers = (type: string) =>
  `type Value = ${type};

${PARSE_INTEGER}

fn number(text: &str) -> Option<Value> {
    integer(text).map(|n| n as Value)
}

fn show(value: Value) -> String {
    value.to_string()
}`;

const DIVIDES = `("divides", &[a, b]) => return truth(a != 0 && b.wrapping_rem(a) == 0),`;

export const foldIntegers = (): string =>
  foldingModule(
    integers("i128"),
    `
  ("-", &[a]) => a.checked_neg()?,
  ("abs", &[a]) => a.checked_abs()?,
  ("+", &[a, b]) => a.checked_add(b)?,
  ("-", &[a, b]) => a.checked_sub(b)?,
  ("*", &[a, b]) => a.checked_mul(b)?,
  ("/" | "%", &[_, 0]) => 0,
  ("/", &[a, b]) => a.checked_div_euclid(b)?,
  ("%", &[a, b]) => a.checked_rem_euclid(b)?,
  ("min", &[a, b]) => a.min(b),
  ("max", &[a, b]) => a.max(b),
  ${DIVIDES}
  ${comparisons((_, sign) => [sign, `a ${sign} b`])}`,
    SIGNS,
  );

export const foldMachine = (width: number): string =>
  foldingModule(
    `${integers(`i${width}`)}

fn u(value: Value) -> u${width} {
    value as u${width}
}`,
    `
  ("neg", &[a]) => a.wrapping_neg(),
  ("abs", &[a]) => a.wrapping_abs(),
  ("not", &[a]) => !a,
  ("clz", &[a]) => a.leading_zeros() as Value,
  ("ctz", &[a]) => a.trailing_zeros() as Value,
  ("popcnt", &[a]) => a.count_ones() as Value,
  ("add", &[a, b]) => a.wrapping_add(b),
  ("sub", &[a, b]) => a.wrapping_sub(b),
  ("mul", &[a, b]) => a.wrapping_mul(b),
  ("and", &[a, b]) => a & b,
  ("or", &[a, b]) => a | b,
  ("xor", &[a, b]) => a ^ b,
  ("shl", &[a, b]) => a.wrapping_shl(b as u32),
  ("lshr", &[a, b]) => u(a).wrapping_shr(b as u32) as Value,
  ("ashr", &[a, b]) => a.wrapping_shr(b as u32),
  ("rotl", &[a, b]) => a.rotate_left(b as u32),
  ("rotr", &[a, b]) => a.rotate_right(b as u32),
  ("udiv", &[a, b]) => u(a).checked_div(u(b))? as Value,
  ("sdiv", &[a, b]) => a.checked_div(b)?,
  ("urem", &[a, b]) => u(a).checked_rem(u(b))? as Value,
  ("srem", &[a, b]) if b != 0 => a.wrapping_rem(b),
  ("umin", &[a, b]) => u(a).min(u(b)) as Value,
  ("umax", &[a, b]) => u(a).max(u(b)) as Value,
  ("smin", &[a, b]) => a.min(b),
  ("smax", &[a, b]) => a.max(b),
  ("nsw-add", &[a, b]) => return truth(a.checked_add(b).is_some()),
  ("nsw-sub", &[a, b]) => return truth(a.checked_sub(b).is_some()),
  ("nsw-mul", &[a, b]) => return truth(a.checked_mul(b).is_some()),
  ("nsw-shl", &[a, b]) => return truth(u(b) < ${width} && (a << b) >> b == a),
  ("nuw-add", &[a, b]) => return truth(u(a).checked_add(u(b)).is_some()),
  ("nuw-sub", &[a, b]) => return truth(u(a) >= u(b)),
  ("nuw-mul", &[a, b]) => return truth(u(a).checked_mul(u(b)).is_some()),
  ("nuw-shl", &[a, b]) => return truth(u(b) < ${width} && (u(a) << b) >> b == u(a)),
  ("disjoint", &[a, b]) => return truth(a & b == 0),
  ("pow2", &[a]) => return truth(a.count_ones() == 1),
  ("mask", &[a]) => return truth(a & a.wrapping_add(1) == 0),
  ${DIVIDES}
  ${comparisons((word, sign) => [`s${word}`, `a ${sign} b`])}
  ${comparisons((word, sign) => [`u${word}`, `u(a) ${sign} u(b)`])}`,
    ["and", "or", "not", "eq", "ne"],
  );

export const FOLD_FRACTIONS: string = foldingModule(
  `/// A fraction in lowest terms, whose parts fit in 64 bits, so that their products fit in 128.
type Value = (i128, i128);

fn fraction(n: i128, d: i128) -> Option<Value> {
    let (mut a, mut b) = (n.abs(), d.abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    let (n, d) = (n.checked_div(a * d.signum())?, d.checked_div(a * d.signum())?);
    (i64::try_from(n).is_ok() && i64::try_from(d).is_ok()).then_some((n, d))
}

fn number(text: &str) -> Option<Value> {
    if let Some((whole, part)) = text.split_once('.') {
        let scale = 10i64.checked_pow(part.len() as u32)?;
        return fraction(format!("{}{}", whole, part).parse::<i64>().ok()?.into(), scale.into());
    }
    let (n, d) = text.split_once('/').unwrap_or((text, "1"));
    fraction(n.parse::<i64>().ok()?.into(), d.parse::<i64>().ok()?.into())
}

fn show((n, d): Value) -> String {
    if d == 1 { n.to_string() } else { format!("{}/{}", n, d) }
}`,
  `
  ("~" | "neg", &[(n, d)]) => (-n, d),
  ("fabs", &[(n, d)]) => (n.abs(), d),
  ("+", &[a, b]) => fraction(a.0 * b.1 + b.0 * a.1, a.1 * b.1)?,
  ("-", &[a, b]) => fraction(a.0 * b.1 - b.0 * a.1, a.1 * b.1)?,
  ("*", &[a, b]) => fraction(a.0 * b.0, a.1 * b.1)?,
  ("/", &[a, b]) => fraction(a.0 * b.1, a.1 * b.0)?,
  ("if", &[c, a, b]) => if c.0 != 0 { a } else { b },
  ${comparisons((_, sign) => [sign, `a.0 * b.1 ${sign} b.0 * a.1`])}`,
  SIGNS,
);
