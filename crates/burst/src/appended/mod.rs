//! Codes for bursts of several lengths. Their syndromes follow the data.

mod checks;
mod frame;
mod radix;

use alloc::boxed::Box;

use codes_core::{BitSlice, Code, Error, ErrorModel, Repair, check};
use vt_family::Vt;

use self::frame::{Frame, Spread};
use crate::BurstUpToTwo;
use crate::shape::{MAX_LEN, binary_code, check_len, shortest};

/// For b = 1 and b = 2 a window adds nothing, and the classic codes are the best.
#[derive(Clone, Debug)]
enum Form {
    One(Box<Vt>),
    Two(Box<BurstUpToTwo>),
    Framed(Box<Frame>),
}

impl Form {
    fn new(n: usize, b: usize, spread: Spread) -> Result<Self, Error> {
        if b <= 2 {
            check_len(n, b + 2, b)?;
        }
        Ok(match b {
            1 => Self::One(Vt::new(n)?.into()),
            2 => Self::Two(BurstUpToTwo::new(n)?.into()),
            _ => Self::Framed(Frame::new(n, b, spread)?.into()),
        })
    }

    fn code(&self) -> &dyn Code<Message = BitSlice, Word = BitSlice> {
        match self {
            Self::One(code) => code,
            Self::Two(code) => code,
            Self::Framed(code) => code,
        }
    }
}

macro_rules! burst_code {
    ($(#[$doc:meta])* $name:ident, $spread:expr, up to $most:expr, $hint:literal) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name {
            form: Form,
            b: usize,
        }

        impl $name {
            /// The longest codeword.
            pub const MAX_LEN: usize = MAX_LEN;
            /// The largest b.
            pub const MAX_BURST: usize = $most;

            /// The code with codewords of `n` bits. No divisibility is needed.
            ///
            /// # Errors
            ///
            /// [`Error::Parameter`] unless `b` is from 1 to [`Self::MAX_BURST`], or if `n` exceeds
            /// [`Self::MAX_LEN`] or is too short for the syndromes. The error names the least `n`.
            pub fn new(n: usize, b: usize) -> Result<Self, Error> {
                Self::check_burst(b)?;
                Ok(Self { form: Form::new(n, b, $spread)?, b })
            }

            /// The shortest code for messages of `m` bits.
            ///
            /// # Errors
            ///
            /// [`Error::Parameter`] unless `b` is from 1 to [`Self::MAX_BURST`], or if `m` needs
            /// more than [`Self::MAX_LEN`] bits or is too short to fill the rows. The error names
            /// the least `m`.
            pub fn for_message_len(m: usize, b: usize) -> Result<Self, Error> {
                Self::check_burst(b)?;
                if b <= 2 {
                    return shortest(m, b, b + 2, |n| Self::new(n, b));
                }
                Ok(Self { form: Form::Framed(Frame::for_message_len(m, b, $spread)?.into()), b })
            }

            fn check_burst(b: usize) -> Result<(), Error> {
                check::size("b", b, 1..=usize::MAX)?;
                Ok(check::size("b", b, 1..=Self::MAX_BURST).map_err(|error| error.with_hint($hint))?)
            }
        }

        impl Code for $name {
            binary_code!();

            fn message_len(&self) -> usize {
                self.form.code().message_len()
            }
            fn codeword_len(&self) -> usize {
                self.form.code().codeword_len()
            }
            fn corrects(&self) -> ErrorModel {
                $spread.class(self.b).into()
            }
            fn encode_into(&self, message: &BitSlice, out: &mut BitSlice) -> Result<(), Error> {
                self.form.code().encode_into(message, out)
            }
            fn decode_into(&self, word: &BitSlice, out: &mut BitSlice) -> Result<Repair, Error> {
                self.form.code().decode_into(word, out)
            }
        }
    };
}

burst_code! {
    /// Repairs up to b bits in a row, all deleted or all inserted, for about
    /// (b − 1)·log2 n + ½b²·(log2 log2 n + 1) bits.
    ///
    /// This is Construction 4. A codeword is the message with one more bit, which keeps runs short;
    /// then b zeros and a one; then the syndromes as one integer, lowest bit first. They are those
    /// of [`BurstUpToTwo`], and for each length from 3 to b those of a VT code on the first row and
    /// of [`ShiftedVt`](crate::ShiftedVt) on the others. For b = 1 it is the VT code, and for b = 2
    /// it is [`BurstUpToTwo`]. The time grows with n·b².
    BurstUpTo, Spread::InARow, up to constrained::RowRunLimited::MAX_LEVEL,
    "the codes for a burst of exactly b reach 256"
}

burst_code! {
    /// Repairs up to b bits anywhere within b positions, all deleted or all inserted, for b ≤ 4.
    /// It costs about 4·log2 n bits for b = 3 and 7·log2 n for b = 4, and some 15 more.
    ///
    /// These are Constructions 6 and 7, framed as in [`BurstUpTo`]. The positions are those of the
    /// longer word. Tenengolts' code stands in for Construction 5, and saves a bit in each row.
    ///
    /// ```
    /// use burst::{BurstWindow, Code, bits_from_bytes};
    ///
    /// let message = bits_from_bytes(b"two of four");
    /// let code = BurstWindow::for_message_len(message.len(), 4)?;
    /// let mut word = code.encode(&message)?;
    /// word.remove(23);
    /// word.remove(20);
    /// assert_eq!(code.decode(&word)?.0, message);
    /// # Ok::<(), burst::Error>(())
    /// ```
    BurstWindow, Spread::InAWindow, up to 4,
    "the code for up to b bits in a row reaches 32"
}
