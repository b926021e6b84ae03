//! Ranges of addresses that do not overlap, and the gaps between them. Linux: the maple tree, and
//! before it the red-black tree with `rb_subtree_gap`.
//!
//! It is an AVL tree in which each node also knows the widest gap below it. So a search for room
//! passes over every crowded subtree, and takes as few steps as a look-up. The nodes lie in one
//! vector, which can be copied at once, and whose growth can fail.
//!
//! It holds the areas of an address space, and the buffers of a crowded binder window.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

/// What the tree holds.
pub trait Placed {
    /// Its addresses, of which there is at least one.
    fn place(&self) -> Range<usize>;
}

/// A node's index. One that is past the end stands for no node.
type Link = usize;
const NONE: Link = usize::MAX;
const LOWER: usize = 0;
const HIGHER: usize = 1;

#[derive(Clone)]
struct Node<T> {
    value: T,
    children: [Link; 2],
    /// These three describe the subtree: its levels, its first and last address, and the widest
    /// gap between those.
    height: usize,
    extent: Range<usize>,
    widest_gap: usize,
}

/// Values by their places.
pub struct RangeTree<T> {
    nodes: Vec<Node<T>>,
    root: Link,
}

impl<T> Default for RangeTree<T> {
    fn default() -> Self {
        let nodes = Vec::new();
        Self { nodes, root: NONE }
    }
}

impl<T: Placed + Clone> RangeTree<T> {
    /// How many values it has.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The bytes that it takes of the heap.
    pub fn size_in_memory(&self) -> usize {
        self.nodes.capacity() * size_of::<Node<T>>()
    }

    /// Makes sure that this many can be added.
    pub fn reserve(&mut self, count: usize) -> Result<(), TryReserveError> {
        self.nodes.try_reserve(count)
    }

    /// A copy, if there is memory for one.
    pub fn try_clone(&self) -> Result<Self, TryReserveError> {
        let (mut nodes, root) = (Vec::new(), self.root);
        nodes.try_reserve_exact(self.len())?;
        nodes.extend_from_slice(&self.nodes);
        Ok(Self { nodes, root })
    }

    /// All values, in no order.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.nodes.iter().map(|node| &node.value)
    }

    /// The value that has this address.
    #[inline(always)]
    pub fn find(&self, address: usize) -> Option<&T> {
        let mut node = self.nodes.get(self.root)?;
        loop {
            let place = node.value.place();
            let below = if address < place.start {
                node.children[LOWER]
            } else if address < place.end {
                return Some(&node.value);
            } else {
                node.children[HIGHER]
            };
            node = self.nodes.get(below)?;
        }
    }

    /// The value that begins at `start`, for a change that leaves it in its place.
    pub fn get_mut(&mut self, start: usize) -> Option<&mut T> {
        let link = *self.link_to(start);
        self.nodes.get_mut(link).map(|node| &mut node.value)
    }

    /// The last value that ends at `address` or before it, and the value after that one.
    pub fn around(&self, address: usize) -> [Option<&T>; 2] {
        let (mut nearest, mut link) = ([None; 2], self.root);
        while let Some(node) = self.nodes.get(link) {
            let side = usize::from(node.value.place().end > address);
            nearest[side] = Some(&node.value);
            link = node.children[1 - side];
        }
        nearest
    }

    /// The start of the highest free place of `len` bytes within `bounds`.
    pub fn find_gap(&self, len: usize, bounds: Range<usize>) -> Option<usize> {
        self.find_gap_below(self.root, len, bounds)
    }

    /// Nothing outside this subtree lies within `bounds`.
    fn find_gap_below(&self, link: Link, len: usize, bounds: Range<usize>) -> Option<usize> {
        if bounds.len() < len {
            return None;
        }
        let Some(node) = self.nodes.get(link) else {
            return Some(bounds.end - len);
        };
        let before = node.extent.start.saturating_sub(bounds.start);
        let after = bounds.end.saturating_sub(node.extent.end);
        if node.widest_gap.max(before).max(after) < len {
            return None;
        }
        let place = node.value.place();
        let higher = place.end.max(bounds.start)..bounds.end;
        let lower = bounds.start..place.start.min(bounds.end);
        self.find_gap_below(node.children[HIGHER], len, higher)
            .or_else(|| self.find_gap_below(node.children[LOWER], len, lower))
    }

    /// Adds a value whose place is free, after [`Self::reserve`].
    pub fn insert(&mut self, value: T) {
        let (new, extent) = (self.len(), value.place());
        let start = extent.start;
        self.nodes.push(Node {
            value,
            children: [NONE; 2],
            height: 1,
            extent,
            widest_gap: 0,
        });
        self.root = self.rewrite(self.root, start, &mut |_, _| new);
    }

    /// Changes the value that begins at `start`. It may move, but only within the gaps beside it.
    pub fn change(&mut self, start: usize, mut edit: impl FnMut(&mut T)) {
        self.root = self.rewrite(self.root, start, &mut |tree, link| {
            edit(&mut tree.nodes[link].value);
            link
        });
    }

    /// Takes out the value that begins at `start`.
    pub fn remove(&mut self, start: usize) -> T {
        let mut removed = NONE;
        self.root = self.rewrite(self.root, start, &mut |tree, link| {
            removed = link;
            tree.join_children(link)
        });
        // The last node will fill the hole, so the link to it must lead there.
        let last = self.len() - 1;
        if removed != last {
            *self.link_to(self.nodes[last].value.place().start) = removed;
        }
        self.nodes.swap_remove(removed).value
    }

    /// The link that leads to the value that begins at `start`, or would lead to it.
    fn link_to(&mut self, start: usize) -> &mut Link {
        let (mut link, mut parent) = (self.root, None);
        while let Some(node) = self.nodes.get(link)
            && node.value.place().start != start
        {
            let side = usize::from(start > node.value.place().start);
            parent = Some((link, side));
            link = node.children[side];
        }
        match parent {
            Some((parent, side)) => &mut self.nodes[parent].children[side],
            None => &mut self.root,
        }
    }

    /// Goes down to where `start` belongs, puts there the subtree that `replace` makes of what it
    /// finds, and mends each node on the way back. Returns the new top.
    fn rewrite(
        &mut self,
        link: Link,
        start: usize,
        replace: &mut dyn FnMut(&mut Self, Link) -> Link,
    ) -> Link {
        let node = self.nodes.get(link);
        let order = node.map(|node| start.cmp(&node.value.place().start));
        let top = match order {
            None | Some(Ordering::Equal) => replace(self, link),
            Some(order) => {
                let side = usize::from(order == Ordering::Greater);
                let child = self.rewrite(self.nodes[link].children[side], start, replace);
                self.nodes[link].children[side] = child;
                link
            }
        };
        if top == NONE { top } else { self.balance(top) }
    }

    /// What is left of a subtree without its top: the next higher node takes that place.
    fn join_children(&mut self, link: Link) -> Link {
        let [lower, higher] = self.nodes[link].children;
        let Some(start) = self.nodes.get(higher).map(|node| node.extent.start) else {
            return lower;
        };
        let mut next = NONE;
        let rest = self.rewrite(higher, start, &mut |tree, link| {
            next = link;
            tree.nodes[link].children[HIGHER]
        });
        self.nodes[next].children = [lower, rest];
        next
    }

    fn heights_below(&self, link: Link) -> [usize; 2] {
        let height = |child: Link| self.nodes.get(child).map_or(0, |node| node.height);
        self.nodes[link].children.map(height)
    }

    /// Turns a subtree whose one side has grown two levels taller than the other.
    fn balance(&mut self, link: Link) -> Link {
        let [lower, higher] = self.summarize(link);
        if lower.abs_diff(higher) < 2 {
            return link;
        }
        let tall = usize::from(higher > lower);
        let child = self.nodes[link].children[tall];
        let heights = self.heights_below(child);
        // A turn leaves the inner grandchild at its depth, so a tall one is first turned outward.
        if heights[1 - tall] > heights[tall] {
            self.nodes[link].children[tall] = self.lift_child(child, 1 - tall);
        }
        self.lift_child(link, tall)
    }

    fn lift_child(&mut self, link: Link, side: usize) -> Link {
        let child = self.nodes[link].children[side];
        self.nodes[link].children[side] = self.nodes[child].children[1 - side];
        self.nodes[child].children[1 - side] = link;
        self.summarize(link);
        self.summarize(child);
        child
    }

    /// Works out what a node knows of its subtree, and returns the heights of its two sides.
    fn summarize(&mut self, link: Link) -> [usize; 2] {
        let node = &self.nodes[link];
        let (mut extent, mut widest, mut heights) = (node.value.place(), 0, [0; 2]);
        if let Some(lower) = self.nodes.get(node.children[LOWER]) {
            widest = lower.widest_gap.max(extent.start - lower.extent.end);
            extent.start = lower.extent.start;
            heights[LOWER] = lower.height;
        }
        if let Some(higher) = self.nodes.get(node.children[HIGHER]) {
            let gap = higher.extent.start - extent.end;
            widest = widest.max(higher.widest_gap).max(gap);
            extent.end = higher.extent.end;
            heights[HIGHER] = higher.height;
        }
        let node = &mut self.nodes[link];
        node.extent = extent;
        node.widest_gap = widest;
        node.height = 1 + heights[LOWER].max(heights[HIGHER]);
        heights
    }
}
