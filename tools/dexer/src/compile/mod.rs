//! Turns a method's stack code into register code.
//!
//! ```text
//! total += data[i];      iload total       v7 = aget v2, v5      aget v0, v3, v1
//!                        aload data        v8 = add v4, v7       add-int/2addr v2, v0
//!                        iload i           v4 = move v8
//!                        iaload
//!                        iadd
//!                        istore total
//!                        Bytecode          Body                  Code
//! ```
//!
//! | pass | does |
//! | --- | --- |
//! | `blocks` | cuts the code where it branches |
//! | `lift` | runs it on a stack of variables, to see which values each instruction takes |
//! | `joins` | makes one variable of those that a local holds where paths meet |
//! | `simplify` | folds constants into instructions, and drops what is not needed |
//! | `liveness` | finds which variables are needed at the same time |
//! | `allocate` | gives out registers, so that most moves go from a register to itself |
//! | `select` | picks the form of each instruction that its registers fit |
//! | `jumps` | saves the jumps that it can |

mod allocate;
mod blocks;
mod body;
mod joins;
mod jumps;
mod lift;
mod liveness;
mod select;
mod sets;
mod simplify;

use anyhow::Result;
use smallvec::SmallVec;

use crate::bytecode::{Bytecode, Local, Operand};
use crate::names::Name;
pub use body::{Block, BlockId, Catch};

/// Some passes cost the product of two sizes, such as blocks and locals. This limits each product.
const MAX_WORK: usize = 1 << 25;
const TOO_LARGE: &str = "the method is too large to translate";

/// A method's DEX code. It lacks only the indices of names, and the distances of jumps.
pub struct Code<'a> {
    pub registers: u16,
    /// How many of them, the last, receive the arguments.
    pub ins: u16,
    /// The register and the name of each argument.
    pub arguments: Vec<(u16, Option<&'a Local<'a>>)>,
    /// In the order in which they lie in the file.
    pub blocks: Vec<Block<'a, Encodable<'a>>>,
}

/// An instruction whose registers fit its opcode.
#[derive(Clone)]
pub struct Encodable<'a> {
    pub opcode: u8,
    /// A call has one for each word that it passes.
    pub registers: SmallVec<[u16; 8]>,
    pub operand: Operand<'a>,
    /// Its line of source, or 0.
    pub line: u32,
    /// The registers that hold variables of the source when it starts.
    pub locals: Vec<(u16, &'a Local<'a>)>,
}

/// `arguments` are the types that the method is called with.
pub fn compile<'a>(bytecode: &Bytecode<'a>, arguments: &[Name<'a>]) -> Result<Code<'a>> {
    let mut body = lift::lift(bytecode, arguments)?;
    simplify::simplify(&mut body);
    let mut code = allocate::allocate(body)?;
    jumps::shorten(&mut code.blocks);
    Ok(code)
}
