//! The real binary in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use vt100::{MouseProtocolMode, Screen};

use crate::support::*;

struct Session {
    master: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    parser: Arc<Mutex<vt100::Parser>>,
    _scratch: Scratch,
}

#[track_caller]
fn eventually(mut holds: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + Duration::from_secs(30);
    while !holds() && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(10));
    }
    holds()
}

fn shell(script: &str, scratch: &Scratch) -> CommandBuilder {
    let mut command = CommandBuilder::new("sh");
    command.args(["-c", script, BINARY]);
    command.env("FORMULARY_HOME", scratch.path(".home"));
    command.env("TERM", "xterm");
    command.env_remove("NO_COLOR");
    command.cwd(scratch.path(""));
    command
}

impl Session {
    /// `script` has the binary as `$0`.
    fn start(script: &str) -> Session {
        let scratch = Scratch::with(varied(|_| {}));
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let child = pair.slave.spawn_command(shell(script, &scratch)).unwrap();
        let parser = Arc::new(Mutex::new(vt100::Parser::new(
            24.try_into().unwrap(),
            80.try_into().unwrap(),
            0,
        )));
        let (mut reader, fed) = (pair.master.try_clone_reader().unwrap(), parser.clone());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(read @ 1..) = reader.read(&mut buffer) {
                fed.lock().unwrap().process(&buffer[..read]);
            }
        });
        Session {
            keys: pair.master.take_writer().unwrap(),
            master: pair.master,
            child,
            parser,
            _scratch: scratch,
        }
    }

    #[track_caller]
    fn until(&mut self, holds: impl Fn(&Screen) -> bool) -> &mut Session {
        assert!(
            eventually(|| holds(self.parser.lock().unwrap().screen())),
            "{}",
            self.parser.lock().unwrap().screen().contents()
        );
        self
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Session {
        self.until(|screen| screen.contents().contains(text))
    }

    fn types(&mut self, text: &str) -> &mut Session {
        self.keys.write_all(text.as_bytes()).unwrap();
        self
    }

    fn signal(&mut self, name: &str) -> &mut Session {
        let kill = format!("kill -{name} {}", self.child.process_id().unwrap());
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        self
    }

    #[track_caller]
    fn is_taken(&mut self) -> &mut Session {
        self.shows("Search").until(|it| {
            it.alternate_screen()
                && it.bracketed_paste()
                && it.mouse_protocol_mode() != MouseProtocolMode::None
        })
    }

    #[track_caller]
    fn is_restored(&mut self) -> &mut Session {
        self.until(|it| {
            !it.alternate_screen()
                && !it.bracketed_paste()
                && !it.hide_cursor()
                && it.mouse_protocol_mode() == MouseProtocolMode::None
        });
        assert!(eventually(|| format!(
            "{:?}",
            self.master.get_termios().unwrap().local_flags
        )
        .contains("ICANON")));
        self
    }

    fn exit_code(&mut self) -> u32 {
        self.child.wait().unwrap().exit_code()
    }
}

#[test]
fn the_terminal_is_restored_after_quitting() {
    assert_eq!(
        Session::start("exec \"$0\"")
            .is_taken()
            .types("percocet")
            .shows("60 per 30 days")
            .types("\x03")
            .is_restored()
            .exit_code(),
        0
    );
}

#[test]
fn the_terminal_is_restored_after_sigterm_and_after_an_error() {
    Session::start("exec \"$0\"")
        .is_taken()
        .signal("TERM")
        .is_restored()
        .exit_code();
    assert_eq!(
        Session::start("echo '<html>' > x; exec \"$0\" x")
            .shows("No formulary data")
            .is_restored()
            .exit_code(),
        2
    );
}

#[test]
fn ctrl_z_gives_the_terminal_back_until_it_is_continued() {
    let mut session = Session::start("set -m; \"$0\"; echo stopped; read reply; fg");
    session
        .is_taken()
        .types("\x1a")
        .shows("stopped")
        .is_restored()
        .types("\n")
        .is_taken()
        .types("eliquis")
        .shows("apixaban");
    assert_eq!(session.types("\x03").is_restored().exit_code(), 0);
}

#[test]
fn data_may_be_piped_in_while_keys_come_from_the_terminal() {
    Session::start("cat data | \"$0\" -")
        .is_taken()
        .types("lisin")
        .shows("1 of 2")
        .types("\x12")
        .shows("f-314076")
        .types("\x03")
        .is_restored();
}

#[test]
fn no_color_keeps_reverse_video_and_sets_no_colour() {
    let mut session = Session::start("NO_COLOR=1 exec \"$0\"");
    let cells = |screen: &Screen| {
        (0..24)
            .flat_map(|y| (0..80).map(move |x| (y, x)))
            .filter_map(|(y, x)| screen.cell(y, x).cloned())
            .collect::<Vec<_>>()
    };
    session.shows("quit").until(|it| {
        cells(it).iter().any(|cell| cell.inverse())
            && cells(it)
                .iter()
                .all(|cell| cell.fgcolor() == vt100::Color::Default)
    });
    session.types("\x03").is_restored();
}

#[test]
fn text_fits_the_terminal() {
    let mut session = Session::start("\"$0\" search percocet --sample");
    session.shows("5 listings").until(|screen| {
        (0..24).all(|row| !screen.row_wrapped(row))
            && screen.contents().contains("Percocet 5/325 mg")
    });
}

#[test]
fn the_program_ends_when_its_terminal_closes() {
    let (scratch, pair) = (
        Scratch::new(),
        native_pty_system().openpty(PtySize::default()).unwrap(),
    );
    let mut command = shell("exec \"$0\"", &scratch);
    // Without a controlling terminal there is no SIGHUP to lean on.
    command.set_controlling_tty(false);
    let mut child = pair.slave.spawn_command(command).unwrap();
    pair.master
        .try_clone_reader()
        .unwrap()
        .read_exact(&mut [0; 500])
        .unwrap();
    drop(pair);
    assert!(eventually(|| child.try_wait().unwrap().is_some()));
}
