use std::io::{self, Cursor, Read};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError};

pub const PIECE_BYTES: usize = 64 * 1024;
const PIECES_READ_AHEAD: usize = 4;

/// A response's body that fails when it stalls. The HTTP client can only limit a body's whole
/// time, which a large file on a slow line would pass.
pub struct Body {
    pieces: Receiver<io::Result<Vec<u8>>>,
    piece: Cursor<Vec<u8>>,
    timeout: Duration,
}

impl Body {
    pub fn new(mut source: impl Read + Send + 'static, timeout: Duration) -> Body {
        let (sender, pieces) = crossbeam_channel::bounded(PIECES_READ_AHEAD);
        std::thread::spawn(move || {
            let mut buffer = vec![0; PIECE_BYTES];
            loop {
                let piece = match source.read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    read => read.map(|read| buffer[..read].to_vec()),
                };
                let is_last = piece.is_err();
                if sender.send(piece).is_err() || is_last {
                    return;
                }
            }
        });
        Body {
            pieces,
            piece: Cursor::default(),
            timeout,
        }
    }
}

impl Read for Body {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.position() == self.piece.get_ref().len() as u64 {
            self.piece = Cursor::new(match self.pieces.recv_timeout(self.timeout) {
                Ok(piece) => piece?,
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
                Err(RecvTimeoutError::Timeout) => {
                    return Err(io::Error::new(
                        io::ErrorKind::TimedOut,
                        "the answer stalled and timed out",
                    ));
                }
            });
        }
        self.piece.read(buffer)
    }
}
