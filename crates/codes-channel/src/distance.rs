//! Distances between words.
