//! Two kinds of set of variables.

use super::body::Var;

/// Groups that only ever merge: a union-find.
pub struct Groups(Vec<Var>);

impl Groups {
    /// Each variable starts by itself.
    pub fn new(variables: usize) -> Self {
        Self((0..variables).collect())
    }

    /// The variable that stands for the group of this one.
    pub fn leader(&mut self, mut variable: Var) -> Var {
        while self.0[variable] != variable {
            // Halve the path, for the next search.
            self.0[variable] = self.0[self.0[variable]];
            variable = self.0[variable];
        }
        variable
    }

    /// The leader of `kept` leads both.
    pub fn merge(&mut self, kept: Var, other: Var) {
        let other = self.leader(other);
        self.0[other] = self.leader(kept);
    }
}

/// A set that costs only as much as it has members, however many variables there are.
pub struct VarSet {
    members: Vec<Var>,
    /// Where each member is in `members`.
    places: Vec<usize>,
}

impl VarSet {
    pub fn new(variables: usize) -> Self {
        Self {
            members: Vec::new(),
            places: vec![0; variables],
        }
    }

    pub fn members(&self) -> &[Var] {
        &self.members
    }

    pub fn contains(&self, variable: Var) -> bool {
        self.members.get(self.places[variable]) == Some(&variable)
    }

    pub fn insert(&mut self, variable: Var) {
        if !self.contains(variable) {
            self.places[variable] = self.members.len();
            self.members.push(variable);
        }
    }

    pub fn remove(&mut self, variable: Var) {
        if self.contains(variable) {
            let place = self.places[variable];
            self.members.swap_remove(place);
            if let Some(&moved) = self.members.get(place) {
                self.places[moved] = place;
            }
        }
    }

    pub fn clear(&mut self) {
        self.members.clear();
    }
}
