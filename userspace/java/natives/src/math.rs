//! `StrictMath`, which JDK 17 has in C and JDK 21 in Java. Android: fdlibm, from which `libm` stems.
//!
//! Java fixes every bit of a result to be fdlibm's. Four of `libm`'s functions have since changed
//! their formulas, so those are here.

use libm::{exp, expm1};
use vm::{Thread, natives, natives::Natives};

pub const NATIVES: &[Natives] = natives! {
    "Ljava/lang/StrictMath;" {
        "sin" => |_: &mut Thread, x: f64| Ok(libm::sin(x)),
        "cos" => |_: &mut Thread, x: f64| Ok(libm::cos(x)),
        "tan" => |_: &mut Thread, x: f64| Ok(libm::tan(x)),
        "asin" => |_: &mut Thread, x: f64| Ok(libm::asin(x)),
        "acos" => |_: &mut Thread, x: f64| Ok(libm::acos(x)),
        "atan" => |_: &mut Thread, x: f64| Ok(libm::atan(x)),
        "atan2" => |_: &mut Thread, y: f64, x: f64| Ok(libm::atan2(y, x)),
        "sinh" => |_: &mut Thread, x: f64| Ok(sinh(x)),
        "cosh" => |_: &mut Thread, x: f64| Ok(cosh(x)),
        "tanh" => |_: &mut Thread, x: f64| Ok(tanh(x)),
        "log" => |_: &mut Thread, x: f64| Ok(libm::log(x)),
        "log10" => |_: &mut Thread, x: f64| Ok(log10(x)),
        "log1p" => |_: &mut Thread, x: f64| Ok(libm::log1p(x)),
        "expm1" => |_: &mut Thread, x: f64| Ok(expm1(x)),
        "sqrt" => |_: &mut Thread, x: f64| Ok(libm::sqrt(x)),
        "IEEEremainder" => |_: &mut Thread, x: f64, y: f64| Ok(libm::remainder(x, y)),
    }
};

/// From here on, e to the -x is too small to change a sum with e to the x.
const ONE_SIDED: f64 = 22.0;

/// Half of e to the x, also where the whole would overflow.
fn half_exp(x: f64) -> f64 {
    const OVERFLOWS: f64 = f64::from_bits(0x4086_2e42 << 32);
    if x < OVERFLOWS {
        0.5 * exp(x)
    } else {
        0.5 * exp(0.5 * x) * exp(0.5 * x)
    }
}

fn sinh(x: f64) -> f64 {
    const IS_ITSELF: f64 = 1.0 / (1 << 28) as f64;
    let t = expm1(x.abs());
    let size = match x.abs() {
        ..IS_ITSELF => x,
        ..1.0 => 0.5 * (2.0 * t - t * t / (t + 1.0)),
        ..ONE_SIDED => 0.5 * (t + t / (t + 1.0)),
        large => half_exp(large),
    };
    size.copysign(x)
}

fn cosh(x: f64) -> f64 {
    const HALF_LN_2: f64 = f64::from_bits(0x3fd6_2e43 << 32);
    match x.abs() {
        small @ ..HALF_LN_2 => {
            let t = expm1(small);
            1.0 + t * t / (2.0 * (1.0 + t))
        }
        middle @ ..ONE_SIDED => 0.5 * exp(middle) + 0.5 / exp(middle),
        large => half_exp(large),
    }
}

fn tanh(x: f64) -> f64 {
    let size = match x.abs() {
        small @ ..1.0 => {
            let t = expm1(-2.0 * small);
            -t / (t + 2.0)
        }
        ONE_SIDED.. => 1.0,
        middle => 1.0 - 2.0 / (expm1(2.0 * middle) + 2.0),
    };
    size.copysign(x)
}

/// For x = m × 2ⁿ it is n × log 2 + log m, with log 2 in two parts, so that powers of 10 are exact.
fn log10(x: f64) -> f64 {
    const LOG_2_HIGH: f64 = f64::from_bits(0x3fd3_4413_509f_6000);
    const LOG_2_LOW: f64 = f64::from_bits(0x3d59_fef3_11f1_2b36);
    if x <= 0.0 || !x.is_finite() {
        return libm::log(x);
    }
    // m is on the same side of 1 as x, so that the two terms never cancel.
    let (m, n) = match libm::frexp(x) {
        (m, n) if x >= 1.0 => (2.0 * m, f64::from(n - 1)),
        (m, n) => (m, f64::from(n)),
    };
    n * LOG_2_LOW + core::f64::consts::LOG10_E * libm::log(m) + n * LOG_2_HIGH
}
