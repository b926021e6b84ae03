//! `StrictMath`, which JDK 17 has in C and JDK 21 in Java. Android: fdlibm, from which `libm` stems.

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
        "sinh" => |_: &mut Thread, x: f64| Ok(libm::sinh(x)),
        "cosh" => |_: &mut Thread, x: f64| Ok(libm::cosh(x)),
        "tanh" => |_: &mut Thread, x: f64| Ok(libm::tanh(x)),
        "log" => |_: &mut Thread, x: f64| Ok(libm::log(x)),
        "log10" => |_: &mut Thread, x: f64| Ok(libm::log10(x)),
        "log1p" => |_: &mut Thread, x: f64| Ok(libm::log1p(x)),
        "expm1" => |_: &mut Thread, x: f64| Ok(libm::expm1(x)),
        "sqrt" => |_: &mut Thread, x: f64| Ok(libm::sqrt(x)),
        "IEEEremainder" => |_: &mut Thread, x: f64, y: f64| Ok(libm::remainder(x, y)),
    }
};
