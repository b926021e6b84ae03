//! Files through which processes talk and wait: pipes, unix sockets, epoll and the event files.
//!
//! Android's `Looper` is an epoll over an eventfd and its input channels, which are sockets.
//! Zygote, logd and the property service listen on sockets too. Everything else goes through
//! binder.

pub mod epoll;
mod epoll_nesting;
pub mod eventfd;
pub mod pidfd;
pub mod pipe;
pub mod poll;
pub mod signalfd;
pub mod socket;
pub mod timerfd;

use alloc::collections::VecDeque;

/// Leaves a queue room for only so many, unless even that much cannot be had just now.
fn shrink<T>(queue: &mut VecDeque<T>, room: usize) {
    let mut smaller = VecDeque::new();
    if smaller.try_reserve_exact(room.max(queue.len())).is_ok() {
        smaller.append(queue);
        *queue = smaller;
    }
}
