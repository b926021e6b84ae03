//! The checks of what the runtime's table offers.

use sdk::os::{self, Condvar, Handler, HandlerThread, Mutex, fs};
use sdk::{Bitmap, prelude::*};

use crate::checked;

const ENOENT: i32 = 2;

pub fn process(cx: &BaseContext) -> Result<()> {
    assert_eq!(
        (os::my_uid(), cx.process_name()),
        (cx.application_info().uid, cx.package_name())
    );
    assert!(os::uptime() > Duration::ZERO && os::current_time() > Duration::ZERO);
    assert_eq!(
        os::get_property("init.svc.zygote").as_deref(),
        Some("running")
    );
    assert!(os::set_property("ctl.stop", "zygote").is_err());
    assert_eq!(cx.asset("note.txt")?, b"an asset");
    assert!(cx.asset("missing").is_err());
    checked("the process");
    Ok(())
}

pub fn threads() -> Result<()> {
    static ORDER: (Mutex<String>, Condvar) = (Mutex::new(String::new()), Condvar::new());
    let note = |letter| {
        move || {
            assert!(!os::is_main_thread());
            ORDER.0.lock().push(letter);
            ORDER.1.notify_all();
        }
    };
    let worker = HandlerThread::spawn("worker")?;
    let handler = worker.handler();
    // From the worker itself, so that none of them runs before all are posted.
    let post_all = move || {
        handler.post_idle(note('c'));
        handler.post(note('a'));
        assert!(handler.post(note('!')).cancel());
        assert!(handler.post_delayed(Duration::MAX, note('!')).cancel());
        handler.post(note('b'));
    };
    os::spawn("poster", move || {
        _ = handler.post_delayed(Duration::from_millis(1), post_all)
    })?;
    let mut order = ORDER.0.lock();
    ORDER.1.wait_while(&mut order, |order| order.len() < 3);
    assert_eq!(*order, "abc");
    Handler::main().post(|| {
        checked(if os::is_main_thread() {
            "threads"
        } else {
            "nothing"
        })
    });
    Ok(())
}

pub fn files(cx: &BaseContext) -> Result<fs::Watch> {
    let folder = format!("{}/files/deep", cx.data_dir());
    let [old, new] = ["old", "new"].map(|name| format!("{folder}/{name}"));
    fs::create_dir_all(&folder)?;
    fs::write(&old, "0123456789")?;
    fs::rename(&old, &new)?;
    assert_eq!(
        (fs::read_dir(&folder)?, fs::metadata(&new)?.size),
        (vec!["new".into()], 10)
    );
    let file = fs::open(&new, fs::open_flags::READ)?;
    fs::sync(&file)?;
    fs::seek(&file, 7)?;
    assert_eq!(fs::read_to_end(&file)?, b"789");
    fs::remove(&new).and_then(|()| fs::remove(&folder))?;
    assert!(matches!(
        fs::read(&new),
        Err(Error::ServiceSpecific(ENOENT, _))
    ));
    assert!(fs::write("/system/note", "").is_err());

    let values = Bundle::new().with("answer", 42);
    cx.save_preferences("probe", &values)?;
    assert_eq!(
        (cx.preferences("probe"), cx.preferences("missing")),
        (values, Bundle::new())
    );

    let (reader, writer) = fs::pipe()?;
    assert!(fs::sync(&writer).is_err());
    writer.write_all(b"x")?;
    fs::when_readable(&reader, || checked("files"))
}

pub fn bitmaps() -> Bitmap {
    assert!(Bitmap::decode(b"no PNG").is_err() && Bitmap::from_pixels(2, 2, &[0; 4]).is_err());
    Bitmap::from_pixels(2, 1, &[0, 0, 255, 255, 255, 0, 0, 255]).unwrap()
}
