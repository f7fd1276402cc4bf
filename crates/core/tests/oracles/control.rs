use std::thread::{self, ThreadId};

use epmtools_core::{Bound, Control, Error, Limit, Supply, simd::Level};

#[test]
fn the_first_error_wins_on_any_number_of_threads() {
    for threads in [1, 2, 5] {
        let mut control = Control::new(Level::best());
        control.threads = threads;
        let items: Vec<u32> = (0..50).collect();
        assert_eq!(control.map(&items, true, |&x| Ok(x)), Ok(items.clone()));
        let failing = |x: &u32| if *x < 7 { Ok(()) } else { Err(Error::Input(x.to_string())) };
        assert_eq!(control.map(&items, true, failing), Err(Error::Input("7".into())));
    }
}

#[test]
fn an_interruption_reaches_the_workers() {
    let mut control = Control::new(Level::best()).interrupted_by(&|_| true);
    control.threads = 2;
    let endless = |_: &u8| -> Result<(), Error> {
        loop {
            control.check()?;
        }
    };
    assert_eq!(control.map(&[0, 1], true, endless), Err(Error::Interrupted));
}

/// Has 100 MB for the thread that made it, and as if crowded, nothing for any other.
struct Crowded(ThreadId);

impl Supply for Crowded {
    fn claim(&self, bytes: u64) -> Result<(), Limit> {
        let room = if thread::current().id() == self.0 { 100_000_000 } else { 0 };
        if bytes <= room { Ok(()) } else { Err(Limit { bytes: room, bound: Bound::Process }) }
    }

    fn release(&self) {}

    fn threads(&self, wanted: usize) -> usize {
        wanted
    }
}

#[test]
fn work_that_does_not_fit_beside_other_work_is_done_alone() {
    let supply = Crowded(thread::current().id());
    let mut control = Control::new(Level::best());
    (control.threads, control.supply) = (3, &supply);
    let work = |&mb: &u64| control.require(mb * 1_000_000, String::new, "").map(|()| mb);
    assert_eq!(control.map(&[60, 0, 90], true, work), Ok(vec![60, 0, 90]));
    let Err(Error::TooLarge { needed, limit, .. }) = control.map(&[60, 110], true, work) else {
        panic!("110 MB fit nowhere");
    };
    assert_eq!((needed, limit.bytes), (110_000_000, 100_000_000));
}
