//! Asks the windows what they show. Android: `UiAutomation`, over the accessibility service.
//!
//! Views live in the apps, so each window is asked, one-way, and answers in its own time. One that
//! never answers only makes the tool wait.

use crate::input::dispatcher::WindowId;
use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use content::Rect;
use interfaces::ViewNode;
use parcel::{Error, Result};
use sys::time::{Duration, Instant};

use crate::wm::WindowManagerService;
use crate::wm::service::State;

/// The most bytes of one window's views: 400 for each, if it has as many as it may.
const MAX_ANSWER: usize = 8 << 20;

/// One question to one window.
pub struct Request {
    pub window: WindowId,
    /// Its views, and the window's generation when they came.
    answer: Option<(Vec<ViewNode>, u64)>,
    /// The views of an answer that is still coming, and their bytes.
    so_far: (Vec<ViewNode>, usize),
}

impl Request {
    /// Takes a part of the answer.
    pub fn add(&mut self, more: &[ViewNode]) -> Result<()> {
        let (views, bytes) = &mut self.so_far;
        for view in more {
            let texts = view.class_name.len() + view.text.len() + view.description.len();
            *bytes += size_of::<ViewNode>() + texts;
            if *bytes > MAX_ANSWER {
                let why = format!("the views are cut short after {MAX_ANSWER} bytes");
                return Err(Error::IllegalArgument(why));
            }
            views.push(view.clone());
        }
        Ok(())
    }

    /// Takes the last part. An answer that is too long counts as far as it goes.
    pub fn finish(&mut self, last: &[ViewNode], generation: u64) -> Result<()> {
        let added = self.add(last);
        self.answer = Some((core::mem::take(&mut self.so_far).0, generation));
        added
    }
}

/// What is known of one window on the screen.
pub struct Report {
    pub title: String,
    pub package: String,
    pub frame: Rect,
    /// In the screen's coordinates. `None` while the window has not answered.
    pub views: Option<Vec<ViewNode>>,
    /// It has had an ANR, so its answer is not worth waiting for.
    pub unresponsive: bool,
    /// Touches can reach it.
    pub reachable: bool,
    /// The screen is between two activities, so a window may be missing.
    pub in_flux: bool,
}

impl WindowManagerService {
    /// Keeps asking the windows for their views, or for the one that shows `text`, until `judge`
    /// has a verdict. It gets the reports from front to back, and whether the time is up.
    pub(super) fn query<T>(
        &self,
        text: Option<&str>,
        timeout: Duration,
        mut judge: impl FnMut(Vec<Report>, bool) -> Option<T>,
    ) -> Option<T> {
        let deadline = Instant::now() + timeout;
        let mut asked = BTreeMap::new();
        let mut state = self.state.lock();
        let verdict = loop {
            if binder::caller::check().is_err() {
                break None;
            }
            let now = Instant::now();
            let shown = state.placement.shown.clone();
            let report = |&(id, frame)| self.report(&mut state, &mut asked, text, id, frame);
            let verdict = judge(shown.iter().rev().map(report).collect(), now >= deadline);
            if verdict.is_some() || now >= deadline {
                break verdict;
            }
            // A window whose views have changed since its answer is asked again.
            let before = asked.len();
            let State {
                requests, model, ..
            } = &mut *state;
            requests.retain(|number, Request { window, answer, .. }| {
                let present = model.windows.get(window).map(|window| window.generation);
                let is_stale = answer
                    .as_ref()
                    .is_some_and(|answer| Some(answer.1) != present);
                !(is_stale && asked.get(window) == Some(number) && asked.remove(window).is_some())
            });
            if shown.iter().all(|(id, _)| asked.contains_key(id)) || asked.len() == before {
                state = binder::caller::wait(&self.changed, state, deadline - now);
            }
        };
        asked
            .values()
            .for_each(|number| _ = state.requests.remove(number));
        verdict
    }

    fn report(
        &self,
        state: &mut State,
        asked: &mut BTreeMap<WindowId, i32>,
        text: Option<&str>,
        id: WindowId,
        frame: Rect,
    ) -> Report {
        let window = &state.model.windows[&id];
        let number = *asked.entry(id).or_insert_with(|| {
            state.last_number += 1;
            let number = state.last_number as i32;
            state.requests.insert(
                number,
                Request {
                    window: id,
                    answer: None,
                    so_far: Default::default(),
                },
            );
            let _ = window.client.find_views(number, text);
            number
        });
        // An app's numbers are kept small, so that sums of them cannot overflow.
        let on_screen = |view: &ViewNode| {
            let near = |edge: i32| edge.clamp(-(1 << 28), 1 << 28);
            let Rect {
                left,
                top,
                right,
                bottom,
            } = view.bounds;
            let [left, top, right, bottom] = [left, top, right, bottom].map(near);
            let bounds = Rect {
                left,
                top,
                right,
                bottom,
            }
            .offset(frame.left, frame.top);
            ViewNode {
                bounds,
                depth: view.depth.clamp(0, app_abi::view::MAX_DEPTH as i32),
                ..view.clone()
            }
        };
        let mut activities = state
            .model
            .activities
            .iter()
            .map(|activity| &activity.token);
        let activity = activities.find(|app| Some(&app.token) == window.token.as_ref());
        let mut in_front = state.placement.targets.windows.iter();
        let first = in_front.find(|target| target.id == id || target.region.covers(frame));
        let answer = state.requests[&number].answer.as_ref();
        Report {
            // `ui` is for people, who know an activity by its short name.
            title: content::ComponentName::unflatten_from_string(&window.title)
                .map_or_else(|| window.title.clone(), |name| alloc::format!("{name}")),
            package: activity
                .map_or("android", |app| &app.component.package)
                .into(),
            frame,
            views: answer.map(|(views, _)| views.iter().map(on_screen).collect()),
            unresponsive: self.input.is_unresponsive(id),
            in_flux: state.placement.targets.in_flux,
            reachable: first.is_some_and(|target| target.id == id),
        }
    }
}
