//! Non-dominated fronts and crowding distances, kept incrementally.
