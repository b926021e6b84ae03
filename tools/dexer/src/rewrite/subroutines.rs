//! Until Java 6, a `finally` could be a subroutine within its method, called by `jsr` and left by
//! `ret`. DEX has neither, so each call gets a copy of the code that it can reach.

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;

use crate::bytecode::{Bytecode, Handler, Label, Step};
use crate::names::{Arena, Kind};

/// Subroutines within subroutines multiply. This limits the copies times the size of each.
const MAX_WORK: usize = 1 << 22;

/// The `jsr` steps that have not returned, outermost first. There is a copy for each such chain.
type Chain = Vec<usize>;

struct Copies<'a, 'code> {
    code: &'code Bytecode<'a>,
    /// The step that each label is.
    places: FxHashMap<Label, usize>,
    chains: Vec<Chain>,
    /// For each copy, the steps that can run in it.
    reached: Vec<Vec<bool>>,
}

pub fn inline<'a>(arena: &'a Arena, code: Bytecode<'a>) -> Result<Bytecode<'a>> {
    if !(code.steps.iter()).any(|step| matches!(step, Step::Jsr(_) | Step::Ret(_))) {
        return Ok(code);
    }
    let places = code.steps.iter().enumerate();
    let places = places.filter_map(|(index, step)| match step {
        Step::Label(label) => Some((*label, index)),
        _ => None,
    });
    let mut copies = Copies {
        code: &code,
        places: places.collect(),
        chains: Vec::new(),
        reached: Vec::new(),
    };
    copies.explore()?;

    // A label's new number is its place among the steps of all the copies.
    let length = code.steps.len() + 1;
    let label_at = |(copy, index): (usize, usize)| (copy * length + index) as Label;
    let (mut steps, mut handlers) = (Vec::new(), Vec::new());
    for copy in 0..copies.chains.len() {
        let places = copies.places.clone();
        let renamed = |label| label_at((copy, places[&label]));
        for (index, &step) in code.steps.iter().enumerate() {
            match step {
                Step::Label(label) => steps.push(Step::Label(renamed(label))),
                Step::Line(_) => steps.push(step),
                _ if !copies.reached[copy][index] => {}
                Step::If(test, label) => steps.push(Step::If(test, renamed(label))),
                Step::Goto(label) => steps.push(Step::Goto(renamed(label))),
                Step::Switch(keys, cases, otherwise) => {
                    let cases = Vec::from_iter(cases.iter().copied().map(renamed));
                    steps.push(Step::Switch(
                        keys,
                        arena.keep_all(&cases),
                        renamed(otherwise),
                    ));
                }
                // The subroutine will store its return address, so it needs something to store.
                Step::Jsr(_) => steps.extend([
                    Step::Push(Kind::Object, 0),
                    Step::Goto(label_at(copies.leap(copy, index)?)),
                    Step::Label(label_at((copy, index))),
                ]),
                Step::Ret(_) => {
                    let (caller, after_jsr) = copies.leap(copy, index)?;
                    steps.push(Step::Goto(label_at((caller, after_jsr - 1))));
                }
                _ => steps.push(step),
            }
        }
        handlers.extend(code.handlers.iter().map(|handler| Handler {
            start: renamed(handler.start),
            end: renamed(handler.end),
            target: renamed(handler.target),
            catches: handler.catches,
        }));
    }
    Ok(Bytecode {
        steps,
        handlers,
        labels: label_at((copies.chains.len(), 0)),
        ..code
    })
}

impl Copies<'_, '_> {
    /// Finds every copy that is needed, and what can run in it.
    fn explore(&mut self) -> Result<()> {
        let code = self.code;
        let mut pending = vec![(self.copy_for(Chain::new())?, 0)];
        while let Some((copy, index)) = pending.pop() {
            let step = code.steps.get(index).context("its code runs off the end")?;
            if std::mem::replace(&mut self.reached[copy][index], true) {
                continue;
            }
            let place = |label| self.places[&label];
            let covering = code.handlers.iter();
            let covering = covering.filter(|it| (place(it.start)..place(it.end)).contains(&index));
            pending.extend(covering.map(|handler| (copy, place(handler.target))));
            if let Step::Jsr(_) | Step::Ret(_) = step {
                pending.push(self.leap(copy, index)?);
            } else {
                pending.extend(step.targets().map(|label| (copy, place(label))));
                pending.extend(step.continues().then_some((copy, index + 1)));
            }
        }
        Ok(())
    }

    /// The copy and the step to which a `jsr` or a `ret` leads.
    fn leap(&mut self, copy: usize, index: usize) -> Result<(usize, usize)> {
        let (steps, mut chain) = (&self.code.steps, self.chains[copy].clone());
        let entry_of = |jsr: usize| steps[jsr].targets().next().map_or(0, |it| self.places[&it]);
        let next = if let Step::Ret(slot) = steps[index] {
            // A `ret` may leave several subroutines: all up to the one whose address it reads.
            let stores_address = |&jsr: &usize| {
                let mut steps = steps[entry_of(jsr)..].iter();
                let first = steps.find(|step| !matches!(step, Step::Label(_) | Step::Line(_)));
                matches!(first, Some(Step::Store(_, stored, _)) if *stored == slot)
            };
            let level = chain.iter().rposition(stores_address);
            let level = level.or(chain.len().checked_sub(1));
            chain.split_off(level.context("it has a ret outside any subroutine")?)[0] + 1
        } else {
            // No subroutine calls itself. If it is in the chain, it was left by a jump.
            let left = chain
                .iter()
                .position(|&jsr| entry_of(jsr) == entry_of(index));
            chain.truncate(left.unwrap_or(chain.len()));
            chain.push(index);
            entry_of(index)
        };
        Ok((self.copy_for(chain)?, next))
    }

    fn copy_for(&mut self, chain: Chain) -> Result<usize> {
        if let Some(copy) = self.chains.iter().position(|known| *known == chain) {
            return Ok(copy);
        }
        let size = self.code.steps.len() + self.code.handlers.len();
        ensure!(
            self.chains.len() * size <= MAX_WORK,
            "it has too many subroutines"
        );
        self.chains.push(chain);
        self.reached.push(vec![false; self.code.steps.len()]);
        Ok(self.chains.len() - 1)
    }
}
