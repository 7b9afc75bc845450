//! SMT-LIB in and out.
