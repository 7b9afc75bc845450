//! JSON in and out. Errors need places and numbers need any length, so a JSON crate would do little
//! here but add two seconds to a user's first build.

mod reader;
mod string;
#[cfg(test)]
mod tests;

pub(crate) use reader::{Placed, Reader};

use crate::Int;
use std::fmt;

/// The text of one value.
pub(crate) struct Json(String);

impl Json {
    pub fn array(items: impl IntoIterator<Item: Into<Json>>) -> Json {
        let mut text = String::from("[");
        for item in items {
            text += if text.len() == 1 { "" } else { "," };
            text += &item.into().0;
        }
        Json(text + "]")
    }

    pub fn object(fields: &[(&str, Json)]) -> Json {
        Json(format!("{{{}}}", Json::fields(fields, ":", ",")))
    }

    /// The inside of an object, for a caller that lays it out.
    pub fn fields(fields: &[(&str, Json)], colon: &str, comma: &str) -> String {
        let mut text = String::new();
        for (key, value) in fields {
            text += if text.is_empty() { "" } else { comma };
            text += &format!("{}{colon}{value}", Json::from(*key));
        }
        text
    }
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Json {
        Json(string::quote(text))
    }
}

impl From<String> for Json {
    fn from(text: String) -> Json {
        text.as_str().into()
    }
}

/// A decimal string, since most readers round long numbers.
impl From<&Int> for Json {
    fn from(number: &Int) -> Json {
        Json(format!("\"{number}\""))
    }
}

impl<T: Into<Json>> From<Option<T>> for Json {
    fn from(value: Option<T>) -> Json {
        value.map_or_else(|| Json("null".into()), Into::into)
    }
}

macro_rules! bare {
    ($($Type:ty)*) => {$(
        impl From<$Type> for Json {
            fn from(value: $Type) -> Json {
                Json(value.to_string())
            }
        }
    )*};
}

bare!(bool u32 u64 usize);
