//! Apps that each stay within their own limits cannot use up what system_server has for all.

use interfaces::i_activity_manager::INTENT_SENDER_BROADCAST;
use system_server::am::model::Caller;
use system_server::common::shared_limits::PENDING_INTENTS;

use crate::fake::{Device, Packages, intent};

#[test]
fn when_all_apps_together_have_too_many_pending_intents_each_still_gets_a_few() {
    let classes = "a/A b/A c/A d/A e/A f/A g/A h/A";
    let mut device = Device::boot(Packages::with(classes));
    device.open(classes);
    let mut held = Vec::new();
    let take_all = |package| {
        let (caller, before): (Caller, _) = (device.process(package), held.len());
        loop {
            let key = (INTENT_SENDER_BROADCAST, held.len() as i32);
            match device
                .manager
                .get_intent_sender(caller, key, &intent("a/A", 0), 0)
            {
                Ok(sender) => held.push(sender),
                Err(refusal) => return (held.len() - before, refusal.to_string()),
            }
        }
    };
    let taken = ["a", "b", "c", "d", "e", "f", "g", "h"].map(take_all);
    let rest = PENDING_INTENTS.total - 6000;
    let counts = taken.each_ref().map(|(count, _)| *count);
    assert_eq!(counts[5..], [1000, rest, PENDING_INTENTS.assured]);
    assert!(taken[7].1.contains("all apps together"), "{taken:?}");
}

#[test]
fn the_bytes_that_are_kept_for_all_apps_stay_within_a_sixteenth_of_memory() {
    let classes = "a/A b/A c/A d/A e/A f/A";
    let mut device = Device::boot(Packages::with(classes));
    device.open(classes);
    let mut large = intent("a/A", 0);
    large.extras.put("bytes", vec![0_u8; 100 * 1024]);
    let mut held = Vec::new();
    let take_all = |package| {
        let (caller, before): (Caller, _) = (device.process(package), held.len());
        loop {
            let key = (INTENT_SENDER_BROADCAST, held.len() as i32);
            match device.manager.get_intent_sender(caller, key, &large, 0) {
                Ok(sender) => held.push(sender),
                Err(_) => return held.len() - before,
            }
        }
    };
    // 4 MiB each until the 16 are gone, and then the assured 256 KiB.
    let counts = ["a", "b", "c", "d", "e", "f"].map(take_all);
    assert_eq!(counts, [40, 40, 40, 40, 3, 2]);
}
