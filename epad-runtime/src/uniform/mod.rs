//! Circuit families that are described gate by gate.
