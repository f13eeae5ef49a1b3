//! The console on Windows. The packaged program has none of its own, so that none stands behind its window.

use std::process::{Command, Stdio};

/// Set for the copy of the program that runs the window.
const IS_COPY: &str = "REQDESK_DETACHED";

/// Whether this program has a console now: its own, or that of the program that started it.
#[cfg(windows)]
#[allow(unsafe_code)]
pub(super) fn join() -> bool {
    use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};

    /// What Windows answers to a program that has one already.
    const ACCESS_DENIED: i32 = 5;
    if std::env::var_os(IS_COPY).is_some() {
        return false;
    }
    // SAFETY: the call takes only a number.
    let is_joined = unsafe { AttachConsole(ATTACH_PARENT_PROCESS) } != 0;
    is_joined || std::io::Error::last_os_error().raw_os_error() == Some(ACCESS_DENIED)
}

#[cfg(not(windows))]
pub(super) fn join() -> bool {
    false
}

/// Closing a console ends all of its programs, unsaved work or not. So the window runs in a copy that has none.
/// Returns whether that was started.
pub(super) fn leave() -> bool {
    let Ok(program) = std::env::current_exe() else { return false };
    let mut command = Command::new(program);
    #[cfg(windows)]
    {
        const DETACHED_PROCESS: u32 = 8;
        std::os::windows::process::CommandExt::creation_flags(&mut command, DETACHED_PROCESS);
    }
    command.args(std::env::args_os().skip(1)).env(IS_COPY, "1");
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().is_ok()
}
