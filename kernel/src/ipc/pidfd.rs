//! A process as a file, which becomes readable when the process has ended. Linux: `pidfd_poll`.
//!
//! `wait4` tells only a parent. This is how a service learns that its caller is gone.

use alloc::sync::Arc;

use crate::fs::{Events, File, Readiness};
use crate::task::Process;

pub struct PidFd(pub Arc<Process>);

impl File for PidFd {
    fn poll(&self) -> Events {
        Events::IN.when(self.0.is_zombie())
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.0.ended)
    }
}
