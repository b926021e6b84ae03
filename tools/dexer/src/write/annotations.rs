//! Writes annotations. A class's directory points to a set for the class and one for each member,
//! and for a method's parameters to a list of sets. A set points to its annotations.

use super::bytes::Bytes;
use super::ids::Ids;
use super::{Data, Item, values};
use crate::class::{Annotations, Class, Method};

/// Returns the offset of each class's directory, or 0 if it needs none.
pub fn write<'a>(ids: &Ids<'a>, classes: &[Class<'a>], data: &mut Data) -> Vec<u32> {
    // Each type of item has its own section, so each takes a pass over all the classes.
    let of_methods = || classes.iter().flat_map(|class| &class.methods);
    let of_parameters = of_methods().flat_map(|method| &method.parameter_annotations);
    let all = of_parameters.chain(classes.iter().flat_map(own_sets));
    let sets = Vec::from_iter(all.map(|set| add_annotations(ids, set, data)));
    let sets = Vec::from_iter(
        sets.iter()
            .map(|set| add_list(data, Item::AnnotationSet, set)),
    );
    let mut sets = sets.into_iter();

    let lists = Vec::from_iter(of_methods().map(|method| {
        let list = Vec::from_iter(sets.by_ref().take(method.parameter_annotations.len()));
        add_list(data, Item::ParameterAnnotations, &list)
    }));
    let mut lists = lists.into_iter();

    Vec::from_iter(classes.iter().map(|class| {
        let own = sets.next().unwrap_or(0);
        let fields = class.fields.iter().map(|field| ids.fields.index(field.id));
        let methods = || {
            class
                .methods
                .iter()
                .map(|it: &Method| ids.methods.index(it.id))
        };
        let parts = [
            annotated(fields, &mut sets),
            annotated(methods(), &mut sets),
            annotated(methods(), &mut lists),
        ];
        if own == 0 && parts.iter().all(Vec::is_empty) {
            return 0;
        }
        let mut directory = Bytes::default();
        directory.put(&own);
        parts
            .iter()
            .for_each(|part| directory.put(&(part.len() as u32)));
        parts.iter().for_each(|part| directory.put(&part[..]));
        data.share(Item::AnnotationDirectory, directory)
    }))
}

/// The annotations of a class, of each of its fields, and of each of its methods.
fn own_sets<'a, 'class>(class: &'class Class<'a>) -> impl Iterator<Item = &'class Annotations<'a>> {
    let fields = class.fields.iter().map(|field| &field.annotations);
    let methods = class.methods.iter().map(|method| &method.annotations);
    [&class.annotations]
        .into_iter()
        .chain(fields)
        .chain(methods)
}

/// Pairs each member with the next offset, and keeps those that have one.
fn annotated(
    members: impl Iterator<Item = u32>,
    offsets: &mut impl Iterator<Item = u32>,
) -> Vec<[u32; 2]> {
    let pairs = members.zip(offsets).filter(|&(_, offset)| offset != 0);
    pairs.map(Into::into).collect()
}

/// Returns their offsets, in the order of their types.
fn add_annotations<'a>(ids: &Ids<'a>, set: &Annotations<'a>, data: &mut Data) -> Vec<u32> {
    let mut sorted = Vec::from_iter(set);
    sorted.sort_by_key(|(_, annotation)| ids.types.index(annotation.class));
    sorted.dedup_by_key(|(_, annotation)| annotation.class);
    Vec::from_iter(sorted.into_iter().map(|(visibility, annotation)| {
        let mut item = Bytes(vec![*visibility as u8]);
        values::annotation(&mut item, ids, annotation);
        data.share(Item::Annotation, item)
    }))
}

fn add_list(data: &mut Data, item: Item, offsets: &[u32]) -> u32 {
    if offsets.is_empty() {
        return 0;
    }
    let mut list = Bytes::default();
    list.put(&(offsets.len() as u32));
    list.put(offsets);
    data.share(item, list)
}
