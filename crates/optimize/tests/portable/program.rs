//! The program under test: it answers `x` with `x` and `-x`, in lines that end in CRLF.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Duration;
use std::{env, thread};

use crate::harness::wait_until;

/// As the first argument, it makes this binary the program. The second says how it behaves.
pub(crate) const FLAG: &str = "--act";

pub(crate) fn main(role: &str, arguments: &[String]) -> ExitCode {
    match role {
        "once" => {
            fs::write("arguments.json", serde_json::to_vec(arguments).unwrap()).unwrap();
            print!("solving\r\n{}\r\n\r\n", results(&arguments[0]));
        }
        "files" => {
            let x = fs::read_to_string("deck/x.txt").unwrap();
            print!("f = {x}\r\n");
            fs::write("g.txt", format!("g = -{x}\r\n")).unwrap();
        }
        "crashes" => {
            eprint!("no licence\r\n");
            return ExitCode::from(3);
        }
        "leaves-a-child" => {
            start_child();
            print!("{}\r\n", results(&arguments[0]));
        }
        "hangs" => {
            start_child();
            outlast_the_test();
        }
        "child" => {
            let lock = File::create("child.lock").unwrap();
            lock.lock().unwrap();
            fs::write("child-is-up", "").unwrap();
            outlast_the_test();
        }
        _ => serve(role),
    }
    ExitCode::SUCCESS
}

fn results(x: &str) -> String {
    format!("{x} -{x}")
}

fn serve(role: &str) {
    #[cfg(windows)]
    write_nothing();
    if role == "banner" {
        print!("9 9\r\n");
    }
    for (count, line) in io::stdin().lines().map(Result::unwrap).enumerate() {
        let x = line.split(' ').next().unwrap();
        match role {
            "json" => {
                let request: serde_json::Value = serde_json::from_str(&line).unwrap();
                let x = &request["x"];
                print!("\u{feff}{{\"f\":{x},\"g\":-{x}}}\r\n");
                continue;
            }
            "identifies" => {
                print!("{} 0\r\n", evaluation_id().trim());
                continue;
            }
            "chatters" => eprintln!("{}", "chatter ".repeat(20_000)),
            "hangs-later" if count == 5 && Path::new("gate").exists() => {
                start_child();
                outlast_the_test();
            }
            "waits" if count == 5 => {
                fs::write("is-waiting", "").unwrap();
                wait_until(|| !Path::new("gate").exists());
            }
            _ => {}
        }
        print!("{}\r\n", results(x));
        match role {
            "retires" => return,
            "strays" if count == 2 => {
                // The pause lets the next request begin first, which is the harder case.
                thread::sleep(Duration::from_millis(100));
                print!("9 9\r\n");
            }
            _ => {}
        }
    }
}

/// As .NET does, to see whether its output is open.
#[cfg(windows)]
fn write_nothing() {
    use std::io::Write;
    use std::os::windows::io::AsHandle;

    let mut output = File::from(io::stdout().as_handle().try_clone_to_owned().unwrap());
    assert_eq!(output.write(&[]).unwrap(), 0);
}

/// Reads as .NET does, which admits no writer meanwhile.
fn evaluation_id() -> String {
    let mut options = File::options();
    #[cfg(windows)]
    std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, 1);
    let (path, mut id) = (env::var_os("NDLU_EVALUATION_FILE").unwrap(), String::new());
    let mut file = options.read(true).open(path).unwrap();
    file.read_to_string(&mut id).unwrap();
    id
}

/// Returns once the child holds `child.lock`, which it does for as long as it lives.
#[expect(clippy::zombie_processes, reason = "the run must end it")]
fn start_child() {
    let mut child = Command::new(env::current_exe().unwrap());
    child.args([FLAG, "child"]).spawn().unwrap();
    wait_until(|| Path::new("child-is-up").exists());
}

fn outlast_the_test() {
    thread::sleep(Duration::from_secs(600));
}
