//! The signals that ask a command to stop: Ctrl-C, SIGTERM and SIGHUP.

use std::sync::Once;

/// Has a thread of its own call `handler` at each of these signals. Only a process's first handler
/// is kept.
///
/// A signal that was ignored when the process started, as SIGHUP is under `nohup`, stays ignored.
/// Where no handler can be set, a signal just ends the process.
pub fn on_interrupt(handler: impl FnMut() + Send + 'static) {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        #[cfg(unix)]
        unix::listen(handler);
        #[cfg(not(unix))]
        let _ = ctrlc::set_handler(handler);
    });
}

#[cfg(unix)]
mod unix {
    use std::ffi::c_int;
    use std::process::{Command, Stdio};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    const INTERRUPTS: [c_int; 3] = [SIGHUP, SIGINT, SIGTERM];

    /// Starts a thread that calls `handler` at each interrupt that is not ignored.
    pub fn listen(mut handler: impl FnMut() + Send + 'static) {
        let Ok(mut signals) = Signals::new([0; 0]) else { return };
        let handle = signals.handle();

        // The thread comes first, since a signal that is caught with nobody to hear it would be
        // lost.
        let deliver = move || signals.forever().for_each(|_| handler());
        if std::thread::Builder::new().spawn(deliver).is_err() {
            return;
        }

        // Asking `sigaction` which signals are ignored takes `unsafe` code, so ask in other ways.
        let heeded = heeded_by_status()
            .or_else(heeded_by_shell)
            .unwrap_or_else(|| INTERRUPTS.to_vec());
        for signal in heeded {
            let _ = handle.add_signal(signal);
        }
    }

    /// The interrupts that are not ignored, as Linux tells them: a process's status has a mask of
    /// the ignored signals, with bit 0 for signal 1.
    fn heeded_by_status() -> Option<Vec<c_int>> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        let ignored = u128::from_str_radix(mask.trim(), 16).ok()?;

        let is_heeded = |signal: &c_int| (ignored >> (signal - 1)) & 1 == 0;
        Some(INTERRUPTS.into_iter().filter(is_heeded).collect())
    }

    /// The same on any system: a shell inherits the signals that are ignored, and POSIX forbids it
    /// to trap those.
    fn heeded_by_shell() -> Option<Vec<c_int>> {
        let script = INTERRUPTS
            .map(|signal| format!("trap 'echo {signal}' {signal}; kill -{signal} $$"))
            .join("; ");
        let output = Command::new("/bin/sh")
            .args(["-c", &script])
            .stdin(Stdio::null())
            .output()
            .ok()?;
        if !output.status.success() {
            return None;
        }

        let trapped = String::from_utf8(output.stdout).ok()?;
        trapped.lines().map(|line| line.parse().ok()).collect()
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn the_shell_and_the_kernel_agree() {
        assert!(heeded_by_status().is_some());
        assert_eq!(heeded_by_shell(), heeded_by_status());
    }
}
