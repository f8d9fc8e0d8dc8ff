//! What this system makes of a file's name.

use std::ffi::OsStr;
use std::path::Path;

/// Why no file can have this name here, if none can. It completes a sentence about the path.
pub(crate) fn fault(name: &str) -> Option<&'static str> {
    fault_on_windows(name).filter(|_| cfg!(windows))
}

/// Whether two names lead to one file. Windows and macOS ignore case.
pub(crate) fn are_same(first: &OsStr, second: &OsStr) -> bool {
    let ignores_case = cfg!(any(windows, target_vendor = "apple"));
    first == second || ignores_case && first.eq_ignore_ascii_case(second)
}

/// Why this system cannot start `program` in the absolute `folder`, if it cannot.
pub(crate) fn fault_of_start(program: &Path, folder: &Path) -> Option<&'static str> {
    fault_of_start_on_windows(program, &folder.to_string_lossy()).filter(|_| cfg!(windows))
}

fn fault_of_start_on_windows(program: &Path, folder: &str) -> Option<&'static str> {
    /// MAX_PATH, less a final backslash and a zero.
    const LONGEST: usize = 258;

    let ending = program.extension().unwrap_or_default();
    let is_batch = ["bat", "cmd"]
        .iter()
        .any(|it| ending.eq_ignore_ascii_case(it));
    if folder.encode_utf16().count() > LONGEST {
        Some("Windows starts no program in a folder whose path has more than 258 characters")
    } else if is_batch && folder.starts_with(r"\\") {
        // cmd.exe would go on in the Windows folder instead.
        Some(r"a batch file cannot start in a path that begins with \\; map it to a drive letter")
    } else {
        None
    }
}

fn fault_on_windows(name: &str) -> Option<&'static str> {
    let stem = name.split('.').next()?.trim_end().to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    let is_device = ["CON", "PRN", "AUX", "NUL"].contains(&&*stem)
        || port.is_some_and(|it| it.parse().is_ok_and(|it: char| "123456789¹²³".contains(it)));
    if name.contains(['<', '>', ':', '"', '|', '?', '*']) {
        Some("holds one of < > : \" | ? *, which Windows does not allow in a name")
    } else if name.ends_with(['.', ' ']) {
        Some("has a name that ends in a dot or a space, which Windows drops")
    } else if is_device {
        Some("has a name that Windows keeps for a device, such as CON, AUX or NUL")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_starts_nothing_in_a_long_path_and_no_batch_file_on_a_share() {
        let fault = |program, folder: &str| fault_of_start_on_windows(Path::new(program), folder);
        let long = |length: usize| format!(r"C:\{}", "é".repeat(length - 3));
        assert_eq!(fault("solve.bat", &long(258)), None);
        assert!(
            fault("solve.exe", &long(259))
                .unwrap()
                .contains("258 characters")
        );
        assert_eq!(fault("solve.exe", r"\\server\runs\work\7"), None);
        assert!(
            fault("solve.BAT", r"\\server\runs\work\7")
                .unwrap()
                .contains("drive letter")
        );
    }

    #[test]
    fn windows_refuses_devices_some_characters_and_some_endings() {
        for (name, fault) in [
            ("aux.inp", "device"),
            ("Nul", "device"),
            ("com1.tar.gz", "device"),
            ("deck:1", "does not allow"),
            ("deck.", "ends in a dot"),
        ] {
            assert!(fault_on_windows(name).unwrap().contains(fault), "{name}");
        }
        for name in ["auxiliary.inp", "com10", "com", ".con", "a b.inp"] {
            assert_eq!(fault_on_windows(name), None, "{name}");
        }
    }
}
