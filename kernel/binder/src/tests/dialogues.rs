//! What each side reads, in the cases that are hard to set up with real processes.

use super::*;
use crate::{Error, Statistics};

const COMPLETE: u32 = BR_TRANSACTION_COMPLETE;

/// Gives the manager an object of `owner`'s to keep, and returns its handle.
fn publish(world: &mut World, owner: &Thread, manager: &Thread, address: u64) -> u32 {
    let handle = world.call(owner, 0, &[node(address)]).unwrap()[0].value as u32;
    let call = world.expect(manager, &[BR_TRANSACTION])[0];
    world
        .driver
        .count(manager.process, BC_ACQUIRE, handle)
        .unwrap();
    world.driver.free_buffer(manager.process, call.data.buffer);
    world.reply(manager);
    world.expect(manager, &[COMPLETE]);
    let events = world.expect(owner, &[BR_INCREFS, BR_ACQUIRE, COMPLETE, BR_REPLY]);
    world
        .driver
        .confirm(owner.process, BC_INCREFS_DONE, events[0].object);
    world
        .driver
        .confirm(owner.process, BC_ACQUIRE_DONE, events[0].object);
    world
        .driver
        .free_buffer(owner.process, events[3].data.buffer);
    handle
}

#[test]
fn a_call_wakes_one_idle_thread_and_its_reply_wakes_the_caller() {
    let mut world = World::default();
    let (first, client) = (world.manager(4096), world.process(4096));
    let second = world.thread(first.process);
    world.expect(&first, &[]);
    world.expect(&second, &[]);
    world.call(&client, 0, &[]).unwrap();
    world.expect(&client, &[]);
    assert_eq!((first.woken.get(), second.woken.get()), (false, true));

    // A signal takes the woken thread away, so the other one must come.
    world.driver.stop_waiting(second.id);
    assert!(first.woken.get());
    world.expect(&first, &[BR_TRANSACTION]);
    world.reply(&first);
    assert!(client.woken.get());
    world.expect(&client, &[COMPLETE, BR_REPLY]);
}

#[test]
fn a_transaction_that_fails_half_way_leaves_nothing_behind() {
    let mut world = World::default();
    let (manager, client) = (world.manager(4096), world.process(4096));
    let before = world.driver.statistics();
    let objects = [
        node(1),
        other(BINDER_TYPE_FD, 1),
        node(2),
        other(BINDER_TYPE_HANDLE, 99),
    ];
    assert_eq!(world.call(&client, 0, &objects), None);
    world.expect(&client, &[BR_FAILED_REPLY]);
    assert_eq!(
        world.send_while(&client, (Some(0), 0, 0), &objects[..3], |_| false),
        None
    );
    world.expect(&client, &[BR_FAILED_REPLY]);
    world.expect(&manager, &[]);
    assert_eq!(world.driver.statistics(), before);
}

#[test]
fn a_target_may_die_while_the_payload_is_copied() {
    let mut world = World::default();
    let (manager, client) = (world.manager(4096), world.process(4096));
    let sent = world.send_while(&client, (Some(0), 0, 8), &[node(1)], |world| {
        world.driver.close(manager.process);
        true
    });
    assert_eq!(sent, None);
    world.expect(&client, &[BR_DEAD_REPLY]);
    assert_eq!(
        world.driver.statistics(),
        Statistics {
            processes: 1,
            threads: 1,
            ..Statistics::default()
        }
    );
}

#[test]
fn a_weak_handle_can_be_neither_called_nor_made_strong() {
    let mut world = World::default();
    let (manager, owner) = (world.manager(4096), world.process(4096));
    let weak = FlatObject {
        kind: BINDER_TYPE_WEAK_BINDER,
        ..node(1)
    };
    let sent = world
        .send_while(&owner, (Some(0), TF_ONE_WAY, 0), &[weak], |_| true)
        .unwrap();
    assert_eq!(sent[0].kind, BINDER_TYPE_WEAK_HANDLE);
    world.expect(&owner, &[BR_INCREFS, COMPLETE]);
    world
        .driver
        .count(manager.process, BC_ACQUIRE, sent[0].value as u32)
        .unwrap();
    assert_eq!(world.call(&manager, sent[0].value as u32, &[]), None);
    world.expect(&manager, &[BR_FAILED_REPLY]);
}

#[test]
fn an_object_is_released_only_after_its_owner_has_confirmed_holding_it() {
    let mut world = World::default();
    let (manager, owner) = (world.manager(4096), world.process(4096));
    world
        .send_while(&owner, (Some(0), TF_ONE_WAY, 0), &[node(1)], |_| true)
        .unwrap();
    let object = world.expect(&owner, &[BR_INCREFS, BR_ACQUIRE, COMPLETE])[0].object;
    let call = world.expect(&manager, &[BR_TRANSACTION])[0];
    world.driver.free_buffer(manager.process, call.data.buffer);
    world.expect(&owner, &[]);
    world.driver.confirm(owner.process, BC_ACQUIRE_DONE, object);
    world.expect(&owner, &[BR_RELEASE]);
    world.driver.confirm(owner.process, BC_INCREFS_DONE, object);
    world.expect(&owner, &[BR_DECREFS]);
}

#[test]
fn a_callback_through_a_third_process_reaches_the_waiting_thread() {
    let mut world = World::default();
    let (manager, client, third) = (
        world.manager(4096),
        world.process(4096),
        world.process(4096),
    );
    let to_third = publish(&mut world, &third, &manager, 1);
    let to_client = publish(&mut world, &client, &manager, 2);
    let bystander = world.thread(client.process);
    world.expect(&bystander, &[]);

    world.call(&client, 0, &[]).unwrap();
    world.expect(&manager, &[BR_TRANSACTION]);
    let passed = world
        .call(&manager, to_third, &[other(BINDER_TYPE_HANDLE, to_client)])
        .unwrap();
    world.expect(&third, &[BR_TRANSACTION]);
    world.call(&third, passed[0].value as u32, &[]).unwrap();
    assert!(!bystander.woken.get());

    // The middle of the chain dies. The client still answers the callback first.
    world.driver.close(manager.process);
    assert_eq!(
        world.expect(&client, &[COMPLETE, BR_TRANSACTION])[1]
            .data
            .target,
        2
    );
    world.reply(&client);
    world.expect(&client, &[COMPLETE, BR_DEAD_REPLY]);
    world.expect(&third, &[COMPLETE, BR_REPLY]);
}

#[test]
fn a_watch_that_is_cleared_after_the_death_is_confirmed_once_that_is_done() {
    let mut world = World::default();
    let (manager, owner) = (world.manager(4096), world.process(4096));
    let request = HandleCookie {
        handle: publish(&mut world, &owner, &manager, 1),
        cookie: 7,
    };
    world.driver.watch(manager.process, request).unwrap();
    world.driver.close(owner.process);
    world.driver.unwatch(manager.process, request);
    assert_eq!(world.expect(&manager, &[BR_DEAD_BINDER])[0].object.ptr, 7);
    world.expect(&manager, &[]);
    world.driver.death_is_done(manager.process, 7);
    world.expect(&manager, &[BR_CLEAR_DEATH_NOTIFICATION_DONE]);
    assert_eq!(world.driver.statistics().watches, 0);
}

#[test]
fn a_call_whose_files_find_no_descriptors_fails_in_its_caller() {
    let mut world = World::default();
    let (manager, client) = (world.manager(4096), world.process(4096));
    world.call(&client, 0, &[other(BINDER_TYPE_FD, 1)]).unwrap();
    assert!(world.read_once(&manager, 256, false).is_empty());
    world.expect(&client, &[COMPLETE, BR_FAILED_REPLY]);
    assert_eq!(
        (
            world.driver.statistics().buffers,
            Rc::strong_count(&world.file)
        ),
        (0, 1)
    );
}

#[test]
fn only_the_first_managers_user_can_take_its_place() {
    let mut world = World::default();
    let (manager, rival) = (world.manager(4096), world.process(4096));
    world.driver.close(manager.process);
    assert_eq!(
        world.driver.become_manager(rival.process, 10_000, &node(0)),
        Err(Error::Forbidden)
    );
    assert_eq!(
        world.driver.become_manager(rival.process, 1000, &node(0)),
        Ok(())
    );
}

#[test]
fn calls_nest_only_so_deep() {
    let mut world = World::default();
    let (manager, client) = (world.manager(1 << 20), world.process(1 << 20));
    let back = publish(&mut world, &client, &manager, 1);
    let turns = [(&client, 0, &manager), (&manager, back, &client)]
        .into_iter()
        .cycle();
    let depth = turns.take_while(|&(caller, handle, server)| {
        let sent = world.call(caller, handle, &[]).is_some();
        sent && world.read(server).last().unwrap().code == BR_TRANSACTION
    });
    assert_eq!(depth.count(), crate::limits::MAX_NESTING);
}
