//! The check of a call against a signature. The macro runs it on calls that it can see, and rustc
//! runs it as a constant on the others.

use crate::gadget::NEEDS_UNIVERSAL;
use std::fmt;

/// The two kinds of definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// What `alc!` is for.
    Circuit,
    /// What `epad!` is for.
    Gadget,
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Form::Circuit => "circuit",
            Form::Gadget => "gadget",
        })
    }
}

/// What a signature tells of a circuit's width.
#[derive(Clone, Copy, Debug)]
pub enum Width<'a> {
    /// It is this number, or not known if the text is empty.
    Fixed(&'a str),
    /// It is the first parameter.
    Parameter,
}

/// What is known of a definition without values for its parameters.
#[derive(Clone, Copy, Debug)]
pub struct Signature<'a> {
    /// As it was written.
    pub text: &'a str,
    /// `None` if the header has a mistake, so that every call passes.
    pub form: Option<Form>,
    /// How many parameters it has.
    pub parameters: usize,
    /// The bits of each input, or 0 where they are not known.
    pub inputs: &'a [u64],
    /// The width of a circuit.
    pub width: Width<'a>,
    /// Whether it has hidden variables.
    pub hidden: bool,
    /// Its name, if it is from `epad::gadgets` or stands in for a built-in function.
    pub library: &'a str,
}

/// What is known of a call without values for the caller's parameters.
#[derive(Clone, Copy, Debug)]
pub struct CallSite<'a> {
    /// As it was written.
    pub text: &'a str,
    /// The caller's signature.
    pub caller: &'a str,
    /// The caller's width, or an empty text.
    pub width: &'a str,
    /// What must be called here, if that is clear.
    pub form: Option<Form>,
    /// The value of each parameter, or an empty text.
    pub parameters: &'a [&'a str],
    /// The bits that each argument needs, or 0 where they are not known.
    pub arguments: &'a [u64],
    /// Whether it stands under a negation.
    pub negated: bool,
    /// The [`library`](Signature::library) name that the proof of a claim took the callee to have.
    pub assumed: &'a str,
}

/// Text that a constant can put together.
pub struct Message {
    bytes: [u8; 1024],
    length: usize,
}

impl Message {
    const fn of(parts: &[&str]) -> Message {
        let mut message = Message {
            bytes: [0; 1024],
            length: 0,
        };
        let mut position = 0;
        while position < parts.len() {
            let part = parts[position].as_bytes();
            if let Some((room, _)) = message
                .bytes
                .split_at_mut(message.length)
                .1
                .split_at_mut_checked(part.len())
            {
                room.copy_from_slice(part);
                message.length += part.len();
            }
            position += 1;
        }
        message
    }

    const fn number(value: u64) -> Message {
        let digit = "0123456789".split_at(value as usize % 10).1.split_at(1).0;
        if value < 10 {
            Message::of(&[digit])
        } else {
            Message::of(&[Message::number(value / 10).text(), digit])
        }
    }

    const fn counted(count: usize, noun: &str) -> Message {
        Message::of(&[
            Message::number(count as u64).text(),
            " ",
            noun,
            if count == 1 { "" } else { "s" },
        ])
    }

    /// The text.
    pub const fn text(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }
}

const fn same(a: &str, b: &str) -> bool {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let mut position = 0;
    while position < a.len() && position < b.len() && a[position] == b[position] {
        position += 1;
    }
    position == a.len() && position == b.len()
}

impl Signature<'_> {
    /// The signature of a definition with a callee whose hidden variables it may inherit.
    #[must_use]
    pub const fn calling(mut self, hidden: bool, inherits: bool) -> Self {
        self.hidden |= inherits && hidden;
        self
    }

    /// Fails the build if the call is a mistake.
    #[track_caller]
    pub const fn check(&self, call: &CallSite) {
        if let Some(message) = self.mistake(call) {
            panic!("{}", message.text());
        }
    }

    /// Fails the build if each signature has the [`library`](Self::library) name beside it.
    #[track_caller]
    pub const fn fail_if_all(mut guesses: &[(Signature, &str)], message: &str) {
        while let [(signature, name), rest @ ..] = guesses {
            if !same(signature.library, name) {
                return;
            }
            guesses = rest;
        }
        panic!("{}", message);
    }

    /// What is wrong with the call.
    pub const fn mistake(&self, call: &CallSite) -> Option<Message> {
        let parts: &[&str] = match (self.form, call.form) {
            (None, _) => return None,
            (Some(Form::Gadget), Some(Form::Circuit)) => &[
                "`",
                self.text,
                "` is a gadget, so its call is a constraint, but a value is needed here",
            ],
            (Some(Form::Circuit), Some(Form::Gadget)) => &[
                "`",
                self.text,
                "` is a circuit, so its call is a value, but a constraint is needed here",
            ],
            _ if self.parameters != call.parameters.len() => {
                return self.miscount(call, self.parameters, "parameter", call.parameters.len());
            }
            _ if self.inputs.len() != call.arguments.len() => {
                return self.miscount(call, self.inputs.len(), "argument", call.arguments.len());
            }
            _ if self.hidden && call.negated => &["`", self.text, "` ", NEEDS_UNIVERSAL],
            _ if !call.assumed.is_empty() && !same(self.library, call.assumed) => &[
                "a claim cannot be checked while compiling, since `",
                self.text,
                "` is defined outside this macro call; define it inside, or add `#[verify_later]` and call `verify()` in a test or build script",
            ],
            _ => return self.misfit(call),
        };
        Some(Message::of(parts))
    }

    const fn miscount(
        &self,
        call: &CallSite,
        wanted: usize,
        noun: &str,
        given: usize,
    ) -> Option<Message> {
        let (wanted, given) = (
            Message::counted(wanted, noun),
            Message::number(given as u64),
        );
        Some(Message::of(&[
            "`",
            self.text,
            "` takes ",
            wanted.text(),
            ", but the call `",
            call.text,
            "` in `",
            call.caller,
            "` gives ",
            given.text(),
        ]))
    }

    const fn misfit(&self, call: &CallSite) -> Option<Message> {
        let width = match self.width {
            Width::Fixed(width) => width,
            Width::Parameter => call.parameters[0],
        };
        if !width.is_empty() && !call.width.is_empty() && !same(width, call.width) {
            return Some(Message::of(&[
                "`",
                call.caller,
                "` cannot call `",
                self.text,
                "`, which has another width: ",
                width,
                ", not ",
                call.width,
            ]));
        }
        let mut position = 0;
        while position < self.inputs.len() {
            let (needed, allowed) = (call.arguments[position], self.inputs[position]);
            position += 1;
            if allowed > 0 && needed > allowed {
                let (position, needed, allowed) = (
                    Message::number(position as u64),
                    Message::number(needed),
                    Message::number(allowed),
                );
                return Some(Message::of(&[
                    "argument ",
                    position.text(),
                    " may need ",
                    needed.text(),
                    " bits, but `",
                    self.text,
                    "` allows ",
                    allowed.text(),
                ]));
            }
        }
        None
    }
}
