//! The instructions that only compute, compare and branch, one function for each format.
//!
//! Rust's integers and floats agree with Java's once overflow is made to wrap. Even `as` does: it
//! saturates a float that is too large for an integer, and makes zero of a NaN.

use super::cursor::{Cursor, Operand};
use super::{Step, Stop};
use core::cmp::Ordering;

impl Cursor<'_> {
    /// `A = f(B)`
    #[inline(always)]
    pub fn unary<T: Operand, R: Operand>(&mut self, compute: impl FnOnce(T) -> R) -> Step {
        let (target, source) = self.nibbles();
        self.set(target, compute(self.get(source)));
        self.next(1)
    }

    /// `AA = f(BB, CC)`
    #[inline(always)]
    pub fn binary<T: Operand, U: Operand, R: Operand>(
        &mut self,
        compute: impl FnOnce(T, U) -> Step<R>,
    ) -> Step {
        let result = compute(self.get(self.byte(2)), self.get(self.byte(3)))?;
        self.set(self.byte(1), result);
        self.next(2)
    }

    /// `A = f(A, B)`
    #[inline(always)]
    pub fn in_place<T: Operand, U: Operand>(
        &mut self,
        compute: impl FnOnce(T, U) -> Step<T>,
    ) -> Step {
        let (target, source) = self.nibbles();
        self.set(target, compute(self.get(target), self.get(source))?);
        self.next(1)
    }

    /// `A = f(B, #CCCC)`
    #[inline(always)]
    pub fn literal16(&mut self, compute: impl FnOnce(i32, i32) -> Step<i32>) -> Step {
        let (target, source) = self.nibbles();
        self.set(
            target,
            compute(self.get(source), (self.unit(1) as i16).into())?,
        );
        self.next(2)
    }

    /// `AA = f(BB, #CC)`
    #[inline(always)]
    pub fn literal8(&mut self, compute: impl FnOnce(i32, i32) -> Step<i32>) -> Step {
        let result = compute(self.get(self.byte(2)), (self.byte(3) as i8).into())?;
        self.set(self.byte(1), result);
        self.next(2)
    }

    /// `target = source`, in an instruction of this many units.
    #[inline(always)]
    pub fn copy<T: Operand>(
        &mut self,
        target: impl Into<usize>,
        source: u16,
        units: usize,
    ) -> Step {
        self.set(target, self.get::<T>(source));
        self.next(units)
    }

    /// `AA = value`, in an instruction of this many units.
    #[inline(always)]
    pub fn load(&mut self, value: impl Operand, units: usize) -> Step {
        self.set(self.byte(1), value);
        self.next(units)
    }

    /// `if f(A, B) goto +CCCC`
    #[inline(always)]
    pub fn test(&mut self, holds: impl FnOnce(&i32, &i32) -> bool) -> Step {
        let (left, right) = self.nibbles();
        self.branch_if(holds(&self.get(left), &self.get(right)))
    }

    /// `if f(AA, 0) goto +BBBB`
    #[inline(always)]
    pub fn test_zero(&mut self, holds: impl FnOnce(&i32, &i32) -> bool) -> Step {
        self.branch_if(holds(&self.get(self.byte(1)), &0))
    }

    #[inline(always)]
    fn branch_if(&mut self, holds: bool) -> Step {
        if holds {
            self.branch((self.unit(1) as i16).into())
        } else {
            self.next(2)
        }
    }

    /// The table is `| kind | count | first key | a target for each key from that on |`.
    #[inline(always)]
    pub fn packed_switch(&mut self) -> Step {
        let table = self.int(1) as isize;
        let place = self
            .get::<i32>(self.byte(1))
            .wrapping_sub(self.int(table + 2)) as u32;
        if place >= self.unit(table + 1).into() {
            return self.next(3);
        }
        self.branch(self.int(table + 4 + 2 * place as isize))
    }

    /// The table is `| kind | count | the keys, sorted | a target for each |`.
    #[inline(always)]
    pub fn sparse_switch(&mut self) -> Step {
        let (table, key) = (self.int(1) as isize, self.get::<i32>(self.byte(1)));
        let count = self.unit(table + 1) as isize;
        let (mut low, mut high) = (0, count);
        while low < high {
            let middle = (low + high) >> 1;
            match self.int(table + 2 + 2 * middle).cmp(&key) {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => return self.branch(self.int(table + 2 + 2 * (count + middle))),
            }
        }
        self.next(3)
    }
}

/// Gives -1, 0 or 1, and `UNORDERED` if either is a NaN.
#[inline(always)]
pub fn compare<T: PartialOrd, const UNORDERED: i32>(left: T, right: T) -> Step<i32> {
    Ok(left
        .partial_cmp(&right)
        .map_or(UNORDERED, |order| order as i32))
}

macro_rules! integers {
    ($($module:ident: $signed:ty, $unsigned:ty;)*) => {$(
        pub mod $module {
            use super::{Step, Stop};

            operations! { $signed, $signed:
                add(a, b) a.wrapping_add(b),
                sub(a, b) a.wrapping_sub(b),
                mul(a, b) a.wrapping_mul(b),
                div(a, b) if b == 0 { return Err(Stop::NeedsHelp) } else { a.wrapping_div(b) },
                rem(a, b) if b == 0 { return Err(Stop::NeedsHelp) } else { a.wrapping_rem(b) },
                and(a, b) a & b,
                or(a, b) a | b,
                xor(a, b) a ^ b,
            }

            // A distance is always an `int`, of which only the low five or six bits count.
            operations! { $signed, i32:
                shl(a, b) a.wrapping_shl(b as u32),
                shr(a, b) a.wrapping_shr(b as u32),
                ushr(a, b) (a as $unsigned).wrapping_shr(b as u32) as $signed,
            }
        }
    )*};
}

macro_rules! floats {
    ($($module:ident: $float:ty;)*) => {$(
        pub mod $module {
            use super::Step;

            operations! { $float, $float:
                add(a, b) a + b,
                sub(a, b) a - b,
                mul(a, b) a * b,
                div(a, b) a / b,
                rem(a, b) a % b,
            }
        }
    )*};
}

macro_rules! operations {
    ($left:ty, $right:ty: $($name:ident($a:ident, $b:ident) $result:expr,)*) => {$(
        #[inline(always)]
        pub fn $name($a: $left, $b: $right) -> Step<$left> {
            Ok($result)
        }
    )*};
}

integers! {
    int: i32, u32;
    long: i64, u64;
}

floats! {
    float: f32;
    double: f64;
}
