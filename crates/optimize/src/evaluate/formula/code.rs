//! Instructions, and the registers that they work on.

use std::ops::Range;

use super::operation::Operation;

/// The limits on formulas and variables keep the number of registers far within this type.
pub(super) type Register = u32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub(super) operation: Operation,
    pub(super) target: Register,
    /// An operation that takes fewer than three repeats its first.
    operands: [Register; 3],
}

impl Instruction {
    /// The registers that it reads; of a list, only the first and the last.
    pub(super) fn operands(&self) -> [usize; 3] {
        self.operands.map(|register| register as usize)
    }
}

/// One compiled formula.
#[derive(Debug, Default)]
pub(super) struct Body {
    pub(super) instructions: Vec<Instruction>,
    /// The formulas that it names, and where.
    pub(super) uses: Vec<(usize, Range<usize>)>,
    /// The instructions that compare two numbers, and where each stands in the text.
    pub(super) comparisons: Vec<(usize, Range<usize>)>,
}

impl Body {
    pub(super) fn push(&mut self, operation: Operation, target: Register, given: &[Register]) {
        let mut operands = [given[0]; 3];
        operands[..given.len()].copy_from_slice(given);
        self.instructions.push(Instruction {
            operation,
            target,
            operands,
        });
    }
}

pub(super) fn execute(instructions: &[Instruction], registers: &mut [f64]) {
    for instruction in instructions {
        let operands = instruction.operands;
        registers[instruction.target as usize] = instruction.operation.apply(operands, registers);
    }
}

/// Hands out registers, each of which is written by one instruction at most.
#[derive(Clone)]
pub(super) struct Assembler {
    width: usize,
    registers: Vec<f64>,
    is_constant: Vec<bool>,
}

impl Assembler {
    pub(super) fn new(width: usize, formulas: usize) -> Self {
        Self {
            width,
            registers: vec![0.0; width + formulas],
            is_constant: vec![false; width + formulas],
        }
    }

    pub(super) fn register_of(&self, formula: usize) -> Register {
        (self.width + formula) as Register
    }

    pub(super) fn constant(&mut self, value: f64) -> Register {
        self.allocate(value, true)
    }

    pub(super) fn temporary(&mut self) -> Register {
        self.allocate(0.0, false)
    }

    fn allocate(&mut self, value: f64, is_constant: bool) -> Register {
        self.registers.push(value);
        self.is_constant.push(is_constant);
        self.registers.len() as Register - 1
    }

    /// Every register, with the constants in place.
    pub(super) fn into_registers(self) -> Vec<f64> {
        self.registers
    }

    /// Runs whatever does not depend on the point. Returns the other instructions, and the
    /// registers that follow the point.
    pub(super) fn fold_constants<'a>(
        mut self,
        ordered: impl Iterator<Item = &'a Instruction>,
    ) -> (Vec<Instruction>, Vec<f64>) {
        let mut left = Vec::new();
        for &instruction in ordered {
            let is_constant = |&register: &Register| self.is_constant[register as usize];
            if instruction.operands.iter().all(is_constant) {
                execute(&[instruction], &mut self.registers);
                self.is_constant[instruction.target as usize] = true;
            } else {
                left.push(instruction);
            }
        }
        (left, self.registers.split_off(self.width))
    }
}
