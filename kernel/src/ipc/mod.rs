//! Files through which processes talk and wait: pipes, unix sockets, epoll and the event files.
//!
//! Android's `Looper` is an epoll over an eventfd and its input channels, which are sockets.
//! Zygote, logd and the property service listen on sockets too. Everything else goes through
//! binder.

pub mod epoll;
pub mod eventfd;
pub mod pidfd;
pub mod pipe;
pub mod poll;
pub mod signalfd;
pub mod socket;
pub mod timerfd;
