use epmtools_core::{Control, Error, simd::Level};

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
