//! Reusable systems and their claims.
