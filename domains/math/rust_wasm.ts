/** WebAssembly's constant folding in Rust, for `--format egg-project`. There a literal is one word: `i32.const:1`. */

import { PARSE_INTEGER } from "./rust.ts";

export const FOLD_WASM: string = `#[derive(Clone, Copy)]
enum Value {
    I32(i32),
    I64(i64),
    F32(f32),
    F64(f64),
}
use Value::*;

${PARSE_INTEGER}

fn value(text: &str) -> Option<Value> {
    let (sort, number) = text.split_once(".const:")?;
    Some(match sort {
        "i32" => I32(integer(number)? as i32),
        "i64" => I64(integer(number)? as i64),
        "f32" => F32(number.parse().ok()?),
        "f64" => F64(number.parse().ok()?),
        _ => return None,
    })
}

fn show(value: Value) -> String {
    let text = match value {
        I32(n) => format!("i32.const:{}", n),
        I64(n) => format!("i64.const:{}", n),
        F32(x) => format!("f32.const:{:?}", x),
        F64(x) => format!("f64.const:{:?}", x),
    };
    text.strip_suffix(".0").unwrap_or(&text).to_lowercase()
}

pub fn is_literal(text: &str) -> bool {
    value(text).is_some()
}

fn compare<T: PartialOrd>(op: &str, a: T, b: T) -> Option<Value> {
    let holds = match op.get(..2)? {
        "eq" => a == b,
        "ne" => a != b,
        "lt" => a < b,
        "le" => a <= b,
        "gt" => a > b,
        "ge" => a >= b,
        _ => return None,
    };
    Some(I32(holds as i32))
}

macro_rules! integers {
    ($name:ident, $make:ident, $signed:ty, $unsigned:ty) => {
        fn $name(op: &str, args: &[Value]) -> Option<Value> {
            let u = |n: $signed| n as $unsigned;
            // A truncation traps where the result is out of range.
            let truncate = |x: f64| match op.ends_with("_s") {
                true if op.contains("sat") => Some(x as $signed),
                false if op.contains("sat") => Some(x as $unsigned as $signed),
                _ if x.is_nan() => None,
                true => <$signed>::try_from(x as i128).ok(),
                false => <$unsigned>::try_from(x as i128).ok().map(|n| n as $signed),
            };
            Some($make(match (op, args) {
                ("wrap_i64", &[I64(a)]) => a as $signed,
                ("extend_i32_s", &[I32(a)]) => a as $signed,
                ("extend_i32_u", &[I32(a)]) => a as u32 as $signed,
                (_, &[F32(x)]) => truncate(x.into())?,
                (_, &[F64(x)]) => truncate(x)?,
                ("eqz", &[$make(a)]) => return compare("eq", a, 0),
                ("clz", &[$make(a)]) => a.leading_zeros() as $signed,
                ("ctz", &[$make(a)]) => a.trailing_zeros() as $signed,
                ("popcnt", &[$make(a)]) => a.count_ones() as $signed,
                ("extend8_s", &[$make(a)]) => a as i8 as $signed,
                ("extend16_s", &[$make(a)]) => a as i16 as $signed,
                ("extend32_s", &[$make(a)]) => a as i32 as $signed,
                (_, &[$make(a), $make(b)]) => match op {
                    "add" => a.wrapping_add(b),
                    "sub" => a.wrapping_sub(b),
                    "mul" => a.wrapping_mul(b),
                    "div_s" => a.checked_div(b)?,
                    "div_u" => u(a).checked_div(u(b))? as $signed,
                    "rem_s" => (b != 0).then(|| a.wrapping_rem(b))?,
                    "rem_u" => u(a).checked_rem(u(b))? as $signed,
                    "and" => a & b,
                    "or" => a | b,
                    "xor" => a ^ b,
                    "shl" => a.wrapping_shl(b as u32),
                    "shr_s" => a.wrapping_shr(b as u32),
                    "shr_u" => u(a).wrapping_shr(b as u32) as $signed,
                    "rotl" => a.rotate_left(b as u32),
                    "rotr" => a.rotate_right(b as u32),
                    _ if op.ends_with("_u") => return compare(op, u(a), u(b)),
                    _ => return compare(op, a, b),
                },
                _ => return None,
            }))
        }
    };
}

macro_rules! floats {
    ($name:ident, $make:ident, $float:ty) => {
        fn $name(op: &str, args: &[Value]) -> Option<Value> {
            Some($make(match (op, args) {
                ("convert_i32_s", &[I32(a)]) => a as $float,
                ("convert_i32_u", &[I32(a)]) => a as u32 as $float,
                ("convert_i64_s", &[I64(a)]) => a as $float,
                ("convert_i64_u", &[I64(a)]) => a as u64 as $float,
                ("reinterpret_i32", &[I32(a)]) => return Some(F32(f32::from_bits(a as u32))),
                ("reinterpret_i64", &[I64(a)]) => return Some(F64(f64::from_bits(a as u64))),
                ("promote_f32", &[F32(a)]) => a as $float,
                ("demote_f64", &[F64(a)]) => a as $float,
                ("neg", &[$make(a)]) => -a,
                ("abs", &[$make(a)]) => a.abs(),
                ("sqrt", &[$make(a)]) => a.sqrt(),
                ("ceil", &[$make(a)]) => a.ceil(),
                ("floor", &[$make(a)]) => a.floor(),
                ("trunc", &[$make(a)]) => a.trunc(),
                ("nearest", &[$make(a)]) if a.fract().abs() == 0.5 => 2.0 * (a / 2.0).round(),
                ("nearest", &[$make(a)]) => a.round(),
                (_, &[$make(a), $make(b)]) => match op {
                    "add" => a + b,
                    "sub" => a - b,
                    "mul" => a * b,
                    "div" => a / b,
                    "min" | "max" if a.is_nan() || b.is_nan() => <$float>::NAN,
                    "min" | "max" if a.total_cmp(&b).is_lt() == (op == "min") => a,
                    "min" | "max" => b,
                    _ => return compare(op, a, b),
                },
                _ => return None,
            }))
        }
    };
}

integers!(fold_i32, I32, i32, u32);
integers!(fold_i64, I64, i64, u64);
floats!(fold_f32, F32, f32);
floats!(fold_f64, F64, f64);

/// The literal for an operator's result, if it has one.
pub fn fold(op: &str, args: &[&str]) -> Option<String> {
    let args: Vec<Value> = args.iter().map(|text| value(text)).collect::<Option<_>>()?;
    Some(show(match (op.split_once('.'), &args[..]) {
        (Some(("i32", op)), _) => fold_i32(op, &args)?,
        (Some(("i64", op)), _) => fold_i64(op, &args)?,
        (Some(("f32", op)), _) => fold_f32(op, &args)?,
        (Some(("f64", op)), _) => fold_f64(op, &args)?,
        (None, &[_, b, I32(0)]) => b,
        (None, &[a] | &[a, _, _]) => a,
        _ => return None,
    }))
}
`;
