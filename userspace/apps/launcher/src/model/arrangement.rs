//! Where the user has put things. Android: the `favorites` table, and `Workspace.onDrop`.

use alloc::collections::BTreeMap;
use sdk::prelude::*;

pub const COLUMNS: usize = 4;
pub const ROWS: usize = 5;
pub const CELLS: usize = COLUMNS * ROWS;
pub const DOCK_SLOTS: usize = 4;
/// The widget is as wide as a page, and this many rows high.
pub const WIDGET_ROWS: usize = 2;
pub const MAX_PAGES: usize = 8;
const MAX_FOLDER: usize = 16;
/// The version of what [`Arrangement::to_bundle`] makes.
const FORMAT: i32 = 1;

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// A page, and a cell of it, counted row by row.
    Cell(usize, usize),
    Dock(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Shortcut(ComponentName),
    /// A title, and at least two apps.
    Folder(String, Vec<ComponentName>),
    /// The clock. Its place is its top left cell.
    Widget,
}

impl Item {
    pub fn components(&self) -> &[ComponentName] {
        match self {
            Self::Shortcut(component) => core::slice::from_ref(component),
            Self::Folder(_, components) => components,
            Self::Widget => &[],
        }
    }

    /// What is left of it without the apps that are not wanted. A folder of one is that app.
    fn retain(self, is_wanted: impl Fn(&ComponentName) -> bool) -> Option<Self> {
        let mut left = self.components().to_vec();
        left.retain(is_wanted);
        match self {
            Self::Widget => Some(self),
            Self::Folder(title, _) if left.len() > 1 => Some(Self::Folder(title, left)),
            _ => left.pop().map(Self::Shortcut),
        }
    }
}

/// Where a dragged item was taken from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    AllApps,
    Place(Place),
    Folder(Place),
}

/// There is no room for the item there.
#[derive(Debug, PartialEq)]
pub struct NoRoom;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arrangement(BTreeMap<Place, Item>);

impl Arrangement {
    pub fn with_widget() -> Self {
        Self([(Place::Cell(0, 0), Item::Widget)].into())
    }

    pub fn get(&self, place: Place) -> Option<&Item> {
        self.0.get(&place)
    }

    pub fn components(&self) -> impl Iterator<Item = &ComponentName> {
        self.0.values().flat_map(Item::components)
    }

    /// The pages up to the last that has anything, and an empty one to drag things to.
    pub fn pages(&self) -> usize {
        let page = |place: &Place| {
            if let Place::Cell(page, _) = place {
                page + 2
            } else {
                1
            }
        };
        self.0.keys().map(page).max().unwrap_or(1).min(MAX_PAGES)
    }

    pub fn is_free(&self, place: Place) -> bool {
        let under_widget = |(&corner, item): (&Place, &Item)| match (corner, place) {
            (Place::Cell(page, first), Place::Cell(on, cell)) if *item == Item::Widget => {
                page == on && (first..first + WIDGET_ROWS * COLUMNS).contains(&cell)
            }
            _ => false,
        };
        !self.0.contains_key(&place) && !self.0.iter().any(under_widget)
    }

    pub fn free_cell(&self, page: usize) -> Option<Place> {
        (0..CELLS)
            .map(|cell| Place::Cell(page, cell))
            .find(|&place| self.is_free(place))
    }

    /// Gives a new app the first free cell, if there is one.
    pub fn add_if_absent(&mut self, component: ComponentName) {
        let free = (0..MAX_PAGES).find_map(|page| self.free_cell(page));
        if let Some(place) = free.filter(|_| self.components().all(|placed| *placed != component)) {
            self.0.insert(place, Item::Shortcut(component));
        }
    }

    pub fn retain(&mut self, is_wanted: impl Fn(&ComponentName) -> bool) {
        let items = core::mem::take(&mut self.0).into_iter();
        self.0
            .extend(items.filter_map(|(place, item)| Some((place, item.retain(&is_wanted)?))));
    }

    pub fn rename_folder(&mut self, place: Place, name: &str) {
        if let Some(Item::Folder(title, _)) = self.0.get_mut(&place) {
            *title = name.chars().take(40).collect();
        }
    }

    /// Puts an item down. An app that lands on another makes a folder with it.
    pub fn put(&mut self, place: Place, item: Item) -> Result<(), NoRoom> {
        let (place, item) = match (place, self.get(place), item) {
            (Place::Cell(page, cell), _, _) if page >= MAX_PAGES || cell >= CELLS => Err(NoRoom),
            (Place::Dock(DOCK_SLOTS..), _, _) | (Place::Dock(_), _, Item::Widget) => Err(NoRoom),
            (Place::Cell(page, cell), _, Item::Widget) => {
                let first = (cell / COLUMNS).min(ROWS - WIDGET_ROWS) * COLUMNS;
                let mut cells = first..first + WIDGET_ROWS * COLUMNS;
                let fits = cells.all(|cell| self.is_free(Place::Cell(page, cell)));
                fits.then_some((Place::Cell(page, first), Item::Widget))
                    .ok_or(NoRoom)
            }
            (_, None, item) if self.is_free(place) => Ok((place, item)),
            (_, Some(there), Item::Shortcut(app)) => Ok((place, Self::join(there, app)?)),
            _ => Err(NoRoom),
        }?;
        self.0.insert(place, item);
        Ok(())
    }

    fn join(there: &Item, app: ComponentName) -> Result<Item, NoRoom> {
        let title = match there {
            _ if there.components().contains(&app) => return Ok(there.clone()),
            Item::Shortcut(_) => "Folder",
            Item::Folder(title, apps) if apps.len() < MAX_FOLDER => title,
            _ => return Err(NoRoom),
        };
        Ok(Item::Folder(
            title.into(),
            [there.components(), &[app]].concat(),
        ))
    }

    /// Ends a drag at a place, or by removing the item. If there is no room, nothing changes.
    pub fn drop_item(
        &mut self,
        item: &Item,
        from: Origin,
        to: Option<Place>,
    ) -> Result<(), NoRoom> {
        let mut after = self.clone();
        match from {
            Origin::AllApps => {}
            Origin::Place(place) | Origin::Folder(place) if Some(place) == to => return Ok(()),
            Origin::Place(place) => _ = after.0.remove(&place),
            Origin::Folder(place) => {
                let stays = |app: &ComponentName| !item.components().contains(app);
                let rest = after
                    .0
                    .remove(&place)
                    .and_then(|folder| folder.retain(stays));
                after.0.extend(rest.map(|rest| (place, rest)));
            }
        }
        if let Some(to) = to {
            after.put(to, item.clone())?;
        }
        *self = after;
        Ok(())
    }

    /// Each item is under `PAGE/CELL` or `dock/SLOT`, as its kind, its title and its apps.
    pub fn to_bundle(&self) -> Bundle {
        let mut bundle = Bundle::default().with("format", FORMAT);
        for (place, item) in &self.0 {
            let key = match place {
                Place::Cell(page, cell) => format!("{page}/{cell}"),
                Place::Dock(slot) => format!("dock/{slot}"),
            };
            let head = match item {
                Item::Shortcut(_) => ["shortcut", ""],
                Item::Folder(title, _) => ["folder", title],
                Item::Widget => ["widget", ""],
            };
            let apps = item
                .components()
                .iter()
                .map(ComponentName::flatten_to_string);
            bundle.put(
                &key,
                Vec::from_iter(head.map(String::from).into_iter().chain(apps)),
            );
        }
        bundle
    }

    /// What was saved, without any item that makes no sense.
    pub fn from_bundle(bundle: &Bundle) -> Option<Self> {
        let read = |key: &str| {
            let place = match key.split_once('/')? {
                ("dock", slot) => Place::Dock(slot.parse().ok()?),
                (page, cell) => Place::Cell(page.parse().ok()?, cell.parse().ok()?),
            };
            let [kind, title, apps @ ..] = bundle.get_strings(key)? else {
                return None;
            };
            let apps = apps
                .iter()
                .filter_map(|app| ComponentName::unflatten_from_string(app));
            let item = match kind.as_str() {
                "widget" => Item::Widget,
                _ => {
                    Item::Folder(title.clone(), apps.take(MAX_FOLDER).collect()).retain(|_| true)?
                }
            };
            Some((place, item))
        };
        let mut arrangement = (bundle.get_int("format") == Some(FORMAT)).then(Self::default)?;
        for (place, item) in bundle.iter().filter_map(|(key, _)| read(key)) {
            let _ = arrangement.put(place, item);
        }
        Some(arrangement)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const A: Place = Place::Cell(0, 8);
    const B: Place = Place::Cell(0, 9);

    fn app(name: &str) -> ComponentName {
        ComponentName::new(name, ".Main")
    }

    fn shortcut(name: &str) -> Item {
        Item::Shortcut(app(name))
    }

    fn two_apps() -> Arrangement {
        let mut arrangement = Arrangement::with_widget();
        ["a", "b", "a"]
            .into_iter()
            .for_each(|name| arrangement.add_if_absent(app(name)));
        arrangement
    }

    #[test]
    fn two_apps_make_a_folder_and_taking_one_out_undoes_it() {
        let mut arrangement = two_apps();
        arrangement
            .drop_item(&shortcut("a"), Origin::Place(A), Some(B))
            .unwrap();
        let folder = Item::Folder("Folder".into(), vec![app("b"), app("a")]);
        assert_eq!(
            (arrangement.get(A), arrangement.get(B)),
            (None, Some(&folder))
        );
        arrangement
            .drop_item(&shortcut("a"), Origin::Folder(B), Some(A))
            .unwrap();
        assert_eq!(arrangement, two_apps());
    }

    #[test]
    fn a_drop_with_no_room_loses_nothing() {
        let mut arrangement = two_apps();
        let (corner, under_widget) = (Place::Cell(0, 0), Place::Cell(0, 5));
        for to in [
            corner,
            under_widget,
            Place::Cell(MAX_PAGES, 0),
            Place::Dock(DOCK_SLOTS),
        ] {
            assert_eq!(
                arrangement.drop_item(&shortcut("a"), Origin::Place(A), Some(to)),
                Err(NoRoom)
            );
        }
        assert_eq!(
            arrangement.drop_item(&Item::Widget, Origin::Place(corner), Some(B)),
            Err(NoRoom)
        );
        assert_eq!(arrangement, two_apps());
    }

    #[test]
    fn there_is_always_an_empty_page_to_drag_to() {
        let mut arrangement = two_apps();
        assert_eq!(arrangement.pages(), 2);
        arrangement.put(Place::Cell(1, 0), shortcut("c")).unwrap();
        assert_eq!(arrangement.pages(), 3);
        arrangement.retain(|app| app.package != "c");
        assert_eq!(arrangement, two_apps());
    }

    /// Users' disks have this form, so it must always be read.
    #[test]
    fn the_first_format_has_a_list_of_words_for_each_place() {
        let words = |text: &str| Vec::from_iter(text.split(',').map(String::from));
        let saved = Bundle::new()
            .with("format", 1)
            .with("0/0", words("widget,"))
            .with("0/9", words("folder,Tools,a/a.Main,b/b.Main"))
            .with("dock/1", words("shortcut,,c/c.Main"));
        let arrangement = Arrangement::from_bundle(&saved).unwrap();
        let folder = Item::Folder("Tools".into(), vec![app("a"), app("b")]);
        assert_eq!(arrangement.get(B), Some(&folder));
        assert_eq!(arrangement.get(Place::Dock(1)), Some(&shortcut("c")));
        assert_eq!(arrangement.to_bundle(), saved);
    }

    #[test]
    fn what_is_saved_comes_back_and_what_is_damaged_is_skipped() {
        let mut arrangement = two_apps();
        arrangement.put(Place::Dock(0), shortcut("c")).unwrap();
        arrangement.put(B, shortcut("d")).unwrap();
        arrangement.rename_folder(B, "工具");
        let words = vec!["shortcut".to_string(), String::new(), "e/.Main".into()];
        let saved = arrangement.to_bundle().with("0/99", words).with("1/1", 7);
        assert_eq!(Arrangement::from_bundle(&saved), Some(arrangement));
        assert_eq!(Arrangement::from_bundle(&Bundle::default()), None);
    }
}
