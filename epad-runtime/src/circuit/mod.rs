//! Circuits over words of one shared width.
