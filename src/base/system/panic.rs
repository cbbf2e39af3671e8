//! What a panic does to a process that must not outlive any of its threads.

/// With a dead thread, a desk or a node would look alive while it saved nothing, so the whole process
/// ends. `first` runs before the cause is printed.
pub fn end_process_on_panic(first: fn()) {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        first();
        report(panic);
        std::process::exit(1);
    }));
}
