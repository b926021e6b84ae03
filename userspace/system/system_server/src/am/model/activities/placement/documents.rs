//! The rules for document tasks, of which an activity has one for each URI that it has open.

use content::ActivityInfo;

use super::{MULTIPLE_TASK, NEW_DOCUMENT, NEW_TASK, Placer, Task};

impl Placer<'_> {
    /// The manifest overrules the flags. Android: `ActivityStarter.adjustLaunchFlagsToDocumentMode`.
    pub(super) fn adjust_launch_flags_to_document_mode(&mut self) {
        if self.has(NEW_DOCUMENT) && self.is_unique() {
            self.placement.flags &= !(NEW_DOCUMENT | MULTIPLE_TASK);
            return self.because("its launch mode outranks NEW_DOCUMENT");
        }
        match self.request.target.document_launch_mode {
            ActivityInfo::DOCUMENT_LAUNCH_INTO_EXISTING | ActivityInfo::DOCUMENT_LAUNCH_ALWAYS => {
                self.placement.flags |= NEW_DOCUMENT;
                self.because("documentLaunchMode adds NEW_DOCUMENT");
            }
            ActivityInfo::DOCUMENT_LAUNCH_NEVER => self.placement.flags &= !MULTIPLE_TASK,
            _ => {}
        }
    }

    /// A document gets a task, unless its activity owes a result.
    pub(super) fn compute_document_flags(&mut self, owes_result: bool) {
        if self.has(NEW_DOCUMENT) && !owes_result && !self.has(NEW_TASK) {
            self.placement.flags |= NEW_TASK;
            self.because("NEW_TASK is added as it is a document");
        }
        let mode = self.request.target.document_launch_mode;
        if self.has(NEW_TASK) && mode == ActivityInfo::DOCUMENT_LAUNCH_ALWAYS {
            self.placement.flags |= MULTIPLE_TASK;
        }
    }

    /// Whether the start and the task are about the same URI, or neither is about a document.
    pub(super) fn is_same_document(&self, task: &Task) -> bool {
        let wanted = self.request.intent.data.as_ref();
        let held = task.base.intent.data.as_ref();
        wanted.filter(|_| self.has(NEW_DOCUMENT)) == held.filter(|_| task.is_document())
    }

    /// Android: `ActivityStarter.isDocumentLaunchesIntoExisting`.
    pub(super) fn reuses_document(&self) -> bool {
        self.has(NEW_DOCUMENT) && !self.has(MULTIPLE_TASK)
    }
}
